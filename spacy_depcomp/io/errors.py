"""The error for a user's file that cannot be read."""

from collections.abc import Callable
from pathlib import Path

Warn = Callable[[str], None]


class FormatError(ValueError):
    """A fault in a file, shown as `file:line: cause`, or without the line."""

    def __init__(self, path: str | Path, line: int | None, cause: str) -> None:
        super().__init__(path, line, cause)
        self.path, self.line, self.cause = path, line, cause

    def __str__(self) -> str:
        name = "standard input" if str(self.path) == "-" else self.path
        place = f"{name}:{self.line}" if self.line else name
        return f"{place}: {self.cause}"


def describe(error: Exception) -> str:
    """Return an error as one message for the user."""
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error).strip() or type(error).__name__
