"""Feature templates, as text and as the tables that the extractor reads.

A template is some atoms, such as "s0.tag b0.left.label span", and each combination of
their values is a feature. docs/methods.md lists the atoms.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Ints
from ..interface import TAGS
from .extractor import KIND_NAMES, MAX_ATOMS, MAX_STEPS, STEP_NAMES


def _split(text: str) -> list[str]:
    return [" ".join(part.split()) for part in text.split(",")]


_XIN = _split("""
    dep.word, head.word, D,
    dep.prev.prev.tag, dep.prev.tag, dep.tag, dep.next.tag, dep.next.next.tag,
    head.prev.prev.tag, head.prev.tag, head.tag, head.next.tag, head.next.next.tag,
    dep.word head.word, dep.word head.word D, dep.tag head.tag, dep.tag head.tag D,
    dep.tag head.tag dep.prev.tag, dep.tag head.tag dep.next.tag,
    dep.tag head.tag head.prev.tag, dep.tag head.tag head.next.tag
""")
_MCDONALD = _split("""
    head.word, dep.word, head.word dep.tag, head.tag dep.word,
    head.word head.tag dep.tag, head.tag dep.word dep.tag,
    head.tag dep.tag head.last, head.tag dep.tag dep.last,
    head.tag dep.tag head.first, head.tag dep.tag dep.first,
    head.tag dep.tag head.next.tag dep.prev.tag,
    head.tag dep.tag head.prev.tag dep.prev.tag,
    head.tag dep.tag head.next.tag dep.next.tag,
    head.tag dep.tag head.prev.tag dep.next.tag
""")
_BETWEEN = ("VERB", "NOUN", "PUNCT", "PART", "ADP", "CCONJ", "AUX")
_CHILDREN = ("s0.left", "s0.right", "b0.left", "b0.right")

TEMPLATE_SETS = {
    # Xin et al. 2009.
    "xin": _XIN,
    # Those, and after McDonald et al. 2005: mixed pairs, four tags, the tags between.
    "mcdonald": [
        *_XIN,
        *(f"{t} {joint}" for t in _MCDONALD for joint in ("direction", "span")),
        *(f"head.tag dep.tag direction between.{tag}" for tag in _BETWEEN),
    ],
    # After Zhang and Nivre 2011.
    "stack": [
        *(
            template.replace("@", place)
            for place in ("s0", "s1", "b0", "b1")
            for template in ("@.word", "@.tag", "@.word @.tag")
        ),
        *(f"{at}.{kind}" for at in _CHILDREN for kind in ("word", "tag", "label")),
        *(f"s0.tag b0.tag {child}.tag" for child in _CHILDREN),
        *(f"s0.tag b0.tag {child}.label" for child in _CHILDREN),
        *_split("""
            s0.word b0.word, s0.tag b0.tag, s0.word s0.tag b0.tag,
            s0.tag b0.word b0.tag, b0.tag b1.tag, b0.tag b1.word, b2.word, b2.tag,
            b0.tag b1.tag b2.tag, s0.tag b0.tag b1.tag, s0.tag b0.tag b1.word,
            s1.tag s0.tag b0.tag, s1.word s0.tag b0.tag, s1.tag s0.tag b0.tag b1.tag,
            s0.word span, s0.tag span, b0.word span, b0.tag span, s0.tag b0.tag span,
            s0.label, s0.label s0.tag b0.tag, s0.head.label s0.label,
            s0.tag s0.n_left, s0.tag s0.n_right, b0.tag b0.n_left,
            s0.word s0.n_right, b0.word b0.n_left,
            s0.tag s0.left.label s0.left2.label, s0.tag s0.right.label s0.right2.label,
            b0.tag b0.left.label b0.left2.label,
            s0.tag b0.tag between.VERB between.PUNCT,
            s0.tag s0.first, s0.tag s0.last, b0.tag b0.first, b0.tag b0.last,
            b1.tag b1.last, s0.tag b0.tag s0.last, s0.tag b0.tag b0.last,
            s0.tag b0.tag s0.prev.tag, s0.tag b0.tag s0.next.tag,
            s0.tag b0.tag b0.prev.tag, b0.tag b1.tag b2.tag b3.tag
        """),
    ],
}
# Yamada and Matsumoto's (position, kind, value) triples. Their SVM has a quadratic
# kernel; a linear classifier has to be given the pairs.
_WINDOW = [
    *(
        f"{at}.{kind}"
        for at in ["s2", "s1", "s0", "b0", "b1", "b2", "b3", "b4"]
        for kind in ("word", "tag")
    ),
    *(
        f"{at}.{side}.{kind}"
        for at in ("s1", "s0", "b0", "b1")
        for side in ("left", "right")
        for kind in ("word", "tag", "label")
    ),
]
TEMPLATE_SETS["window"] = [
    *_WINDOW,
    *(f"s0.tag b0.tag {triple}" for triple in _WINDOW),
    *_split("s0.word b0.word, s0.tag b0.tag span, s0.tag b0.tag b1.tag b2.tag"),
]
# With the stack's conjunctions, too, it gains two or three points on Chinese.
TEMPLATE_SETS["window"] = list(
    dict.fromkeys(TEMPLATE_SETS["window"] + TEMPLATE_SETS["stack"])
)

_PLACES = {"head": "s0", "dep": "b0"}
_COLUMNS = ("word", "tag", "first", "last")
_OF_PAIR = ("D", "span", "direction")
_OF_WORD = ("row", "label", "n_left", "n_right")


@dataclass(frozen=True)
class Templates:
    atoms: Ints
    table: Ints  # each template's atoms, padded with -1


def template_texts(templates: str | Sequence[str]) -> list[str]:
    """Return the checked templates of a named set, or of the user's own list."""
    if isinstance(templates, str) and templates not in TEMPLATE_SETS:
        raise ValueError(
            f"Unknown templates {templates!r}. Give a list of your own, or one of: "
            f"{', '.join(TEMPLATE_SETS)}."
        )
    texts = list(TEMPLATE_SETS[templates] if isinstance(templates, str) else templates)
    compile_templates(tuple(texts))
    return texts


