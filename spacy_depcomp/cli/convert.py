"""depcomp convert"""

import os
from pathlib import Path
from typing import Annotated

import typer

from ..formats.names import Format, Style, TreeInput, format_for
from ..jobs.plan import files_of
from .options import Encoding, Files, OutputFormat
from .streams import write


def convert(
    files: Files = None,
    input: Annotated[
        TreeInput | None,
        typer.Option(
            help="CoNLL-U or CoNLL-X, a DocBin, or bracketed phrase-structure trees. "
            "Guessed by default."
        ),
    ] = None,
    encoding: Encoding = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write here.")
    ] = None,
    format: OutputFormat = None,
    table: Annotated[
        str | None,
        typer.Option(metavar="en|zh|PATH", help="Head and label rules for brackets."),
    ] = None,
    style: Annotated[
        Style, typer.Option(help="Which words head the phrases of brackets.")
    ] = Style.content,
) -> None:
    """Convert treebanks, DocBins and bracketed trees to another format."""
    from ..formats.annotated import read_annotated

    if output and output.endswith(("/", os.sep)):
        raise ValueError(f"{output}: convert writes one file, not a folder")
    target = Path(output) if output else None
    passages = (
        passage
        for file in files_of(files or [], target)
        for passage in read_annotated(file, input, encoding, table, style)
    )
    write(passages, format or format_for(target, tuple(Format)), target)
