"""Finding a Chinese clause's connective, from `connectives.tsv` and the tree."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from spacy.symbols import ADJ, ADP, ADV, AUX, PUNCT, VERB

from .chinese_tree import CLAUSE_MARKS
from .tree import Tree, word_set

# A connective may have been cut into this many tokens.
MAX_TOKENS = 4
# These senses tie a clause to the one before it, wherever the tree hangs the word.
COORDINATING = word_set("result contrast")
# These answer a connective, so a clause that has both holds both sides.
CORRELATIVES = word_set("而 就 才 便 也 都 所以 却")


class Rule(NamedTuple):
    """A row of the data file, which describes the checks."""

    rank: int
    sense: str
    checks: frozenset[str]
    needed: frozenset[str]
    forbidden: frozenset[str]


class Connective(NamedTuple):
    """The tokens from `start` to `end`, and the sense that they give their clause."""

    start: int
    end: int
    sense: str


class Clause(NamedTuple):
    """A clause's tokens, its predicate, and the bounds of the text around it in its
    sentence."""

    start: int
    end: int
    predicate: int
    first: int
    last: int


@cache
def _rules() -> dict[str, list[Rule]]:
    rules: dict[str, list[Rule]] = {}
    text = files(__package__).joinpath("connectives.tsv").read_text("utf-8")
    rows = (line.split("\t") for line in text.splitlines() if line[0] != "#")
    for rank, (sense, connectives, *rest) in enumerate(rows):
        checks = dict(check.partition(":")[::2] for check in "".join(rest).split())
        needed, forbidden = (
            word_set(checks.get(name, "").replace(",", " "))
            for name in ("with", "unless")
        )
        for connective in connectives.split():
            rule = Rule(rank, sense, frozenset(checks), needed, forbidden)
            rules.setdefault(connective, []).append(rule)
    return rules


def find_connective(tree: Tree, clause: Clause) -> Connective | None:
    """Return the clause's connective. Of several, as in 但是如果, the one whose row
    comes first is taken, and a longer one hides those inside it."""
    found: list[tuple[int, Connective]] = []
    opening = covered = clause.start
    for start in range(clause.start, clause.end):
        if start == opening and not tree.words[start].isalnum():
            opening += 1
        if start < covered:
            continue
        for end, rule in _candidates(tree, start, clause.end):
            if _is_placed(tree, clause, rule, start, end, opening) and _fits(
                tree, clause, rule, start, end
            ):
                found.append((rule.rank, Connective(start, end, rule.sense)))
                opening, covered = end if start == opening else opening, end
                break
    return min(found)[1] if found else None


def _candidates(tree: Tree, start: int, limit: int) -> Iterator[tuple[int, Rule]]:
    """Yield the end and a rule of each connective that starts here, longest first."""
    rules = _rules()
    for end in range(min(start + MAX_TOKENS, limit), start, -1):
        for rule in rules.get("".join(tree.words[start:end]), ()):
            yield end, rule


def _is_placed(
    tree: Tree, clause: Clause, rule: Rule, start: int, end: int, opening: int
) -> bool:
    """Tell whether a connective is where its rule wants it. `opening` is the clause's
    first word that is no connective."""
    checks = rule.checks
    if (
        ("first" in checks and start != opening)
        or ("inner" in checks and start == opening)
        or ("leading" in checks and clause.end >= clause.last)
        or ("following" in checks and clause.start <= clause.first)
    ):
        return False
    if "last" in checks:
        is_last = not any(map(str.isalnum, tree.words[end : clause.end]))
        return is_last and start > opening
    if start == opening and (rule.sense in COORDINATING or end > clause.predicate):
        return True
    return start <= clause.predicate and not _is_embedded(
        tree, clause, rule, start, end, opening
    )


def _is_embedded(
    tree: Tree, clause: Clause, rule: Rule, start: int, end: int, opening: int
) -> bool:
    """Tell whether a connective belongs to a part of the clause: 他因为生病没来."""
    predicate, part = clause.predicate, end - 1
    for _ in range(start, predicate):
        head = tree.heads[part]
        if head == part or not clause.start <= head < predicate:
            break
        part = head
    if part < end or tree.labels[part] in ("nsubj", "csubj") and start == opening:
        return False
    between = tree.words[part + 1 : predicate]
    if "的" in between[:3] and tree.labels[part].startswith("acl"):
        return True
    if rule.sense in COORDINATING:
        return False
    if not (CORRELATIVES.isdisjoint(between) and CLAUSE_MARKS.isdisjoint(between)):
        return True
    if any(tree.labels[i] == "nsubj" for i in tree.children[predicate] if i > part):
        return tree.labels[part] != "nmod:tmod"
    if clause.end >= clause.last:
        return start != opening or clause.start <= clause.first
    return start != opening and rule.sense in ("cause", "purpose")


def _fits(tree: Tree, clause: Clause, rule: Rule, start: int, end: int) -> bool:
    """Tell whether the words and the tree around a connective pass its checks."""
    words, tags, checks = tree.words, tree.tags, rule.checks
    if rule.needed and rule.needed.isdisjoint(words[clause.end : clause.last]):
        return False
    if rule.forbidden:
        copulas = [
            i for i in tree.children[clause.predicate] if tree.labels[i] == "cop"
        ]
        near = {max(start - 1, clause.start), min(end, clause.end - 1), *copulas}
        if any(
            words[i] in rule.forbidden and not start <= i < end
            for i in (*near, clause.predicate)
        ):
            return False
    after = tags[end : clause.end]
    if "verb" in checks:
        rest = [tag for tag in after if tag != ADV]
        if not rest or rest[0] not in (VERB, AUX) and words[end] not in "把将给":
            return False
    if "clause" in checks:
        if tree.labels[end - 1] == "cop" or {VERB, ADJ, AUX}.isdisjoint(after):
            return False
    if "function" in checks:
        label, head = tree.labels[end - 1], tree.heads[end - 1]
        if label not in ("mark", "advmod", "cc") and not (
            label == "case" and tags[head] in (VERB, ADJ)
        ):
            return False
    return True
