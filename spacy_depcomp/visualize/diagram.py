"""What a picture shows of one sentence."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from spacy.tokens import Doc, Span, Token

from ..inference.clauses.spans import PARTS_KEY, SPANS_KEY
from ..io.characters import one_line

DOUBTFUL_BELOW = 0.7


@dataclass(frozen=True)
class Diagram:
    """One sentence to draw. Words count from 1; as a head, 0 is ROOT and -1 unknown."""

    words: Sequence[str]
    tags: Sequence[str]
    heads: Sequence[int]
    labels: Sequence[str]
    text: str = ""
    lang: str = "und"
    right_to_left: bool = False
    clauses: Sequence[tuple[int, int]] = ()  # the first and last word of each
    parts: Sequence[tuple[int, int]] = ()  # the independent ones, in the same way
    doubts: Mapping[int, float] = field(default_factory=dict)  # word: head's chance
    errors: Collection[int] = ()  # words whose arc is wrong


def diagrams_of(docs: Iterable[Doc]) -> Iterator[Diagram]:
    """Yield a diagram for each sentence that has more than whitespace."""
    for doc in docs:
        clause_of, part_of = _span_of(doc, SPANS_KEY), _span_of(doc, PARTS_KEY)
        for sentence in _sentences(doc):
            if not sentence.text.isspace():
                yield _diagram(sentence, clause_of, part_of)


def _sentences(doc: Doc) -> Iterator[Span]:
    """Yield the Doc's sentences, joined wherever an arc runs from one to another."""
    reach = list(range(len(doc)))
    for token in doc:
        left, right = sorted((token.i, token.head.i))
        reach[left] = max(reach[left], right)
    start = end = 0
    for i in range(len(doc)):
        end = max(end, reach[i])
        if end == i and (i + 1 == len(doc) or doc[i + 1].is_sent_start):
            yield doc[start : i + 1]
            start = i + 1


def _span_of(doc: Doc, key: str) -> dict[int, int]:
    """Return for each token in a group of spans the index of its span."""
    spans = enumerate(doc.spans.get(key, ()))
    return {i: index for index, span in spans for i in range(span.start, span.end)}


def _runs(
    span_of: Mapping[int, int], number_of: Mapping[int, int]
) -> list[tuple[int, int]]:
    """Return the first and last word of each span in a sentence."""
    runs: dict[int, list[int]] = {}
    for i, number in number_of.items():
        if i in span_of:
            runs.setdefault(span_of[i], []).append(number)
    return [(numbers[0], numbers[-1]) for numbers in runs.values()]


def _diagram(
    sentence: Span, clause_of: Mapping[int, int], part_of: Mapping[int, int]
) -> Diagram:
    tokens = [token for token in sentence if not token.text.isspace()]
    number_of = {token.i: number for number, token in enumerate(tokens, 1)}
    return Diagram(
        words=[one_line(token.text) for token in tokens],
        tags=[token.pos_ or token.tag_ for token in tokens],
        heads=[_head(token, number_of) for token in tokens],
        labels=[token.dep_ for token in tokens],
        text=one_line(sentence.text),
        lang=sentence.doc.lang_ or "und",
        right_to_left=sentence.vocab.writing_system.get("direction") == "rtl",
        clauses=_runs(clause_of, number_of),
        parts=_runs(part_of, number_of),
        doubts=_doubts(tokens),
    )


def _head(token: Token, number_of: Mapping[int, int]) -> int:
    """Return the nearest ancestor that is drawn: other parsers let whitespace be a
    head."""
    for ancestor in token.ancestors:
        if ancestor.i in number_of:
            return number_of[ancestor.i]
    return 0 if token.has_dep() else -1


def _doubts(tokens: Sequence[Token]) -> dict[int, float]:
    if not Token.has_extension("head_prob"):
        return {}
    chances = (token._.head_prob for token in tokens)
    return {
        number: float(chance)
        for number, chance in enumerate(chances, 1)
        if chance is not None and chance < DOUBTFUL_BELOW
    }
