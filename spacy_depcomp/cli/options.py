"""Options that several commands share."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from ..formats.names import Format

MODELS = "zh|en|zh_trf|en_trf|PATH"


class LineBreaks(str, Enum):
    auto = "auto"
    always = "always"
    never = "never"


class Scheme(str, Enum):
    ud = "ud"
    clearnlp = "clearnlp"


class WordSize(str, Enum):
    fine = "fine"
    coarse = "coarse"


Encoder = Annotated[
    Path | None,
    typer.Option(metavar="FOLDER", help="A copy of a transformer pipeline's encoder."),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The input's encoding. Detected by default."),
]
Enhanced = Annotated[
    bool,
    typer.Option("--enhanced", help="Fill CoNLL-U's DEPS with the enhanced graph."),
]
Field = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The text's key or column in JSON or a table."),
]
Files = Annotated[
    list[Path] | None,
    typer.Argument(help="Files or folders. Standard input by default."),
]
Text = Annotated[str | None, typer.Option(help="Parse this, not a file.")]
OutputFormat = Annotated[
    Format | None,
    typer.Option("--format", "-f", help="By default as -o's suffix shows, or conllu."),
]


def encoder_folder(encoder: Path | None) -> str | None:
    """Return the folder's absolute path. A mistyped one must not start a download."""
    if encoder and not encoder.is_dir():
        raise ValueError(f"--encoder: there is no folder {encoder}")
    return str(encoder.resolve()) if encoder else None
