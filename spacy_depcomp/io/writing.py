"""Output files that are replaced only once they are complete."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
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


def check_outputs(
    outputs: Iterable[str | Path | None], inputs: Iterable[str | Path | None]
) -> None:
    """Raise ValueError if replacing these files or folders would lose any input.

    An input folder stands for all that it holds, and "-" for the file that standard
    input comes from. For a folder that a pipeline is saved into, give the parts that
    will be replaced (`pipeline_parts`), so that the treebank may lie beside them.
    """
    sources = [Path(path) for path in inputs if path]
    for output in (Path(path) for path in outputs if path and str(path) != "-"):
        if not (output.is_file() or output.is_dir()):  # It is new, a pipe or a device.
            continue
        for source in sources:
            if _holds(output, source) or _holds(source, output):
                what = "standard input" if str(source) == "-" else f"the input {source}"
                part = "" if _holds(output, source) else "part of "
                raise ValueError(
                    f"{output}: writing here would overwrite {part}{what}; "
                    "name another output"
                )


def _holds(outer: Path, inner: Path) -> bool:
    """By the files' identity, since links and letter case give one file many names."""
    real = Path(os.path.realpath(inner))
    places = [inner] if str(inner) == "-" else [real, *real.parents]
    identity = _identity(outer)
    return identity is not None and identity in map(_identity, places)


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = os.fstat(sys.stdin.fileno()) if str(path) == "-" else path.stat()
        return status.st_dev, status.st_ino
    return None
