"""Bar charts as inline SVG."""

from collections.abc import Iterator

from ..visualize.text import escape
from .tables import Table, heading, show

_COLOURS = ("#3d5a80", "#e09f3e", "#5aa469")
_WIDTH = 460
_LEFT, _RIGHT, _TOP = 96, 16, 44
_ROW = 26  # as high as a row of the table beside the chart
_LONGEST_NAME = 13


def bar_chart(table: Table) -> str:
    """Return a chart with a group of bars for each row, a bar for each of its rates."""
    first_row = next(iter(table.rows.values()))
    series = [name for name, figure in first_row.items() if isinstance(figure, float)]
    bar = (_ROW - 8) // len(series)
    height = _TOP + _ROW * len(table.rows)
    parts = [*_legend(series), *_grid(height)]
    for place, (name, row) in enumerate(table.rows.items()):
        top = _TOP + place * _ROW + 4
        short = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        parts.append(
            f'<text x="{_LEFT - 8}" y="{top + _ROW // 2}" text-anchor="end">'
            f"{escape(short)}</text>"
        )
        parts += [
            f'<rect x="{_LEFT}" y="{top + i * bar}" width="{_length(row[column])}" '
            f'height="{bar - 1}" fill="{_COLOURS[i]}"><title>{escape(name)}: '
            f"{heading(column)} {show(row[column])}</title></rect>"
            for i, column in enumerate(series)
        ]
    return (
        f'<svg class="plot" role="img" aria-label="{table.title}" width="{_WIDTH}" '
        f'height="{height}" font-size="12" fill="currentColor">{"".join(parts)}</svg>'
    )


def _length(rate: float) -> float:
    return round(rate / 100 * (_WIDTH - _LEFT - _RIGHT), 1)


def _legend(series: list[str]) -> Iterator[str]:
    for i, name in enumerate(series):
        x = _LEFT + 90 * i
        yield f'<rect x="{x}" y="4" width="10" height="10" fill="{_COLOURS[i]}"/>'
        yield f'<text x="{x + 15}" y="13">{heading(name)}</text>'


def _grid(height: int) -> Iterator[str]:
    for rate in range(0, 101, 20):
        x = _LEFT + _length(rate)
        yield f'<path d="M{x},{_TOP} V{height}" stroke="#d8dee4"/>'
        yield f'<text x="{x}" y="{_TOP - 6}" text-anchor="middle">{rate}</text>'
