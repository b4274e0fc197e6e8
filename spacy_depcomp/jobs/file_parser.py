"""From the text of a file to parsed passages, a batch at a time."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc

from ..formats.docs import set_sentence_starts, to_doc, to_sentences
from ..formats.inputs import Unit, units_of
from ..formats.language import language_warning
from ..formats.passages import Passage, joined
from ..formats.reparsing import copy_parse, without_tree
from ..formats.running_text import Piece
from ..io.errors import FormatError, Warn
from ..io.reading import is_waiting, read_blocks
from .settings import JobSettings

BATCH_WORDS = 4000
BYTES_PER_WORD = 5  # in UTF-8, for Chinese as for English
MAX_NEW_WORDS = 300_000


class FileParser:
    """`warn` is told of each text that seems to be in the wrong language."""

    def __init__(self, settings: JobSettings) -> None:
        self.settings = settings
        self._load()

    def parse_files(self, paths: Sequence[Path], warn: Warn) -> Iterator[Passage]:
        """One stream, in which each of several texts is marked as a document."""
        if len(paths) == 1:
            return self.parse_file(paths[0], warn)
        return joined([_as_document(self.parse_file(p, warn), p) for p in paths])

    def parse_file(self, path: str | Path, warn: Warn) -> Iterator[Passage]:
        blocks = read_blocks(path, self.settings.encoding, self._nlp.lang)
        return self.parse_text(blocks, path, warn)

    def parse_text(
        self, blocks: Iterable[str], path: str | Path, warn: Warn
    ) -> Iterator[Passage]:
        units = units_of(blocks, path, self.settings.input)
        try:
            passages = self._parse_batch(units, path)
            start = " ".join(s.text for each in passages for s in each.sentences)
            if warning := language_warning(start, self._nlp.lang):
                warn(str(FormatError(path, None, warning)))
            while passages:
                yield from passages
                passages = self._parse_batch(units, path)
        except FormatError:
            raise
        except ValueError as error:
            raise FormatError(path, None, str(error)) from error

    def _load(self) -> None:
        self._nlp = self.settings.load_pipeline()
        self._max_vocab = len(self._nlp.vocab) + MAX_NEW_WORDS

    def _parse_batch(self, units: Iterator[Unit], path: str | Path) -> list[Passage]:
        # spaCy keeps every word that it meets, and only a new pipeline forgets them.
        if len(self._nlp.vocab) > self._max_vocab:
            self._load()
        batch, words = [], 0
        for unit in units:
            if isinstance(unit, Piece):
                words += 1 + len(unit.text.encode(errors="replace")) // BYTES_PER_WORD
            else:
                unit = [without_tree(sentence) for sentence in unit]
                words += sum(map(len, unit))
            batch.append(unit)
            if words >= BATCH_WORDS or is_waiting(path):
                break
        if not batch:
            return []
        docs = self._nlp.pipe(_unparsed(self._nlp, batch), batch_size=len(batch))
        return list(map(_passage, batch, docs))


def _as_document(passages: Iterable[Passage], path: Path) -> Iterator[Passage]:
    for number, passage in enumerate(passages):
        first = passage.sentences[0]
        is_from_treebank = first.line > 0
        if number == 0 and not is_from_treebank:
            name = re.sub(r"[\s\ud800-\udfff]", "_", path.as_posix())
            first.comments.insert(0, f"# newdoc id = {name}")
        yield passage


def _unparsed(nlp: Language, batch: list[Unit]) -> Sequence[str | Doc]:
    """The units are of one kind. Text is split into words a whole batch at a time,
    so that a transformer encodes it once, for both the words and the trees."""
    if not isinstance(batch[0], Piece):
        return [to_doc(nlp.vocab, unit) for unit in batch if isinstance(unit, list)]
    texts = [unit.text for unit in batch if isinstance(unit, Piece)]
    if not batch[0].is_sentence:
        return texts
    if hasattr(nlp.tokenizer, "pipe"):
        docs = list(nlp.tokenizer.pipe(texts, batch_size=len(texts)))
    else:
        docs = list(map(nlp.make_doc, texts))
    for doc in docs:
        set_sentence_starts(doc, [0])
    return docs


def _passage(unit: Unit, doc: Doc) -> Passage:
    if not isinstance(unit, Piece):
        copy_parse(doc, unit)
        return Passage(unit, doc)
    sentences = list(to_sentences(doc))
    if unit.starts_paragraph:
        sentences[0].comments.insert(0, "# newpar")
    return Passage(sentences, doc)
