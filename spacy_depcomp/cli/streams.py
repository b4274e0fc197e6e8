"""Where a command's output goes."""

import sys
from collections.abc import Generator, Iterable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from ..formats.names import Format, name_warning
from ..io.writing import naming, replacing
from .messages import Progress, report

if TYPE_CHECKING:
    from ..formats.stream.passages import Batch


def write(
    batches: Iterable["Batch"], format: Format, output: Path | None, enhanced: bool
) -> None:
    """Stream to standard output, or replace the `output` file once it is complete."""
    from ..formats.stream.outputs import render

    if is_terminal(output):
        write_bytes(render(batches, format, enhanced), output)
    else:
        with closing(_with_progress(batches)) as counted:
            write_bytes(render(counted, format, enhanced), output)


def check_name(output: Path | None, format: Format) -> None:
    """Refuse to print a binary format, and warn of a name that promises another."""
    if is_terminal(output) and format.kind in ("spacy", "xlsx"):
        raise ValueError(f"{format.kind} is a binary format: name a file with -o")
    if output and (warning := name_warning(output, format)):
        report(f"warning: {warning}")


def write_bytes(chunks: Iterable[bytes], output: Path | None) -> None:
    if output and not is_stdout(output):
        with replacing(output) as file:
            file.writelines(chunks)
        return
    for chunk in chunks:
        with naming("standard output"):
            sys.stdout.buffer.write(chunk)
            sys.stdout.buffer.flush()


def is_stdout(output: Path | None) -> bool:
    return not output or str(output) == "-"


def is_terminal(output: Path | None) -> bool:
    return is_stdout(output) and sys.stdout.isatty()


def _with_progress(batches: Iterable["Batch"]) -> Generator["Batch", None, None]:
    progress, words = None, 0
    try:
        for batch in batches:
            progress = progress or Progress()  # The clock starts with the first result.
            yield batch
            words += sum(passage.n_words for passage in batch)
            progress.show(f"{words:,} words")
    finally:
        if progress:
            progress.clear()
