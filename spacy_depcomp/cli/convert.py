"""`depcomp convert`: write trees in another format."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ..formats.names import Format, Style, TreeInput, check_enhanced, format_for
from ..io.writing import check_outputs
from ..jobs.plan import files_of
from .options import Encoding, Enhanced, Files, OutputFormat
from .streams import check_name, write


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
    enhanced: Enhanced = False,
) -> None:
    """Convert treebanks, DocBins and bracketed trees to another format."""
    from ..formats.stream.inputs import is_kept_whole, read_annotated
    from ..formats.stream.passages import joined

    if output and output.endswith(("/", os.sep)):
        raise ValueError(f"{output}: convert writes one file, not a folder")
    target = Path(output) if output else None
    format = format_for(format, target, tuple(Format))
    check_enhanced(enhanced, format)
    check_name(target, format)
    sources = files_of(files or [])
    # A treebank may become CoNLL-U in place, since that holds all that it did.
    named = [
        file for file in files or [] if target and file.resolve() == target.resolve()
    ]
    is_plain = format is Format.conllu and not enhanced
    if not (named and is_plain and is_kept_whole(named[0], input, encoding)):
        check_outputs([target], [*sources, table])
    passages = [read_annotated(f, input, encoding, table, style) for f in sources]
    write(([passage] for passage in joined(passages)), format, target, enhanced)
