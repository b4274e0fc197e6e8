"""Read a dependency grammar, and draw sentences with their trees from it.

A grammar file has three kinds of line, and an indented line continues the last:

    words Name TAG = word word          a class of words; the name `-` is no class
    table Name TAG TAG = a:b,c d:e      rows of words that make sense together
    Name = alternative | alternative    a rule; an alternative may start with `3*`

An alternative has one unlabelled head, and dependents written `label(alternative)`.
`label?(...)` is optional, and `label>other(...)` attaches to the sibling labelled
`other`. A head is a rule, a class, a listed word, `word/TAG`, or a column such as
`Name.2`, whose row is shared by the whole alternative. `Name+TAG` inflects.
A tag is UPOS, or in English XPOS, with `~UPOS` after it where that is unusual.
"""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from random import Random

from ...formats.sentence import MISSING
from . import english
from .lexicon import Lexicon
from .tree import Tree, Word, attach

LANGUAGES = ("zh", "en")
OPTIONAL_RATE = 0.4
ITEM = re.compile(r"([a-z:]+)(?:>([a-z:]+))?(\?)?\(|\)|[^\s()]+")

Row = list[list[str]]


@dataclass
class Dependent:
    label: str
    sibling: str | None
    is_optional: bool
    items: "list[str | Dependent]"


class Grammar:
    def __init__(self, lang: str, text: str) -> None:
        self.lang = lang
        self.tags: dict[str, str] = {}
        self.tables: dict[str, tuple[list[str], list[Row]]] = {}
        self.rules: dict[str, list[list[str | Dependent]]] = {}
        for line in re.sub(r"\n +", " ", text).splitlines():
            if line and not line.startswith("#"):
                left, _, right = line.partition(" = ")
                self._add(left.split(), right)

    def _add(self, left: list[str], right: str) -> None:
        if left[0] == "words":
            self.tags = dict.fromkeys(right.split(), left[2]) | self.tags
            self.tables[left[1]] = left[2:], [[right.split()]]
        elif left[0] == "table":
            rows = [[c.split(",") for c in row.split(":")] for row in right.split()]
            self.tables[left[1]] = left[2:], rows
        else:
            for alternative in right.split(" | "):
                weight, _, body = alternative.rpartition("* ")
                parsed = [_parse(body)] * int(weight or 1)
                self.rules.setdefault(left[0], []).extend(parsed)

    def draw(self, name: str, lexicon: Lexicon, rng: Random) -> Tree:
        """Return a random tree from the rule with this name."""
        tree, _ = self._expand([name], {}, lexicon, rng)
        if self.lang == "en":
            english.finish(tree)
        else:
            for word, following in zip(tree, [*tree[1:], None], strict=True):
                pair = word.form[-1] + (following.form[0] if following else "")
                word.after = " " if re.fullmatch(r"[A-Za-z.][A-Za-z\d]", pair) else ""
        return tree

    def _expand(
        self,
        items: list[str | Dependent],
        rows: dict[str, Row],
        lexicon: Lexicon,
        rng: Random,
    ) -> tuple[Tree, Word]:
        """Return the words of one alternative, and the one that heads them."""
        tree: Tree = []
        heads, found = [], []
        for item in items:
            if isinstance(item, Dependent):
                if item.is_optional and rng.random() > OPTIONAL_RATE:
                    continue
                words, top = self._expand(item.items, rows, lexicon, rng)
                found.append((item, top))
            elif item in self.rules:
                words, top = self._expand(
                    rng.choice(self.rules[item]), {}, lexicon, rng
                )
                heads.append(top)
            else:
                words = [self._word(item, rows, lexicon, rng)]
                heads.append(words[0])
            tree += words
        if len(heads) != 1:
            raise ValueError(f"an alternative needs exactly one head: {items}")
        siblings: dict[str | None, Word] = {item.label: top for item, top in found}
        for item, top in found:
            attach(top, siblings.get(item.sibling, heads[0]), item.label)
        return tree, heads[0]

    def _word(
        self, symbol: str, rows: dict[str, Row], lexicon: Lexicon, rng: Random
    ) -> Word:
        symbol, _, inflection = symbol.partition("+")
        name, _, number = symbol.partition(".")
        if "/" in symbol:
            form, _, tag = symbol.partition("/")
        elif name in self.tables:
            tags, table = self.tables[name]
            row, column = rows.setdefault(name, rng.choice(table)), int(number or 1) - 1
            form, tag = rng.choice(row[column]), tags[column]
        else:
            form, tag = symbol, self.tags[symbol]
        form = re.sub("#", lambda _: rng.choice("123456789"), form)
        if self.lang != "en":
            return lexicon.word(form, tag, MISSING)
        xpos, _, upos = (inflection or tag).partition("~")
        upos = upos or english.UPOS.get(xpos, "PUNCT")
        if inflection:
            return lexicon.word(english.inflect(form, xpos), upos, xpos, form)
        return lexicon.word(form, upos, xpos)


@cache
def load_grammar(lang: str) -> Grammar:
    path = files(__package__) / "grammars" / f"{lang}.txt"
    return Grammar(lang, path.read_text(encoding="utf-8"))


def _parse(alternative: str) -> list[str | Dependent]:
    stack: list[list[str | Dependent]] = [[]]
    for match in ITEM.finditer(alternative):
        if match[1]:
            dependent = Dependent(match[1], match[2], bool(match[3]), [])
            stack[-1].append(dependent)
            stack.append(dependent.items)
        elif match[0] == ")":
            stack.pop()
        else:
            stack[-1].append(match[0])
    if len(stack) != 1:
        raise ValueError(f"unbalanced brackets: {alternative}")
    return stack[0]
