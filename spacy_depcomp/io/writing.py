"""Output files that are replaced only once they are complete."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from typing import BinaryIO

from .compression import compressing

DRAFT_SUFFIX = ".depcomp-draft"
DEVICES = (Path("/dev"), Path("/dev/fd"))  # Like pipes, these cannot be replaced.


@contextmanager
def replacing(path: str | Path) -> Iterator[BinaryIO]:
    """Write to a draft beside `path`, which takes its place if no error is raised.
    It is compressed if its suffix says so."""
    with _replacing(Path(path)) as file, compressing(file, Path(path)) as packed:
        yield packed


def is_replaceable(path: Path) -> bool:
    return path.parent not in DEVICES and (path.is_file() or not path.exists())


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    if not is_replaceable(path):
        with path.open("ab") as file:
            yield file
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{token_hex(8)}{DRAFT_SUFFIX}")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        if error.filename == str(draft):
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
