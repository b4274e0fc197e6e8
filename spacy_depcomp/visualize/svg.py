"""Many sentences as one SVG image."""

from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile

from spacy.tokens import Doc

from .diagram import diagrams_of
from .drawing import STYLE, draw

_CHUNK = 1 << 20


def as_svg(docs: Iterable[Doc]) -> Iterator[str]:
    """Yield, bit by bit, an image that has the sentences one below another."""
    width = height = 0
    # An image begins with its size, so a long one waits on disk, not in memory.
    with SpooledTemporaryFile(_CHUNK, "w+", encoding="utf-8") as body:
        for number, diagram in enumerate(diagrams_of(docs), 1):
            drawing = draw(diagram, f"sentence-{number}")
            body.write(f'<g transform="translate(0 {height})">{drawing.markup}</g>\n')
            width = max(width, drawing.width)
            height += drawing.height
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
            f'height="{height}" viewBox="0 0 {width} {height}">\n'
            f"<style>{STYLE}</style>\n"
            '<rect width="100%" height="100%" fill="#ffffff"/>\n'
        )
        body.seek(0)
        yield from iter(lambda: body.read(_CHUNK), "")
    yield "</svg>\n"
