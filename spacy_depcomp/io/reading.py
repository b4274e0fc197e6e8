"""The one place where users' files are opened as text. The path "-" is stdin."""

import codecs
import io
import logging
import select
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain
from pathlib import Path
from typing import cast

from .compression import BLOCK_BYTES, blocks_of, decompressing
from .encoding import (
    declared_encoding,
    errors_for,
    guess_encoding,
    is_ascii,
    is_shaky,
    is_utf8,
)
from .errors import FormatError
from .signatures import binary_kind

SAMPLE_BYTES = 1 << 20
MAX_LINE_LENGTH = 1_000_000
MAX_WHOLE_LENGTH = 100_000_000  # Of what has to be held in memory to be read.
LONG_LINE = f"the line is longer than {MAX_LINE_LENGTH:,} characters"
DAMAGED = "a byte here is not text; the file is damaged, or needs another --encoding"

logger = logging.getLogger(__name__)


def read_lines(
    path: str | Path, encoding: str | None = None, lang: str | None = None
) -> Iterator[str]:
    """Yield a file's lines, as `read_blocks` decodes them, with no byte-order marks."""
    return split_lines(without_marks(read_blocks(path, encoding, lang)), path)


def read_blocks(
    path: str | Path,
    encoding: str | None = None,
    lang: str | None = None,
    marks_damage: bool = False,
) -> Iterator[str]:
    """Yield a file's text in bounded blocks, with LF for line ends.

    The encoding is the one that the file declares, else `encoding`, else a guess for
    which `lang` is a hint. A byte that is no text is an error, unless `marks_damage`:
    then it is read as `DAMAGE`.
    """
    check_encoding(encoding)
    line, is_first = 1, True
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    with open_binary(path) as file:
        try:
            for block in _decode(file, path, encoding, lang, marks_damage):
                text = newlines.decode(block.lstrip("\ufeff") if is_first else block)
                if "\0" in text and not marks_damage:
                    line += text.count("\n", 0, text.index("\0"))
                    raise UnicodeError("a zero byte: not text, or needs --encoding")
                line, is_first = line + text.count("\n"), False
                yield text
        except UnicodeError as error:
            raise FormatError(path, line, str(error)) from None
    yield newlines.decode("", final=True)


def without_marks(blocks: Iterable[str]) -> Iterator[str]:
    """Remove the byte-order marks that are left where files were joined."""
    return (block.replace("\ufeff", "") for block in blocks)


def split_lines(
    blocks: Iterable[str], path: str | Path, limit: int = MAX_LINE_LENGTH
) -> Iterator[str]:
    """Yield whole lines, each with its line end if it had one. A line that is longer
    than `limit` is a FormatError."""
    rest: list[str] = []
    length = count = 0
    for block in blocks:
        first, *others = block.split("\n")
        rest.append(first)
        length += len(first)
        if length > limit:
            raise FormatError(path, count + 1, LONG_LINE)
        if others:
            lines = ["".join(rest), *others[:-1]]
            rest, length, count = others[-1:], len(others[-1]), count + len(lines)
            yield from [line + "\n" for line in lines]
    if length:
        yield "".join(rest)


@contextmanager
def open_binary(path: str | Path) -> Iterator[io.BufferedReader]:
    """Open a file or standard input, and unpack it if it is compressed."""
    with (
        nullcontext(sys.stdin.buffer) if str(path) == "-" else open(path, "rb") as file,
        decompressing(cast(io.BufferedReader, file), path) as unpacked,
    ):
        yield unpacked


def is_waiting(path: str | Path) -> bool:
    """Return whether the path is standard input, and nothing has arrived there to be
    read."""
    try:
        return str(path) == "-" and not select.select([sys.stdin], [], [], 0)[0]
    except OSError:  # Windows can only ask this of sockets.
        return False


def check_encoding(encoding: str | None) -> None:
    try:
        "a".encode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding: {encoding!r} is not a known encoding") from None


def _decode(
    file: io.BufferedReader,
    path: str | Path,
    encoding: str | None,
    lang: str | None,
    marks_damage: bool,
) -> Iterator[str]:
    data = file.read1(BLOCK_BYTES)
    if kind := binary_kind(data, path):
        raise FormatError(path, None, f"this is {kind}")
    encoding = declared_encoding(data) or encoding
    if encoding is None:
        # ASCII is the same in every candidate, so the choice can wait for more.
        while is_ascii(data):
            if not data:
                return
            yield data.decode("ascii")
            data = file.read1(BLOCK_BYTES)
        if is_utf8(data, lang):
            encoding = "utf-8"
        else:
            more = file.read(SAMPLE_BYTES)
            data += more
            encoding = _guess(data, len(more) < SAMPLE_BYTES, path, lang)
    first = (data[i : i + BLOCK_BYTES] for i in range(0, len(data), BLOCK_BYTES))
    yield from _decode_as(encoding, chain(first, blocks_of(file)), marks_damage)


def _guess(sample: bytes, is_whole: bool, path: str | Path, lang: str | None) -> str:
    try:
        encoding = guess_encoding(sample, is_whole, lang)
    except ValueError as error:
        raise FormatError(path, None, str(error)) from None
    if encoding != "utf-8" and is_shaky(sample, encoding):
        note = f"read as {encoding}, which is a guess; if it is wrong, use --encoding"
        logger.warning("%s", FormatError(path, None, note))
    return encoding


def _decode_as(
    encoding: str, blocks: Iterable[bytes], marks_damage: bool
) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)(errors_for(encoding, marks_damage))
    try:
        yield from map(decoder.decode, blocks)
        yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        # The sound part goes first, so that the fault is given its own line.
        yield error.object[: error.start].decode(encoding, "ignore")
        raise UnicodeError(
            f"the byte 0x{error.object[error.start]:02x} is not valid {encoding} here; "
            "the file is damaged, mixes encodings, or needs another --encoding"
        ) from None
