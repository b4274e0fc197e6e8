"""Share one stream of input among workers, and put their output back in order.

This process reads the input and hands it out in parts. A part is a few of the very
batches that one process would parse, so the output is the same.
"""

import struct
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from itertools import chain
from pathlib import Path
from typing import BinaryIO
from zlib import crc32

from ..formats.stream.numbering import finished
from ..formats.stream.passages import Batch, Rendered
from ..io.errors import FormatError
from ..io.writing import naming
from .batches import BATCH_WORDS, estimated_words
from .resuming import result_options
from .settings import JobSettings
from .worker import Outcome, Part, Workers

PART_WORDS = 2 * BATCH_WORDS
# How far the workers may get ahead of a slow part. It bounds the memory that is used.
PARTS_PER_WORKER = 4

# It is told the number of parts that are done, and how many an earlier run did.
OnProgress = Callable[[int, int], None]
JOURNAL_SUFFIX = ".depcomp-parts"
# Before each part: the hash of what it was made from, its size, and its checksum.
HEADER = struct.Struct("<32sQI")


def shared_stream(
    batches: Iterable[Batch], settings: JobSettings, workers: Workers, show: OnProgress
) -> Iterator[bytes]:
    """Yield the output as the workers finish it, and keep nothing for resuming."""

    def outputs() -> Iterator[Rendered]:
        for count, (_, data) in enumerate(_in_order(_parts(batches), workers), 1):
            yield Rendered.from_bytes(data)
            show(count, 0)

    return finished(outputs(), settings.format)


@contextmanager
def shared_output(
    batches: Iterable[Batch],
    settings: JobSettings,
    workers: Workers,
    output: Path,
    show: OnProgress,
) -> Iterator[Iterator[bytes]]:
    """Parse everything, and then give the bytes to write to `output`. Until they are
    written, the parts are kept beside it."""
    path, options = journal_path(output), repr(result_options(settings))

    def key_of(part: Part) -> bytes:
        return sha256(f"{options}{part!r}".encode(errors="replace")).digest()

    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    is_written = False
    try:
        # With no buffer, a failed write is raised once, where it is named.
        with path.open("r+b", buffering=0) as file:
            journal, parts = Journal(file), _parts(batches)
            for part in parts:
                if not journal.skip(key_of(part)):
                    parts = chain([part], parts)
                    break
            resumed = len(journal)
            show(resumed, resumed)
            for part, data in _in_order(parts, workers):
                with naming(output):
                    journal.add(key_of(part), data)
                show(len(journal), resumed)
            yield finished(map(Rendered.from_bytes, journal), settings.format)
            is_written = True
    finally:
        if path.exists() and (is_written or not path.stat().st_size):
            path.unlink()


class PartError(ValueError):
    """A part could not be parsed, and so neither can its file."""


def _parts(batches: Iterable[Batch]) -> Iterator[Part]:
    found: list[Batch] = []
    words = 0
    for batch in batches:
        found.append(batch)
        words += sum(map(estimated_words, batch))
        if words >= PART_WORDS:
            yield Part(found[0][0].path, found)
            found, words = [], 0
    if found:
        yield Part(found[0][0].path, found)


def _in_order(parts: Iterator[Part], workers: Workers) -> Iterator[tuple[Part, bytes]]:
    """Yield each part with its output.

    After an error, what was under way is finished first, so that nothing before the
    error is lost and the workers are free again.
    """
    waiting: deque[Part] = deque()
    ended: dict[int, Outcome] = {}
    first, error = 0, None
    while True:
        try:
            while not error and len(waiting) < PARTS_PER_WORKER * len(workers):
                if (part := next(parts, None)) is None:
                    break
                workers.submit(first + len(waiting), part)
                waiting.append(part)
        except (FormatError, OSError) as unreadable:
            error = unreadable
        if not waiting:
            break
        while first not in ended:
            ended.update([workers.next_outcome()])
        if fault := ended[first].fault:
            for _ in range(len(waiting) - len(ended)):
                workers.next_outcome()
            raise PartError(fault)
        yield waiting.popleft(), ended.pop(first).rendered
        first += 1
    if error:
        raise error


def journal_path(output: Path) -> Path:
    return output.with_name(f".{output.name[-60:]}{JOURNAL_SUFFIX}")


class Journal:
    """The finished parts of one output, kept so that a stopped run can go on.

    They follow each other in the order of the input. A run passes over those that it
    would make again, and replaces the rest.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._keys: list[bytes] = []  # Of this run's parts so far.
        self._end = 0

    def __len__(self) -> int:
        return len(self._keys)

    def skip(self, key: bytes) -> bool:
        """Pass over the next part, if it has this key and is whole."""
        self._file.seek(self._end)
        if self._read(key) is None:
            return False
        self._keys.append(key)
        self._end = self._file.tell()
        return True

    def add(self, key: bytes, data: bytes) -> None:
        self._file.seek(self._end)
        self._file.truncate()
        rest = memoryview(HEADER.pack(key, len(data), crc32(data)) + data)
        while rest:
            rest = rest[self._file.write(rest) :]
        self._keys.append(key)
        self._end = self._file.tell()

    def __iter__(self) -> Iterator[bytes]:
        self._file.seek(0)
        for key in self._keys:
            if (data := self._read(key)) is None:
                cause = "it has changed; is another run writing the same output?"
                raise OSError(f"{self._file.name}: {cause}")
            yield data

    def _read(self, key: bytes) -> bytes | None:
        header = self._file.read(HEADER.size)
        if len(header) < HEADER.size or not header.startswith(key):
            return None
        _, size, checksum = HEADER.unpack(header)
        data = self._file.read(min(size, 1 << 30))
        return data if len(data) == size and crc32(data) == checksum else None
