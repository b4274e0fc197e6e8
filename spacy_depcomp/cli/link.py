"""`depcomp link`: install the bundled pipelines under names that spaCy can load."""

import sysconfig
from pathlib import Path
from typing import Annotated

import typer

from .messages import report


def link(
    target: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Install here, and not in this Python's site-packages."
        ),
    ] = None,
) -> None:
    """Make spacy.load("zh_depcomp_sm") and the like work.

    Installs a tiny package for each bundled pipeline, offline. `pip uninstall`
    removes them.
    """
    from .linking import link_pipelines

    folder = target or Path(sysconfig.get_path("purelib"))
    try:
        names = list(link_pipelines(folder))
    except PermissionError:
        raise ValueError(
            f"{folder} cannot be written to. Use a virtual environment, or give "
            "--target a folder on Python's path, such as `python -m site --user-site`."
        ) from None
    report(f"Installed {', '.join(names)} in {folder}.")
