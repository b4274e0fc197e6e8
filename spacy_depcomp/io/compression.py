"""Reading and writing gzip, bzip2 and xz, as streams."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, cast

from .errors import FormatError

SUFFIXES = (".gz", ".bz2", ".xz")
BLOCK_BYTES = 1 << 16
SIGNATURE_BYTES = 16
# A file is known by its first bytes, since a pipe has no name, and a browser may
# unpack a download and leave its name as it was.
_UNPACKERS: dict[bytes, Callable[[io.BufferedReader], Iterator[bytes]]] = {
    rb"\x1f\x8b\x08": lambda file: blocks_of(gzip.open(file)),  # noqa: SIM115
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": lambda file: _unpack(file, bz2.BZ2Decompressor),
    rb"\xfd7zXZ\x00": lambda file: _unpack(file, _xz_decompressor),
}


def without_compression(path: str | Path) -> Path:
    """Return the name of the file inside: a.txt for a.txt.gz."""
    path = Path(path)
    return path.with_suffix("") if path.suffix.lower() in SUFFIXES else path


def is_compressed(path: Path) -> bool:
    with path.open("rb") as file:
        return _unpacker_for(file.read(SIGNATURE_BYTES)) is not None


def blocks_of(file: io.BufferedIOBase) -> Iterator[bytes]:
    """Yield a file's bytes as they arrive, without waiting for a block to fill."""
    return iter(lambda: file.read1(BLOCK_BYTES), b"")


@contextmanager
def decompressing(
    file: io.BufferedReader, path: str | Path
) -> Iterator[io.BufferedReader]:
    """Give the file's bytes, unpacked if they are compressed. Their `peek` shows at
    least a signature, or the first line."""
    file = _reader(blocks_of(file))
    if not (unpack := _unpacker_for(file.peek())):
        yield file
        return
    try:
        yield _reader(unpack(file))
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        if getattr(error, "errno", None):  # The disk's fault, and not the data's.
            raise
        cause = "cut short" if isinstance(error, EOFError) else "damaged"
        raise FormatError(path, None, f"the compressed file is {cause}") from None


def compressing(file: BinaryIO, path: Path) -> AbstractContextManager[BinaryIO]:
    """Compress what is written to `file`, if the suffix of `path` asks for that."""
    packed: Any
    match path.suffix.lower():
        case ".gz":  # With no name or time, the same content gives the same bytes.
            packed = gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)
        case ".bz2":
            packed = bz2.BZ2File(file, "wb")
        case ".xz":  # The default level is slower than parsing.
            packed = lzma.LZMAFile(file, "wb", preset=2)  # noqa: SIM115
        case _:
            packed = nullcontext(file)
    return cast(AbstractContextManager[BinaryIO], packed)


def _unpacker_for(start: bytes) -> Any:
    return next((f for magic, f in _UNPACKERS.items() if re.match(magic, start)), None)


def _xz_decompressor() -> lzma.LZMADecompressor:
    return lzma.LZMADecompressor(lzma.FORMAT_XZ)


def _unpack(file: io.BufferedReader, decompressor: Any) -> Iterator[bytes]:
    """Yield the content of each stream of a file, with any zero padding skipped.

    `bz2.open` and `lzma.open` stop silently at a later stream that they cannot read.
    """
    stream = None
    for data in blocks_of(file):
        while data or (stream and not stream.needs_input):
            if stream is None:
                if not (data := data.lstrip(b"\0")):
                    break
                stream = decompressor()
            yield stream.decompress(data, BLOCK_BYTES)
            data, stream = (stream.unused_data, None) if stream.eof else (b"", stream)
    if stream:
        raise EOFError


def _reader(blocks: Iterator[bytes]) -> io.BufferedReader:
    """Return the blocks as a file. A pipe may give its signature a byte at a time."""
    start = b""
    for block in blocks:
        start += block
        if len(start) >= SIGNATURE_BYTES or b"\n" in start:
            break
    return io.BufferedReader(_BlockStream(chain([start], blocks)), BLOCK_BYTES)


class _BlockStream(io.RawIOBase):
    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._rest = filter(None, blocks), b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._rest or next(self._blocks, b"")
        size = min(len(data), len(buffer))
        buffer[:size], self._rest = data[:size], data[size:]
        return size
