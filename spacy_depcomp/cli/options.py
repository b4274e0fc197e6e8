"""Options that several commands share."""

from typing import Annotated

import typer

Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The input's encoding. Detected by default."),
]
