"""Finding a Chinese clause's connective, from `connectives.tsv` and the tree."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

from spacy.symbols import ADJ, ADV, AUX, VERB

from .chinese_tree import CLAUSE_MARKS
from .tree import Tree, word_set

# A connective may have been cut into this many tokens.
MAX_TOKENS = 4
# These senses tie a clause to the one before it, wherever the tree hangs the word.
COORDINATING = word_set("result contrast")
# These end what a connective governs, so a clause that has both holds both sides.
ANSWERS = word_set("就 才 便 也 都 所以 却") | CLAUSE_MARKS


class Rule(NamedTuple):
    """A row of the data file, which describes the checks."""

    rank: int
    sense: str
    checks: frozenset[str]
    answers: frozenset[str]
    not_beside: frozenset[str]
    not_verb: frozenset[str]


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
    """Return the rows of each connective."""
    rules: dict[str, list[Rule]] = {}
    text = files(__package__).joinpath("connectives.tsv").read_text("utf-8")
    rows = (line.split("\t") for line in text.splitlines() if line[0] != "#")
    for rank, (sense, connectives, *rest) in enumerate(rows):
        checks = dict(check.partition(":")[::2] for check in "".join(rest).split())
        lists = (
            frozenset(checks[name].split(",") if name in checks else ())
            for name in ("answer", "not_beside", "not_verb")
        )
        rule = Rule(rank, sense, frozenset(checks), *lists)
        for connective in connectives.split():
            rules.setdefault(connective, []).append(rule)
    return rules


def find_connective(tree: Tree, clause: Clause) -> Connective | None:
    """Return the clause's connective.

    A sentence that was left as one clause has no other to be tied to, so it gives the
    connective between its own stretches, as in 有空的时候，我常去爬山.
    """
    found = _best_connective(tree, clause)
    if found is None and (clause.start, clause.end) == (clause.first, clause.last):
        tokens = range(clause.start, clause.end - 1)
        cuts = (i + 1 for i in tokens if tree.words[i] in CLAUSE_MARKS)
        for start, end in pairwise([clause.start, *cuts, clause.end]):
            verbs = [i for i in range(start, end) if tree.tags[i] in (VERB, ADJ)]
            stretch = Clause(
                start, end, [*verbs, end - 1][0], clause.first, clause.last
            )
            found = (
                _best_connective(tree, stretch) if stretch[:2] != clause[:2] else None
            )
            # The other senses may be those of a noun phrase: 由于大雾, 三天后.
            if found and (verbs or found.sense in ("condition", "concession")):
                return found
        return None
    return found


def _best_connective(tree: Tree, clause: Clause) -> Connective | None:
    """Of several connectives, as in 但是如果, return the one whose row comes first. A
    longer one hides those inside it."""
    found: list[tuple[int, Connective]] = []
    opening = covered = clause.start
    for start in range(clause.start, clause.end):
        if start == opening and _is_filler(tree, start):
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


def _is_filler(tree: Tree, i: int) -> bool:
    return tree.labels[i] == "discourse" or not tree.words[i].isalnum()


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
    if rule.sense == "cause" and "而" in tree.words[end:predicate]:
        return True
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
    if not ANSWERS.isdisjoint(between):
        return True
    if any(tree.labels[i] == "nsubj" for i in tree.children[predicate] if i > part):
        return tree.labels[part] != "nmod:tmod"
    if clause.end >= clause.last:
        return start != opening or clause.start <= clause.first
    return start != opening and rule.sense in ("cause", "purpose")


def _fits(tree: Tree, clause: Clause, rule: Rule, start: int, end: int) -> bool:
    """Tell whether the words and the tree around a connective pass its checks."""
    words, tags, checks = tree.words, tree.tags, rule.checks
    if rule.answers and rule.answers.isdisjoint(words[clause.end : clause.last]):
        return False
    beside = words[max(start - 1, clause.start) : start] + words[end : clause.end][:1]
    copula = tree.roles(clause.predicate).get("cop", clause.predicate)
    if not rule.not_beside.isdisjoint(beside):
        return False
    if not rule.not_verb.isdisjoint((words[clause.predicate], words[copula])):
        return False
    after = tags[end : clause.end]
    if "verb" in checks:
        rest = [tag for tag in after if tag != ADV]
        if not rest or rest[0] not in (VERB, AUX) and words[end] not in "把将给":
            return False
    if "clause" in checks and {VERB, ADJ, AUX}.isdisjoint(after):
        return False
    if "function" in checks:
        label, head = tree.labels[end - 1], tree.heads[end - 1]
        if label not in ("mark", "advmod", "cc") and not (
            label == "case" and tags[head] in (VERB, ADJ)
        ):
            return False
    return True
