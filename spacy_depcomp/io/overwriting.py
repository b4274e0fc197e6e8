"""The check that a command's output destroys none of its inputs."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path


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
