"""Reading bracketed phrase-structure trees, as in the Penn treebanks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..io.characters import composed
from ..io.errors import FormatError
from ..io.reading import read_lines
from ..trees.head_rules import Converter
from ..trees.rule_table import Phrase, RuleTable, TableError
from .sentence import Sentence

TABLES = {
    name: Path(__file__).parent / "head_rules" / f"{name}.txt" for name in ("en", "zh")
}

TRACE = "-NONE-"
ESCAPES = {
    **{"-LRB-": "(", "-LSB-": "[", "-LCB-": "{", "\\/": "/"},
    **{"-RRB-": ")", "-RSB-": "]", "-RCB-": "}", "\\*": "*"},
}
ESCAPE = re.compile("|".join(map(re.escape, ESCAPES)))
TOKEN = re.compile(r"[()]|[^()\s]+", re.ASCII)
# Some parsers write a bracket that is a word just as it is: (PU ().
BARE_BRACKET = re.compile(r"(\((?:PU|PUNCT|-LRB-|-RRB-) )([()])(?=\))")
# Between trees: comments, and the headers and markup of the Penn treebanks.
NOT_A_TREE = ("#", "<", "*x*")


def read_brackets(
    path: str | Path,
    encoding: str | None = None,
    *,
    table: str | Path = "en",
    style: str = "content",
) -> Iterator[Sentence]:
    """Yield a sentence with a dependency tree for each bracketed tree that has words.

    `table` is "en", "zh" or the path of a table. The `style` says which words are
    heads: "content" words, as in UD, or "function" words.
    """
    rules = _load_table(table, style)
    lines = read_lines(path, encoding, "zh" if table == "zh" else None)
    return _read_trees(lines, path, rules)


def _load_table(table: str | Path, style: str) -> RuleTable:
    path = TABLES.get(table, table) if isinstance(table, str) else table
    if not Path(path).exists():
        raise FormatError(path, None, "no such table; give en, zh or a table's path")
    try:
        return RuleTable.parse(read_lines(path), style)
    except TableError as error:
        raise FormatError(path, error.line, error.cause) from None


@dataclass
class _Bracket:
    line: int
    label: str = ""
    form: str = ""
    has_brackets: bool = False
    children: list[Phrase] = field(default_factory=list)  # those that have words


def _read_trees(
    lines: Iterable[str], path: str | Path, rules: RuleTable
) -> Iterator[Sentence]:
    stack: list[_Bracket] = []
    tree = Converter(rules)
    for number, line in enumerate(lines, 1):
        if not stack and line.lstrip().startswith(NOT_A_TREE):
            continue
        line = BARE_BRACKET.sub(lambda m: m[1] + ("-LRB-", "-RRB-")[m[2] == ")"], line)
        for token in TOKEN.findall(line):
            if cause := _fault(stack, token):
                raise FormatError(path, number, cause)
            if token == "(":
                if stack:
                    stack[-1].has_brackets = True
                stack.append(_Bracket(number))
            elif token != ")":
                setattr(stack[-1], "form" if stack[-1].label else "label", token)
            else:
                closed = stack.pop()
                phrase = _close(closed, tree)
                if phrase and stack:
                    stack[-1].children.append(phrase)
                elif phrase:
                    yield _sentence_of(tree, closed.line)
                    tree = Converter(rules)
    if stack:
        raise FormatError(path, stack[0].line, "this tree is never closed: missing ')'")


def _fault(stack: list[_Bracket], token: str) -> str | None:
    """Return why the token cannot come next, if it cannot."""
    if not stack:
        if token == ")":
            return "a ')' that closes nothing"
        return None if token == "(" else f"{token[:40]!r} is outside any tree"
    top = stack[-1]
    if token == ")":
        is_empty = top.label and not top.form and not top.has_brackets
        return (
            f"({top.label}) needs a tag and a word, or brackets" if is_empty else None
        )
    if top.form:
        return f"expected ')' after the word {top.form[:40]!r}, not {token[:40]!r}"
    if token != "(":
        return f"the word {token[:40]!r} has no tag" if top.has_brackets else None
    if len(stack) > 1 and not top.label and (stack[-2].label or stack[-2].children):
        return (
            "a bracket with no label inside a tree; "
            f"does the tree from line {stack[0].line} lack a ')'?"
        )
    return None


def _close(bracket: _Bracket, tree: Converter) -> Phrase | None:
    """Return a bracket's word or phrase, or None if it holds nothing but traces."""
    if bracket.form and bracket.label != TRACE:
        form = ESCAPE.sub(lambda match: ESCAPES[match[0]], bracket.form)
        return tree.word(bracket.label, composed(form))
    return tree.phrase(bracket.label, bracket.children) if bracket.children else None


def _sentence_of(tree: Converter, line: int) -> Sentence:
    sentence = Sentence.from_words(
        tree.forms, upos=tree.upos, xpos=tree.tags, heads=tree.heads, labels=tree.labels
    )
    sentence.line = line
    return sentence
