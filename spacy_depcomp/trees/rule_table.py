"""The table that turns phrases into dependencies; docs/brackets.md has its syntax."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import NamedTuple

STYLES = ("content", "function")


class Phrase(NamedTuple):
    """All that the rules need to know of a constituent."""

    label: str  # such as NP-SBJ-1, or a word's tag
    word: int  # the index of its head word
    parts: tuple[str, ...] = ()  # its children's labels; a word has none


def split_label(label: str) -> list[str]:
    """Return a label's category, function tags and indices. -LRB- is not split."""
    return [label] if label.startswith("-") else re.split("[-=|]", label)


class Pattern:
    """Alternatives such as `NN*|NP-SBJ|PP<S`, the last being a PP with a child S."""

    def __init__(self, text: str = "") -> None:
        self.text = text

    def matches(self, phrase: Phrase) -> bool:
        for child in _children_wanted(self.text, phrase.label):
            if not child or any(_children_wanted(child, p) for p in phrase.parts):
                return True
        return False


@lru_cache(maxsize=1 << 16)
def _children_wanted(pattern: str, label: str) -> tuple[str, ...]:
    """Return for each alternative that fits the label, the child it asks for, or ""."""
    category, *functions = split_label(label)
    children = []
    for alternative in pattern.split("|"):
        own, _, child = alternative.partition("<")
        wanted, *wanted_functions = split_label(own)
        if fnmatchcase(category, wanted) and set(wanted_functions) <= set(functions):
            children.append(child)
    return tuple(children)


class HeadRule(NamedTuple):
    parent: Pattern
    from_right: bool
    priorities: list[Pattern]


class LabelRule(NamedTuple):
    dependent: Pattern
    parent: Pattern
    head: Pattern
    label: str


class TableError(ValueError):
    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(line, cause)
        self.line, self.cause = line, cause


@dataclass
class RuleTable:
    """The rules of one style. In each list, the first rule that applies wins."""

    style: str
    words: list[tuple[str, Pattern, set[str]]] = field(default_factory=list)
    heads: list[HeadRule] = field(default_factory=list)
    labels: list[LabelRule] = field(default_factory=list)
    upos: list[tuple[Pattern, Pattern, str]] = field(default_factory=list)
    punctuation: Pattern = field(default_factory=Pattern)
    conjunction: Pattern = field(default_factory=Pattern)

    @classmethod
    def parse(cls, lines: Iterable[str], style: str) -> "RuleTable":
        if style not in STYLES:
            raise ValueError(f"Unknown style {style!r}. Choose content or function.")
        # Rules of the other style are checked too, and then dropped.
        table, other = cls(style), cls(style)
        section, target = "", table
        for number, line in enumerate(lines, 1):
            line = line.strip()
            try:
                if header := re.fullmatch(r"\[\s*(\w+)(?:\s*:\s*(\w+))?\s*\]", line):
                    section, only = header.groups()
                    if section not in _SYNTAX or only not in (None, *STYLES):
                        raise ValueError(f"unknown section {line}; {_SECTIONS}")
                    target = table if only in (None, style) else other
                elif line and not line.startswith("#"):
                    target._add(section, line.split())
            except ValueError as error:
                raise TableError(number, str(error)) from None
        if not table.heads:
            raise TableError(None, f"there are no head rules for the {style} style")
        return table

    def _add(self, section: str, fields: list[str]) -> None:
        match section, fields:
            case "heads", [parent, "left" | "right" as side, *priorities]:
                patterns = [Pattern(priority) for priority in priorities]
                self.heads.append(HeadRule(Pattern(parent), side == "right", patterns))
            case "labels", [dependent, parent, head, label]:
                rule = Pattern(dependent), Pattern(parent), Pattern(head), label
                self.labels.append(LabelRule(*rule))
            case "words", [category, tag, *forms] if forms:
                self.words.append((category, Pattern(tag), set(map(str.lower, forms))))
            case "upos", [category, label, upos]:
                self.upos.append((Pattern(category), Pattern(label), upos))
            case "classes", ["punctuation" | "conjunction" as name, pattern]:
                setattr(self, name, Pattern(pattern))
            case "", _:
                raise ValueError(f"a rule before any section; {_SECTIONS}")
            case _:
                raise ValueError(f"a rule in [{section}] reads: {_SYNTAX[section]}")

    def category_of(self, tag: str, form: str, previous: str) -> str:
        """Return a word's category: its tag, unless [words] gives it another."""
        keys = {form.lower(), f"{previous}+{form}".lower()}
        for category, tags, forms in self.words:
            if keys & forms and tags.matches(Phrase(tag, 0)):
                return category
        return tag

    def label_of(self, dependent: Phrase, parent: Phrase, head: Phrase) -> str:
        for rule in self.labels:
            if (
                rule.dependent.matches(dependent)
                and rule.parent.matches(parent)
                and rule.head.matches(head)
            ):
                return rule.label
        return "dep"

    def upos_of(self, category: str, label: str) -> str | None:
        word, relation = Phrase(category, 0), Phrase(label, 0)
        for categories, labels, upos in self.upos:
            if categories.matches(word) and labels.matches(relation):
                return upos
        return None


_SYNTAX = {
    "classes": "punctuation|conjunction PATTERN",
    "words": "CATEGORY TAG WORD...",
    "heads": "PARENT left|right CHILD...",
    "labels": "DEPENDENT PARENT HEAD LABEL",
    "upos": "CATEGORY LABEL UPOS",
}
_SECTIONS = (
    f"the sections are {', '.join(f'[{name}]' for name in _SYNTAX)}, "
    "each also in the forms [heads: content] and [heads: function]"
)