@lru_cache
def compile_templates(texts: tuple[str, ...]) -> Templates:
    """Return the tables that the extractor reads for these templates."""
    names = list(dict.fromkeys(name for text in texts for name in text.split()))
    if len(names) > MAX_ATOMS:
        raise ValueError(f"Templates may use {MAX_ATOMS} atoms, not {len(names)}.")
    rows = [[names.index(name) for name in text.split()] for text in texts]
    table = np.full((len(rows), max(map(len, rows), default=0)), -1, dtype=np.int32)
    for padded, row in zip(table, rows, strict=True):
        padded[: len(row)] = row
    atoms = np.array([_atom(name) for name in names], dtype=np.int32)
    return Templates(atoms.reshape(len(names), 4 + MAX_STEPS), table)


def _atom(name: str) -> list[int]:
    """Return an atom's row: whether in the buffer, depth, kind, argument and path."""
    place, *path = name.split(".")
    kind, argument = path.pop() if path else "", 0
    if name in _OF_PAIR:
        place, kind = "s0", name
    elif place == "between" and kind in TAGS:
        place, kind, argument = "s0", place, TAGS.index(kind)
    elif kind in _COLUMNS:
        kind, argument = "column", _COLUMNS.index(kind)
    elif code := re.fullmatch(r"code([0-9]{1,3})", kind):
        kind, argument = "column", len(_COLUMNS) + int(code[1])
    elif kind not in _OF_WORD:
        place = ""
    start = re.fullmatch("([sb])([0-9])", _PLACES.get(place, place))
    if not start or len(path) > MAX_STEPS or not set(path) <= set(STEP_NAMES[1:]):
        raise ValueError(
            f"Cannot read {name!r} in a feature template. Examples are s0.word, "
            "b1.left.label, head.prev.tag, span and between.VERB."
        )
    steps = [STEP_NAMES.index(step) for step in path] + [0] * (MAX_STEPS - len(path))
    return [start[1] == "b", int(start[2]), KIND_NAMES.index(kind), argument, *steps]
