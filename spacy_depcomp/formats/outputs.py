"""Passages in each output format, as a stream of bytes."""

from collections.abc import Callable, Iterable, Iterator

import spacy
from spacy.tokens import Doc

from ..pipeline.confidence import register_extensions
from ..visualize.html import as_html
from ..visualize.svg import as_svg
from ..visualize.terminal import as_tree
from .conll import to_conllu, to_conllx
from .docbin import to_docbin
from .docs import to_doc
from .names import Format
from .passages import Passage
from .records import as_json
from .sentence import Sentence
from .sentence_ids import SentenceIds
from .spacing import is_unspaced

PICTURES = {Format.tree: as_tree, Format.html: as_html, Format.svg: as_svg}
PER_SENTENCE: dict[Format, Callable[[Sentence], str]] = {
    Format.conllu: to_conllu,
    Format.conllx: to_conllx,
    Format.lines: lambda sentence: sentence.text + "\n",
    Format.tokens: lambda sentence: " ".join(sentence.forms) + "\n",
}


def render(passages: Iterable[Passage], format: Format) -> Iterator[bytes]:
    register_extensions()  # A DocBin's probabilities come with no pipeline to do it.
    if format is Format.spacy:
        yield to_docbin(_docs(passages))
    else:
        yield from map(str.encode, _as_strings(passages, format))


def _as_strings(passages: Iterable[Passage], format: Format) -> Iterator[str]:
    if format in PICTURES:
        return PICTURES[format](_docs(passages))
    passages = _completed(passages)
    if format is Format.json:
        return as_json(passages)
    if format is Format.text:
        return _as_text(s for passage in passages for s in passage.sentences)
    return ("".join(map(PER_SENTENCE[format], p.sentences)) for p in passages)


def _docs(passages: Iterable[Passage]) -> Iterator[Doc]:
    vocab = spacy.blank("xx").vocab
    for sentences, doc in passages:
        yield to_doc(vocab, sentences) if doc is None else doc


def _completed(passages: Iterable[Passage]) -> Iterator[Passage]:
    ids = SentenceIds()
    for passage in passages:
        for sentence in passage.sentences:
            sentence.complete(ids.next(sentence.comment("sent_id")))
        yield passage


def _as_text(sentences: Iterable[Sentence]) -> Iterator[str]:
    gap = None
    for sentence in sentences:
        if gap is not None:
            yield "\n\n" if sentence.starts_paragraph else gap
        yield sentence.text
        gap = " " if sentence.spaces[-1] and not is_unspaced(sentence.forms) else ""
    if gap is not None:
        yield "\n"
