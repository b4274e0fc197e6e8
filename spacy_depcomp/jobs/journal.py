"""The parts of one output that are finished, kept so that a stopped run can go on."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO
from zlib import crc32

JOURNAL_SUFFIX = ".depcomp-parts"
# Before each part: the hash of what it was made from, its size, and its checksum.
HEADER = struct.Struct("<32sQI")


def journal_path(output: Path) -> Path:
    return output.with_name(f".{output.name[-60:]}{JOURNAL_SUFFIX}")


class Journal:
    """Parts follow each other in the order of the input. A run passes over those that
    it would make again, and replaces the rest."""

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
        self._file.write(HEADER.pack(key, len(data), crc32(data)) + data)
        self._file.flush()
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
