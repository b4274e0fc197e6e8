"""The one place where users' files are opened as text."""

from collections.abc import Iterator
from pathlib import Path


def read_lines(
    path: str | Path, encoding: str | None = None, lang: str | None = None
) -> Iterator[str]:
    with open(path, encoding=encoding or "utf-8-sig") as file:
        yield from file
