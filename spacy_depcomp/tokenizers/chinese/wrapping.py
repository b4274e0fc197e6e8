"""Takes the line breaks out of hard-wrapped Chinese, which is cut in mid-word too."""

import re

from ...models.edits import Edit, EditedText, Kind
from ...models.layout import Break, line_breaks
from .rules import HAN

BETWEEN_HAN = re.compile(rf"[{HAN}]\r?\n[{HAN}]")


class Unwrapped(EditedText):
    """A text without the breaks that end full lines between two Chinese characters."""

    def __init__(self, original: str) -> None:
        is_wrapped = "\n" in original and BETWEEN_HAN.search(original)
        edits = [
            Edit(start, end, "", Kind.WRAP)
            for start, end, kind in (line_breaks(original) if is_wrapped else ())
            if kind == Break.FULL
            and BETWEEN_HAN.fullmatch(original, start - 1, end + 1)
        ]
        super().__init__(original, edits)
