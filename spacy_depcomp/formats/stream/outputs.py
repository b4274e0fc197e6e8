"""Choosing the writer for an output format."""

from collections.abc import Callable, Iterable, Iterator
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
from ..docs import doc_of, to_sentences
from ..json import as_json, as_json_lines
from ..names import BY_BATCH, Format
from ..sentence import Sentence
from ..table.parsed import ParsedBatch
from ..text import as_text
from ..triples import as_triples
from .numbering import DELIMITERS, finished
from .passages import Batch, Passage, Rendered

PICTURES = {Format.html: as_html, Format.svg: as_svg}
PER_SENTENCE: dict[Format, Callable[[Sentence], str]] = {
    Format.conllx: to_conllx,
    Format.lines: lambda sentence: sentence.text + "\n",
    Format.tokens: lambda sentence: " ".join(sentence.forms) + "\n",
}


def render(
    batches: Iterable[Batch], format: Format, enhanced: bool = False
) -> Iterator[bytes]:
    """Yield the bytes of one file that holds all the batches."""
    register_extensions()  # A DocBin's probabilities come with no pipeline to do it.
    passages = chain.from_iterable(batches)
    if format in BY_BATCH:
        yield from finished(
            (render_batch(b, format, enhanced) for b in batches), format
        )
    elif format is Format.spacy:
        yield to_docbin(_docs(passages))
    elif format is Format.text:
        yield from map(
            str.encode, as_text(chain.from_iterable(map(_sentences, passages)))
        )
    else:
        yield from map(str.encode, PICTURES[format](_docs(passages)))


def render_batch(batch: Batch, format: Format, enhanced: bool = False) -> Rendered:
    """Render one batch in any format that is written a batch at a time."""
    parsed, delimiter = ParsedBatch(batch), DELIMITERS.get(format.kind)
    if format.has_triples:
        return as_triples(parsed, delimiter)
    if delimiter:
        return as_csv(parsed, delimiter)
    match format:
        case Format.conllu:
            return as_conllu(parsed, enhanced)
        case Format.json:
            return as_json(parsed)
        case Format.jsonl:
            return as_json_lines(parsed)
        case Format.tree:
            texts = as_tree(_docs(batch))
        case Format.clauses:
            texts = as_clauses(parsed)
        case _:
            texts = (PER_SENTENCE[format](s) for p in batch for s, _ in _sentences(p))
    return Rendered(["".join(texts).encode()], [None])


def _docs(passages: Iterable[Passage]) -> Iterator[Doc]:
    for passage in passages:
        if passage.sentences and not passage.docs:
            yield doc_of(passage.sentences)
        yield from passage.docs


def _sentences(passage: Passage) -> Iterator[tuple[Sentence, bool]]:
    """Yield each sentence with whether it starts a paragraph."""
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
