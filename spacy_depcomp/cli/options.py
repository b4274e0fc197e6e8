"""Options that several commands share."""

from typing import Annotated

import typer

from ..formats.names import Format

Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The input's encoding. Detected by default."),
]
OutputFormat = Annotated[
    Format | None,
    typer.Option("--format", "-f", help="By default as -o's suffix shows, or conllu."),
]
