"""Users' text, made safe to show."""

import html
import re

from wcwidth import wcswidth

# Controls, line separators, direction overrides, and what XML cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Return the text, with characters that would act on the display spelled as
    escapes."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def escape(text: str) -> str:
    """Return the text as HTML or XML, for an element or a quoted attribute."""
    return html.escape(printable(text))


def pad(column: list[str], *, right: bool = False) -> list[str]:
    """Return printable cells of one width on a terminal, where 字 takes two columns."""
    cells = [printable(cell) for cell in column]
    widths = [wcswidth(cell) for cell in cells]
    widest = max(widths, default=0)
    return [
        " " * (widest - width) + cell if right else cell + " " * (widest - width)
        for cell, width in zip(cells, widths, strict=True)
    ]
