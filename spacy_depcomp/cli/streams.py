"""Where a command's output goes."""

import sys
from collections.abc import Generator, Iterable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from ..formats.names import Format
from ..io.writing import replacing
from .messages import Progress

if TYPE_CHECKING:
    from ..formats.passages import Passage


def write(passages: Iterable["Passage"], format: Format, output: Path | None) -> None:
    """Stream to standard output, or replace the `output` file once it is complete."""
    from ..formats.outputs import render

    if output and str(output) != "-":
        with replacing(output) as file, closing(_with_progress(passages)) as counted:
            file.writelines(render(counted, format))
    elif not sys.stdout.isatty():
        with closing(_with_progress(passages)) as counted:
            _stream(render(counted, format))
    elif format is Format.spacy:
        raise ValueError("the spacy format is binary: name a file for it with -o")
    else:
        _stream(render(passages, format))


def _stream(chunks: Iterable[bytes]) -> None:
    for chunk in chunks:
        sys.stdout.buffer.write(chunk)
        sys.stdout.buffer.flush()


def _with_progress(passages: Iterable["Passage"]) -> Generator["Passage", None, None]:
    progress, words = None, 0
    try:
        for passage in passages:
            progress = progress or Progress()  # The clock starts with the first result.
            yield passage
            words += sum(map(len, passage.sentences))
            progress.show(f"{words:,} words")
    finally:
        if progress:
            progress.clear()
