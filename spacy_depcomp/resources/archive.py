"""Named arrays as compressed bytes, with a format version and a checksum."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

HEADER = struct.Struct("<4sII")  # signature, format version, checksum of the rest
SIGNATURE = b"DEPC"


def write_archive(arrays: Mapping[str, Any], version: int) -> bytes:
    """Return the arrays as compressed bytes, after a header."""
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    body = buffer.getvalue()
    return HEADER.pack(SIGNATURE, version, zlib.crc32(body)) + body


@contextmanager
def read_archive(
    data: bytes, version: int, what: str
) -> Iterator[dict[str, NDArray[Any]]]:
    """Yield the saved arrays. An error in the `with` block is reported as damage."""
    damaged = f"The saved {what} is damaged"
    if len(data) < HEADER.size or not data.startswith(SIGNATURE):
        raise ValueError(f"{damaged}: it does not begin as a {what} does.")
    _, saved_version, checksum = HEADER.unpack_from(data)
    if saved_version > version:
        raise ValueError(
            f"The saved {what} has format {saved_version}, and this release reads "
            f"format {version}. Upgrade spacy-depcomp to load it."
        )
    body = data[HEADER.size :]
    if saved_version != version or zlib.crc32(body) != checksum:
        raise ValueError(f"{damaged}: its checksum does not match.")
    try:
        with np.load(io.BytesIO(body), allow_pickle=False) as arrays:
            yield dict(arrays)
    except (ValueError, TypeError, LookupError, EOFError, zipfile.BadZipFile) as error:
        raise ValueError(f"{damaged}: {error}") from error
