"""Where the words and arcs of a drawing go, in pixels.

displaCy sets words a fixed distance apart, which leaves short Chinese words adrift
and lets long ones collide. Here each word gets the room that it and its arcs need.
"""

from dataclasses import dataclass
from itertools import accumulate

from wcwidth import wcwidth

from .diagram import Diagram
from .text import printable

WORD_SIZE = 18
SMALL_SIZE = 11  # of tags and labels
_WORD_GAP = 16
_FOOT_GAP = 8  # between the ends of arcs on one word


@dataclass
class Arc:
    head: int
    dependent: int
    level: int = 0
    head_x: int = 0
    dependent_x: int = 0

    @property
    def ends(self) -> tuple[int, int]:
        return min(self.head, self.dependent), max(self.head, self.dependent)


@dataclass(frozen=True)
class Layout:
    centres: list[int]
    widths: list[int]
    gaps: list[int]  # from centre to centre, and to the edges at both ends
    arcs: list[Arc]  # a root's arc has head 0, and comes straight down
    width: int


def lay_out(diagram: Diagram, in_line_with: Diagram | None = None) -> Layout:
    """Place the words and arcs. Two parses of the same words, each `in_line_with` the
    other, are spaced alike."""
    arcs = [Arc(head, word) for word, head in enumerate(diagram.heads, 1) if head >= 0]
    between_words = sorted(
        (arc for arc in arcs if arc.head), key=lambda arc: abs(arc.head - arc.dependent)
    )
    _stack(between_words, len(diagram.words))
    top = 1 + max((arc.level for arc in arcs), default=0)
    for arc in arcs:
        arc.level = arc.level or top
    feet = _spread_feet(arcs, len(diagram.words))

    widths = [
        max(_width(word, WORD_SIZE), _width(tag, SMALL_SIZE), foot)
        for word, tag, foot in zip(diagram.words, diagram.tags, feet, strict=True)
    ]
    for arc in arcs:
        if not arc.head:
            label = _label_width(diagram.labels[arc.dependent - 1])
            widths[arc.dependent - 1] = max(widths[arc.dependent - 1], label)
    gaps = [
        (left + right) // 2 + _WORD_GAP
        for left, right in zip([0, *widths], [*widths, 0], strict=True)
    ]
    for arc in between_words:
        _make_room(gaps, arc, _label_width(diagram.labels[arc.dependent - 1]))
    if in_line_with and in_line_with.words == diagram.words:
        gaps = list(map(max, gaps, lay_out(in_line_with).gaps))

    *centres, width = accumulate(gaps)
    way = 1
    if diagram.right_to_left:
        centres, way = [width - centre for centre in centres], -1
    for arc in arcs:
        arc.dependent_x = centres[arc.dependent - 1] + way * arc.dependent_x
        arc.head_x = centres[arc.head - 1] + way * arc.head_x
    return Layout(centres, widths, gaps, arcs, width)


def _stack(arcs: list[Arc], n_words: int) -> None:
    """Lift each arc above the shorter ones that it shares a gap with.

    displaCy's own `get_levels` breaks ties in hash order, which varies between runs.
    """
    heights = [0] * n_words
    for arc in arcs:
        left, right = arc.ends
        arc.level = 1 + max(heights[left:right])
        heights[left:right] = [arc.level] * (right - left)


def _spread_feet(arcs: list[Arc], n_words: int) -> list[int]:
    """Set arcs' ends side by side, about 0; return the room this takes on each word."""
    # Low arcs stand outermost on their own side, so that none crosses another.
    feet: list[list[tuple[float, Arc]]] = [[] for _ in range(n_words)]
    for arc in arcs:
        if arc.head:
            left, right = arc.ends
            feet[left - 1].append((1 / arc.level, arc))
            feet[right - 1].append((-1 / arc.level, arc))
        else:
            feet[arc.dependent - 1].append((0, arc))
    for word, own in enumerate(feet, 1):
        for place, (_, arc) in enumerate(sorted(own, key=lambda foot: foot[0])):
            x = (2 * place + 1 - len(own)) * _FOOT_GAP // 2
            if word == arc.dependent:
                arc.dependent_x = x
            else:
                arc.head_x = x
    return [len(own) * _FOOT_GAP for own in feet]


def _make_room(gaps: list[int], arc: Arc, needed: int) -> None:
    """Widen the gaps under an arc until its label fits."""
    left, right = arc.ends
    feet = (arc.dependent_x - arc.head_x) * (1 if arc.head == left else -1)
    lacking = needed - sum(gaps[left:right]) - feet
    if lacking > 0:
        for gap in range(left, right):
            gaps[gap] += lacking // (right - left) + 1


def _label_width(label: str) -> int:
    return _width(label, SMALL_SIZE) + 8


def _width(text: str, size: int) -> int:
    """Return a generous guess at a text's width, as the reader's fonts are unknown."""
    return round(size * sum(map(_ems, printable(text))))


def _ems(char: str) -> float:
    cells = wcwidth(char)
    if cells == 2 or char in "mwMW@%…—":
        return 1.0
    return 0.0 if cells == 0 else 0.75 if char.isupper() else 0.6
