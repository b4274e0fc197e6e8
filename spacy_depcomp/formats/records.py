"""Records: rows of a table or lines of JSONL, each with a text among its fields."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..io.errors import FormatError
from ..io.reading import MAX_LINE_LENGTH, split_lines

TEXT_FIELD, ID_FIELD, SENTENCES_FIELD = "text", "id", "sentences"
# The field must turn up within so many lines.
LINES_SEARCHED = 100
# A record that is too long is skipped, but a line that may never end stops the reading.
MAX_SKIPPED_LENGTH = 10 * MAX_LINE_LENGTH
NAMES_SHOWN = 30

OnFault = Callable[[FormatError], None]


class Record(NamedTuple):
    text: str
    fields: str  # All of them, as a JSON object with no key "sentences".
    number: int  # From 1. Bad records count, and empty lines do not.
    id: str | None = None


def numbered_lines(
    blocks: Iterable[str], path: str | Path
) -> Iterator[tuple[int, str]]:
    return enumerate(split_lines(blocks, path, MAX_SKIPPED_LENGTH), 1)


def is_too_long(line: str) -> bool:
    return len(line) - line.endswith("\n") > MAX_LINE_LENGTH


def find_field(names: Collection[str], wanted: str) -> str | None:
    """That very name, or else the first that differs only in case and outer spaces."""
    if wanted in names:
        return wanted
    folded = wanted.strip().casefold()
    return next((name for name in names if name.strip().casefold() == folded), None)


def free_name(name: str, taken: Collection[str]) -> str:
    """The name, or if it is taken, name_2, name_3..."""
    free, count = name, 1
    while free in taken:
        count += 1
        free = f"{name}_{count}"
    return free


def no_such_field(
    path: str | Path, kind: str, wanted: str, names: Collection[str]
) -> FormatError:
    shown = [repr(re.sub(r"(?s)(.{40}).+", r"\1…", name)) for name in names]
    listed = ", ".join(islice(shown, NAMES_SHOWN)) or "none"
    more = f" and {len(shown) - NAMES_SHOWN} more" if len(shown) > NAMES_SHOWN else ""
    cause = f"there is no {kind} {wanted!r}; the {kind}s are {listed}{more}"
    return FormatError(path, None, f"{cause}; name the text's with --field")
