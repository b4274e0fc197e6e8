"""Reading users' files as batches of passages."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ..formats.records import OnFault
from ..formats.stream.inputs import passages_of, read_passages
from ..formats.stream.passages import Batch, Passage, joined
from ..formats.text import language_warning
from ..io.errors import FormatError, Warn
from ..io.reading import is_waiting
from .settings import JobSettings

BATCH_WORDS = 10_000
BYTES_PER_WORD = 5  # in UTF-8, for Chinese as for English
# A record's other fields take memory too, though they take no parsing.
FIELD_CHARACTERS_PER_WORD = 200


class BatchReader:
    """Reads input as batches, the same each time unless it is typed as we go.

    `warn` is told of each text that seems to be in the wrong language, and `on_fault`
    of each bad record.
    """

    def __init__(self, settings: JobSettings, warn: Warn, on_fault: OnFault) -> None:
        from ..pipeline.loading import language_of

        self.settings, self.warn, self.on_fault = settings, warn, on_fault
        self.lang = language_of(settings.model)

    def read_files(self, paths: Sequence[Path]) -> Iterator[Batch]:
        """Yield the batches of all the files, each of several marked as a document."""
        options = self.settings.input, self.settings.field, self.settings.encoding
        files = [
            _from(path, read_passages(path, *options, self.lang, self.on_fault))
            for path in paths
        ]
        if len(paths) > 1:
            files = list(map(_as_document, files, paths))
        return self._checked(_in_batches(joined(files)))

    def read_text(self, text: str, name: str) -> Iterator[Batch]:
        kind, field = self.settings.input, self.settings.field
        passages = passages_of([text], name, kind, field, self.on_fault)
        return self._checked(_in_batches(_from(name, passages)))

    def _checked(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        path = None
        for batch in batches:
            if batch[0].path != path:
                path = batch[0].path
                texts = (
                    each.text for p in batch for each in p.sentences or p.raw_texts
                )
                if warning := language_warning(" ".join(texts), self.lang):
                    self.warn(str(FormatError(path, None, warning)))
            yield batch


def estimated_words(passage: Passage) -> int:
    words = 1 + sum(map(len, passage.sentences))
    for raw in passage.raw_texts:
        words += len(raw.text.encode(errors="replace")) // BYTES_PER_WORD
    if passage.record:
        words += len(passage.record.fields) // FIELD_CHARACTERS_PER_WORD
    return words


def _from(path: str | Path, passages: Iterable[Passage]) -> Iterator[Passage]:
    name = str(path)
    for passage in passages:
        passage.path = name
        yield passage


def _in_batches(passages: Iterable[Passage]) -> Iterator[Batch]:
    batch: Batch = []
    words = 0
    for passage in passages:
        if batch and batch[0].path != passage.path:
            yield batch
            batch, words = [], 0
        batch.append(passage)
        words += estimated_words(passage)
        if words >= BATCH_WORDS or is_waiting(passage.path):
            yield batch
            batch, words = [], 0
    if batch:
        yield batch


def _as_document(passages: Iterable[Passage], path: Path) -> Iterator[Passage]:
    """Mark a file's passages as one document, unless they have documents of their own.
    A record's number gains its file's name."""
    name = re.sub("[\ud800-\udfff]", "_", path.as_posix())
    for number, passage in enumerate(passages):
        if passage.record:
            passage.document = passage.record.id or f"{name}:{passage.record.number}"
        else:
            is_from_treebank = any(each.line for each in passage.sentences)
            passage.document = name
            passage.starts_document = number == 0 and not is_from_treebank
        yield passage
