"""Writing output so that no input is destroyed, and no half-written file is left."""

import io
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from typing import Any, BinaryIO

from .compression import compressing

TEMPORARY_SUFFIX = ".depcomp-draft"
TEMPORARY_FILES = f".*{TEMPORARY_SUFFIX}"
DEVICES = (Path("/dev"), Path("/dev/fd"))  # Like pipes, these cannot be replaced.


@contextmanager
def replacing(path: str | Path, tidies: bool = True) -> Iterator[BinaryIO]:
    """Write to a temporary file, which replaces `path` if no error is raised.

    It is compressed if the suffix says so. If `tidies`, the temporary files that
    killed processes left in the same folder are removed first.
    """
    path = Path(path)
    if tidies and is_replaceable(path):
        remove_abandoned(path.resolve().parent.glob(TEMPORARY_FILES))
    with _replacing(path) as file, compressing(file, path) as packed:
        yield packed


def is_replaceable(path: Path) -> bool:
    return path.parent not in DEVICES and (path.is_file() or not path.exists())


def remove_abandoned(temporary_files: Iterable[Path]) -> None:
    """Remove those of the files that no living process is writing."""
    for path in filter(Path.is_file, temporary_files):
        with suppress(OSError), _locked(path, waits=False):
            path.unlink()


@contextmanager
def naming(name: str | Path) -> Iterator[None]:
    """Give this file's name to an OSError that is raised within."""
    try:
        yield
    except OSError as error:
        error.filename = str(name)
        raise


class _NamedFile(io.FileIO):
    """A file whose failed writes name the output that it stands for."""

    def __init__(self, path: Path, mode: str, output: Path) -> None:
        self._output = output
        with naming(output):
            super().__init__(path, mode)

    def write(self, data: Any) -> int:
        with naming(self._output):
            return super().write(data)


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    if not is_replaceable(path):
        with io.BufferedWriter(_NamedFile(path, "a", path)) as file:
            yield file
        return
    real = path.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    temporary = real.with_name(f".{token_hex(8)}{TEMPORARY_SUFFIX}")
    with ExitStack() as stack:
        stack.callback(_remove, temporary)
        # Another run may take it for abandoned before it is locked.
        while not temporary.exists():
            with naming(path):
                temporary.touch()
            with suppress(OSError):  # Not every file system has locks.
                stack.enter_context(_locked(temporary, waits=True))
        with io.BufferedWriter(_NamedFile(temporary, "w", path)) as file:
            yield file
            with naming(path):
                file.flush()
                os.fsync(file.fileno())
        with naming(path):
            if real.exists():
                shutil.copymode(real, temporary)
            temporary.replace(real)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


@contextmanager
def _locked(path: Path, waits: bool) -> Iterator[None]:
    """Hold a lock that ends with the process. Windows needs none, since it lets
    nobody remove an open file."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    with path.open("r+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if waits else fcntl.LOCK_NB))
        yield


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
    """Return whether `inner` is `outer` or lies in it, under whatever name."""
    real = Path(os.path.realpath(inner))
    places = [inner] if str(inner) == "-" else [real, *real.parents]
    identity = _identity(outer)
    return identity is not None and identity in map(_identity, places)


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = os.fstat(sys.stdin.fileno()) if str(path) == "-" else path.stat()
        return status.st_dev, status.st_ino
    return None
