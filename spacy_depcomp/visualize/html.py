"""Many sentences as one web page."""

from collections.abc import Iterable, Iterator

from spacy.tokens import Doc

from .diagram import DOUBTFUL_BELOW, diagrams_of
from .drawing import FONTS, STYLE, draw
from .text import escape

_OPENING = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Dependency trees</title>
<style>
body {{ margin: 2rem; color: #1f2328; background: #ffffff; font-family: {FONTS} }}
figure {{ margin: 0 0 1.5rem; border-bottom: 1px solid #d8dee4 }}
figure div {{ overflow-x: auto }}
figcaption {{ overflow-wrap: anywhere }}
footer {{ color: #656d76; font-size: 0.85rem }}{STYLE}</style>
</head>
<body>
"""
_CLAUSES = "Shaded bands are clauses."
_PARTS = "Frames hold the independent parts of a sentence."
_DOUBTS = (
    f"Dashed arcs have a probability below {DOUBTFUL_BELOW:.0%}; point at one for it."
)


def as_html(docs: Iterable[Doc]) -> Iterator[str]:
    """Yield a self-contained page, a sentence at a time."""
    yield _OPENING
    legend = set()
    for number, diagram in enumerate(diagrams_of(docs), 1):
        way = "rtl" if diagram.right_to_left else "ltr"
        yield (
            f'<figure lang="{escape(diagram.lang)}" dir="{way}">\n'
            f"<figcaption>{escape(diagram.text)}</figcaption>\n"
            f"<div>{draw(diagram, f'sentence-{number}').markup}</div>\n</figure>\n"
        )
        if len(diagram.clauses) > 1:
            legend.add(_CLAUSES)
        if len(diagram.parts) > 1:
            legend.add(_PARTS)
        if diagram.doubts:
            legend.add(_DOUBTS)
    yield f"<footer>{' '.join(sorted(legend))}</footer>\n</body>\n</html>\n"
