"""One sentence as an <svg> element, from displaCy's templates and with its classes."""

from collections.abc import Iterator
from dataclasses import dataclass

from spacy.displacy.render import DependencyRenderer
from spacy.displacy.templates import TPL_DEP_ARCS, TPL_DEP_SVG, TPL_DEP_WORDS

from .diagram import Diagram
from .layout import SMALL_SIZE, WORD_SIZE, Arc, Layout, lay_out
from .text import escape

# Latin fonts come first, as CJK ones misplace the accents of European languages.
FONTS = (
    "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', "
    "'PingFang SC', 'Microsoft YaHei', 'Noto Sans CJK SC', sans-serif"
)
# For the page or the outer SVG that holds the drawings.
STYLE = f"""
.displacy {{ font-size: {SMALL_SIZE / 0.8}px }}
.displacy-word {{ font-size: {WORD_SIZE}px }}
.displacy-tag {{ font-size: {SMALL_SIZE}px; fill: #656d76 }}
.displacy-label {{ letter-spacing: 0 }}
.displacy-arrow, .depcomp-root {{ color: #3d5a80 }}
.depcomp-doubtful g {{ color: #c2570c }}
.depcomp-doubtful path {{ stroke-dasharray: 4 3 }}
.depcomp-wrong g {{ color: #d1242f }}
.depcomp-wrong path {{ stroke-width: 2.25px }}
"""
_MARGIN = 14
_LEVEL_HEIGHT = 22
_CORNER = 6
_TEXT_HEIGHT = 52
_CLAUSE_COLOURS = ("#e3eefb", "#e6f4e4")
# displaCy hangs a label between two arcs; resting on its own, it is never in doubt.
_TPL_ARC = TPL_DEP_ARCS.replace('dy="1.25em"', 'dy="-0.3em"')
# The indentation after a word would count as a space, and push it off centre.
_TPL_WORD = TPL_DEP_WORDS.replace("\n    ", "")
_DISPLACY = DependencyRenderer({"compact": True, "arrow_width": 6})


@dataclass(frozen=True)
class Drawing:
    markup: str
    width: int
    height: int


def draw(diagram: Diagram, name: str, in_line_with: Diagram | None = None) -> Drawing:
    """Draw a sentence. No other drawing in the same document may share its name."""
    layout = lay_out(diagram, in_line_with)
    levels = max((arc.level for arc in layout.arcs), default=0)
    floor = _MARGIN + levels * _LEVEL_HEIGHT  # where arcs end and words begin
    height = floor + _TEXT_HEIGHT + _MARGIN
    words = (
        _TPL_WORD.format(text=escape(word), tag=escape(tag), x=x, y=floor + 24)
        for word, tag, x in zip(
            diagram.words, diagram.tags, layout.centres, strict=True
        )
    )
    arcs = (_arc(diagram, arc, floor, name) for arc in layout.arcs)
    markup = TPL_DEP_SVG.format(
        id=name,
        content="".join([*_levels(diagram, layout, floor), *words, *arcs]),
        width=layout.width,
        height=height,
        lang=escape(diagram.lang),
        dir="ltr",  # the layout has mirrored what runs from right to left
        color="#1f2328",
        bg="#ffffff",
        font=FONTS,
    )
    return Drawing(markup.strip(), layout.width, height)


def _levels(diagram: Diagram, layout: Layout, floor: int) -> Iterator[str]:
    """Yield a band behind each clause and a frame round each part, unless the sentence
    is just one."""
    if list(diagram.clauses) != [(1, len(diagram.words))]:
        for number, ends in enumerate(diagram.clauses):
            box = _box(layout, ends, floor, padding=0)
            colour = _CLAUSE_COLOURS[number % 2]
            yield f'\n<rect class="depcomp-clause" {box} fill="{colour}"/>'
    for ends in diagram.parts if len(diagram.parts) > 1 else ():
        box = _box(layout, ends, floor, padding=2)
        yield f'\n<rect class="depcomp-part" {box} fill="none" stroke="#3d5a80"/>'


def _box(layout: Layout, ends: tuple[int, int], floor: int, padding: int) -> str:
    """Return the attributes of a rectangle round a run of words and their tags."""
    edges = [
        layout.centres[word - 1] + side * (layout.widths[word - 1] // 2 + 5 + padding)
        for word in ends
        for side in (-1, 1)
    ]
    return (
        f'x="{min(edges)}" y="{floor + 4 - padding}" rx="{6 + padding}" '
        f'width="{max(edges) - min(edges)}" height="{_TEXT_HEIGHT - 2 + 2 * padding}"'
    )


def _arc(diagram: Diagram, arc: Arc, floor: int, name: str) -> str:
    word = arc.dependent
    label = escape(diagram.labels[word - 1])
    top = floor - arc.level * _LEVEL_HEIGHT
    x = arc.dependent_x
    arrowhead = _DISPLACY.get_arrowhead("left", x, floor, x)
    if arc.head:
        markup = _TPL_ARC.format(
            id=name,
            i=word,
            arc=_path(min(arc.head_x, x), max(arc.head_x, x), floor, top),
            head=arrowhead,
            label=label,
            label_side="left",
            stroke=1.25,
        )
    else:  # displaCy has no arrow for a root
        markup = _root(x, floor, top, arrowhead, label)
    if word in diagram.errors:
        return f'<g class="depcomp-wrong">{markup}</g>'
    if word in diagram.doubts:
        hint = f"<title>head probability {diagram.doubts[word]:.0%}</title>"
        return f'<g class="depcomp-doubtful">{hint}{markup}</g>'
    return markup


def _path(left: int, right: int, floor: int, top: int) -> str:
    """Return an arc's outline, always from the left so that its label is upright."""
    return (
        f"M{left},{floor} V{top + _CORNER} Q{left},{top} {left + _CORNER},{top} "
        f"H{right - _CORNER} Q{right},{top} {right},{top + _CORNER} V{floor}"
    )


def _root(x: int, floor: int, top: int, arrowhead: str, label: str) -> str:
    return f"""
<g class="depcomp-root" fill="currentColor" font-size="{SMALL_SIZE}">
    <text x="{x}" y="{top + 2}" text-anchor="middle">{label}</text>
    <path d="M{x},{top + 6} V{floor}" stroke="currentColor" stroke-width="1.25"/>
    <path d="{arrowhead}"/>
</g>
"""
