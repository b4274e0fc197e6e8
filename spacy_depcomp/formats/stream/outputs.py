"""Batches of passages in each output format, as a stream of bytes."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain

from spacy.tokens import Doc

from ...pipeline.confidence import register_extensions
from ...visualize.html import as_html
from ...visualize.svg import as_svg
from ...visualize.terminal import as_tree
from ..clauses import as_clauses
from ..conll import as_conllu, to_conllx
from ..csv import as_csv
from ..docbin import to_docbin
from ..docs import blank_vocab, to_doc, to_sentences
from ..json import as_json, as_json_lines
from ..names import BY_BATCH, Format
from ..sentence import Sentence
from ..table.parsed import ParsedBatch
from ..text import as_text
from .numbering import finished
from .passages import Batch, Passage, Rendered

PICTURES = {Format.html: as_html, Format.svg: as_svg}
# These formats give each sentence an id.
WITH_IDS = {
    Format.conllu: as_conllu,
    Format.json: as_json,
    Format.jsonl: as_json_lines,
    Format.csv: as_csv,
}
PER_SENTENCE: dict[Format, Callable[[Sentence], str]] = {
    Format.conllx: to_conllx,
    Format.lines: lambda sentence: sentence.text + "\n",
    Format.tokens: lambda sentence: " ".join(sentence.forms) + "\n",
}


def render(batches: Iterable[Batch], format: Format) -> Iterator[bytes]:
    register_extensions()  # A DocBin's probabilities come with no pipeline to do it.
    passages = chain.from_iterable(batches)
    if format in BY_BATCH:
        yield from finished(map(partial(render_batch, format=format), batches), format)
    elif format is Format.spacy:
        yield to_docbin(_docs(passages))
    elif format is Format.text:
        yield from map(
            str.encode, as_text(chain.from_iterable(map(_sentences, passages)))
        )
    else:
        yield from map(str.encode, PICTURES[format](_docs(passages)))


def render_batch(batch: Batch, format: Format) -> Rendered:
    if format in WITH_IDS:
        return WITH_IDS[format](ParsedBatch(batch))
    if format is Format.tree:
        texts = as_tree(_docs(batch))
    elif format is Format.clauses:
        texts = as_clauses(ParsedBatch(batch))
    else:
        texts = (PER_SENTENCE[format](s) for p in batch for s, _ in _sentences(p))
    return Rendered(["".join(texts).encode()], [None])


def _docs(passages: Iterable[Passage]) -> Iterator[Doc]:
    for passage in passages:
        if passage.sentences and not passage.docs:
            yield to_doc(blank_vocab(), passage.sentences)
        yield from passage.docs


def _sentences(passage: Passage) -> Iterator[tuple[Sentence, bool]]:
    """Each, and whether it starts a paragraph."""
    if passage.sentences:
        for i, sentence in enumerate(passage.sentences):
            sentence.complete()
            yield sentence, sentence.starts_paragraph if i else passage.starts_paragraph
        return
    starts = [
        passage.starts_paragraph,
        *(p.starts_paragraph for p in passage.raw_texts[1:]),
    ]
    for doc, starts_paragraph in zip(passage.docs, starts, strict=False):
        for i, sentence in enumerate(to_sentences(doc)):
            yield sentence, starts_paragraph and not i
