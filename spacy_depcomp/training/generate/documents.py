"""Draw documents of each kind, in proportion to the kinds' weights."""

from collections.abc import Iterator, Sequence

from ...formats.sentence import Sentence
from ..dev_cases import is_dev_case
from . import kinds, layouts, rewrites
from .kinds import Kind, drawn, rewritten
from .source import Source
from .tree import to_sentence

# Each kind's share of the documents in Chinese, English and any other language.
KINDS: dict[str, tuple[Kind, int, int, int]] = {
    "statement": (drawn("Statement"), 20, 8, 0),
    "question": (drawn("Question"), 13, 6, 0),
    "command": (drawn("Command"), 9, 8, 0),
    "chat": (kinds.chat, 12, 7, 0),
    "review": (drawn("Review"), 9, 1, 0),
    "no marks": (kinds.no_marks, 6, 0, 0),
    "formal": (drawn("Formal"), 8, 0, 0),
    "numbers": (drawn("Numbers"), 4, 0, 0),
    "stranded preposition": (drawn("Stranded"), 0, 4, 0),
    "fronted phrase": (drawn("Fronted"), 0, 3, 0),
    "noun phrase": (lambda source: [source.draw("Heading")], 1, 3, 0),
    "headline": (kinds.headline, 2, 12, 0),
    "rewritten command": (kinds.command, 0, 3, 0),
    "rewritten question": (kinds.chinese_question, 2, 0, 0),
    "no comma": (rewritten(rewrites.drop_fronted_comma, "Fronted"), 0, 2, 0),
    "distant object": (rewritten(rewrites.object_question, "Stranded"), 0, 2, 0),
    "note": (rewritten(rewrites.note, "Review"), 0, 4, 0),
    "caption": (rewritten(rewrites.caption, "Heading"), 0, 2, 0),
    "upper case": (lambda source: [rewrites.upper_case(source.annotated())], 0, 1, 0),
    "lower case": (kinds.lower_case, 0, 3, 10),
    "speech tag": (kinds.speech_tag, 4, 7, 0),
    "quotation alone": (kinds.quotation_alone, 1, 2, 0),
    "abbreviation at the end": (kinds.abbreviation_at_end, 0, 5, 0),
    "inner stop": (kinds.inner_stop, 7, 7, 0),
    "citation": (kinds.citation, 1, 3, 10),
    "missing space": (kinds.missing_space, 0, 2, 5),
    "heading": (layouts.heading, 4, 5, 25),
    "plain list": (layouts.plain_list, 2, 2, 10),
    "bulleted list": (layouts.bulleted_list, 3, 3, 15),
    "numbered list": (layouts.numbered_list, 4, 3, 15),
    "letter": (layouts.letter, 1, 2, 0),
    "a sentence a line": (layouts.sentence_a_line, 2, 1, 10),
}


def generate_documents(
    lang: str, sentences: Sequence[Sentence], n_words: int, seed: int = 0
) -> Iterator[list[Sentence]]:
    """Yield documents of one to five sentences, in mixed kinds, up to `n_words`.

    `sentences` are annotated. Short ones are rewritten and laid out, and all of
    them supply lemmas and features. The last document may pass `n_words`.
    A document that holds a sentence of a dev case is left out.
    """
    source = Source(lang, sentences, seed)
    makers = [make for make, *_ in KINDS.values()]
    weights = [
        {"zh": chinese, "en": english}.get(lang, other)
        for _, chinese, english, other in KINDS.values()
    ]
    while n_words > 0:
        trees = source.rng.choices(makers, weights)[0](source)
        trees[-1][-1].after = source.space
        document = [to_sentence(tree) for tree in trees]
        if any(is_dev_case(sentence.text) for sentence in document):
            continue
        document[0].comments.insert(0, "# newpar")
        n_words -= sum(map(len, trees))
        yield document
