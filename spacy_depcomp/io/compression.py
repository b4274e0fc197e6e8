"""gzip, bzip2 and xz, as streams."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO, cast

from .errors import FormatError

SUFFIXES = (".gz", ".bz2", ".xz")
# A file is known by its first bytes, since a pipe has no name, and a browser may
# unpack a download and leave its name as it was.
_READERS: dict[bytes, Any] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


def without_compression(path: str | Path) -> Path:
    """The name of the file inside: a.txt for a.txt.gz."""
    path = Path(path)
    return path.with_suffix("") if path.suffix.lower() in SUFFIXES else path


def is_compressed(path: Path) -> bool:
    with path.open("rb") as file:
        return _reader_for(file) is not None


@contextmanager
def decompressing(
    file: io.BufferedReader, path: str | Path
) -> Iterator[io.BufferedReader]:
    """The file itself, unless it is compressed."""
    if not (reader := _reader_for(file)):
        yield file
        return
    try:
        with io.BufferedReader(reader(file)) as unpacked:
            yield unpacked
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


def _reader_for(file: io.BufferedReader) -> Any:
    start = file.peek(10) if hasattr(file, "peek") else b""
    return next((r for magic, r in _READERS.items() if re.match(magic, start)), None)
