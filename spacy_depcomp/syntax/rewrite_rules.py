"""Reads a table of rules that rewrite trees. `clearnlp_rules.txt` explains its form."""

import re
from collections.abc import Iterable

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id

from ..arrays import Ints
from ..kernels.spelling import KeyIndex
from .rewriting import Code, Direction, Move, Rule, Step, rewrite

# What a test may ask of a word. All but the last are the columns of its codes.
LABEL, LEMMA, POS, TAG, SIDE = range(5)
ITEM = re.compile(r'(-(?![LR]RB-))?(?:"([^"]*)"|([^\s\]]+))')
TEST = re.compile(r'\[(?:"[^"]*"|[^\]"])*\]')
STEP = re.compile(rf"(\w+)({TEST.pattern})?")
PATH = re.compile(rf"(!?)((?:\w+(?:{TEST.pattern})?\.?)+)")
RULE = re.compile(
    rf"(?P<test>{TEST.pattern})(?P<paths>.*)->\s*(?P<label>[\w:]+)??\s*"
    r"(?:under (?P<target>.+)|(?P<move>above|instead of) (?P<demoted>[\w:]+))?"
)
MOVES = {None: Move.STAY, "above": Move.ABOVE, "instead of": Move.INSTEAD}
# KeyIndex reads a key's top bits, which are all 0 in the keys of spaCy's symbols.
SPREAD = np.uint64(0x9E3779B97F4A7C15)

Item = tuple[int, str]  # such as (LEMMA, "be")


class RewriteRules:
    """The rules of a table, and a code for each label, lemma and tag that it names.

    `labels` are all that a word may have: before, between or after the stages.
    """

    def __init__(self, text: str, labels: Iterable[str]) -> None:
        self.labels = list(dict.fromkeys(labels))
        stages = _stages(text)
        lines = "\n".join(line for stage in stages for line in stage)
        named = {item for test in TEST.findall(lines) for item, _ in _items(test)}
        self._items: list[Item] = [
            *[(SIDE, "before"), (SIDE, "after")],
            *[(LABEL, label) for label in self.labels],
            *[(column, "") for column in (LEMMA, POS, TAG)],  # for all that is unnamed
            *sorted(item for item in named if LEMMA <= item[0] <= TAG),
        ]
        self._codes = {item: code for code, item in enumerate(self._items)}
        self._stages = [self._by_label([*map(self._rule, stage)]) for stage in stages]

        self.first_label = self._codes[LABEL, self.labels[0]]
        self._unnamed = np.array(
            [Code.NONE, *(self._codes[column, ""] for column in (LEMMA, POS, TAG))],
            dtype=np.intc,
        )
        keys = np.array([_key(*item) for item in self._items], dtype=np.uint64)
        keys = keys * SPREAD + np.array([kind for kind, _ in self._items], np.uint64)
        self._order, self._index = keys.argsort().astype("i"), KeyIndex(np.sort(keys))

    def encode(self, table: Ints) -> Ints:
        """Return the codes for spaCy's DEP, LEMMA, POS and TAG, of shape (words, 4).

        A label that is not among `labels` gets -1, and any other gets its place there
        plus `first_label`.
        """
        places = self._index.find(table * SPREAD + np.arange(4, dtype=np.uint64))
        return np.where(places < 0, self._unnamed, self._order.take(places))

    def apply(self, heads: Ints, codes: Ints) -> Ints:
        """Rewrite `heads` and `codes` in place, and return each arc's source."""
        return rewrite(self._stages, heads, codes, self._codes[LABEL, "dep"])

    def _by_label(self, rules: list[Rule]) -> list[tuple[Rule, ...]]:
        """Return, for each code up to the last label's, the rules that accept it."""
        end = self._codes[LABEL, self.labels[-1]] + 1
        return [tuple(r for r in rules if r.accepted[code]) for code in range(end)]

    def _rule(self, line: str) -> Rule:
        if not (parts := RULE.fullmatch(line)):
            raise ValueError(f"This is not a rule: {line}")
        paths = [(no, self._path(path)) for no, path in PATH.findall(parts["paths"])]
        label, demoted = (
            self._code((LABEL, name)) if name else Code.NONE
            for name in (parts["label"], parts["demoted"])
        )
        return Rule(
            self._accepted(parts["test"]),
            tuple(path for is_forbidden, path in paths if not is_forbidden),
            tuple(path for is_forbidden, path in paths if is_forbidden),
            label,
            Move.UNDER if parts["target"] else MOVES[parts["move"]],
            self._path(parts["target"] or ""),
            demoted,
        )

    def _path(self, text: str) -> Step | None:
        path = None
        for direction, test in reversed(STEP.findall(text)):
            path = Step(Direction[direction.upper()], self._accepted(test), path)
        return path

    def _accepted(self, test: str) -> bytes:
        """Return a 1 for each code that passes the test, and a 0 for the others."""
        items = _items(test)
        kinds = {kind for (kind, _), is_wanted in items if is_wanted}
        accepted = bytearray(kind not in kinds for kind, _ in self._items)
        for item, is_wanted in items:
            accepted[self._code(item)] = is_wanted
        return bytes(accepted)

    def _code(self, item: Item) -> int:
        if item not in self._codes:
            raise ValueError(f"A rule names the unknown label {item[1]!r}.")
        return self._codes[item]


def _stages(text: str) -> list[list[str]]:
    """Return the lines of each stage's rules, with each $name written out."""
    stages: list[list[str]] = []
    lists: dict[str, str] = {}
    # A line that is indented goes on from the one above.
    for line in re.sub(r"\n +", " ", re.sub(r"(?m)(^| +)# .*|^#$", "", text)).split(
        "\n"
    ):
        line = re.sub(r"\$([a-z_]+)\b(?! =)", lambda name: lists[name[1]], line).strip()
        if line.startswith("=="):
            stages.append([])
        elif line.startswith("$"):
            name, _, lists[name] = line[1:].partition(" = ")
        elif line:
            stages[-1].append(line)
    return stages


def _items(test: str) -> list[tuple[Item, bool]]:
    """Return what a test in brackets names, and whether a word may have each."""
    items = []
    for minus, lemmas, name in ITEM.findall(test[1:-1]):
        named = [(LEMMA, lemma) for lemma in lemmas.split()] or [(_kind(name), name)]
        items += [(item, not minus) for item in named]
    return items


def _kind(name: str) -> int:
    if name in ("before", "after"):
        return SIDE
    if name == "ROOT" or name.islower():
        return LABEL
    return POS if name in POS_IDS else TAG


def _key(kind: int, name: str) -> int:
    """Return the number by which spaCy knows a label, a lemma or a tag."""
    return POS_IDS[name] if kind == POS else get_string_id(name)
