"""What each clause of a Doc says, and what it is to the others: `span._.predicate`,
`subject`, `subject_prob`, `parent`, `relation`, `connective` and `sense`.

They are read from the tree when asked for, so they follow every edit. spaCy cannot say
whether a tree has changed, so nothing is cached: an answer reads the tokens nearby.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from functools import cache, partial
from operator import attrgetter
from typing import Any, NamedTuple

from spacy.attrs import SENT_START
from spacy.tokens import Doc, Span, Token

from ..inference.clauses.spans import SPANS_KEY
from .chinese_frames import ChineseFrames, clause_top
from .connectives import Clause, find_connective
from .subjects import MARGIN
from .tree import Tree

START = attrgetter("start")


class ClauseRoles(NamedTuple):
    """A clause, and the values of its extensions."""

    clause: Span
    predicate: Token | None
    subject: Token | None
    parent: Span | None
    relation: str | None
    connective: Span | None = None
    sense: str | None = None
    subject_prob: float | None = None


def clause_roles(doc: Doc, clauses: Sequence[Span] | None = None) -> list[ClauseRoles]:
    """Return the roles of each clause in `doc.spans["clauses"]`, or in `clauses`, which
    must be in order. This is quicker than the extensions, and does not need them."""
    spans = list(doc.spans.get(SPANS_KEY, ()) if clauses is None else clauses)
    if not spans:
        return []
    tree = Tree(doc)
    frames = ChineseFrames(tree, [(span.start, span.end) for span in spans])
    clause_at = {top: i for i, top in enumerate(frames.tops) if top is not None}
    above: dict[int, int | None] = {}
    head_of = tree.heads.__getitem__
    found = []
    for i, (span, top) in enumerate(zip(spans, frames.tops, strict=True)):
        j = None if top is None else _parent(top, head_of, clause_at.get, above)
        roles = _own_roles(frames, i, span)
        if top is not None and j is not None:
            roles = roles._replace(parent=spans[j], relation=doc[top].dep_)
        found.append(roles)
    return found


def register_clause_roles() -> None:
    """Register each role as an extension of Span, unless its name is taken."""
    for name in ClauseRoles._fields[1:]:
        if not Span.has_extension(name):
            Span.set_extension(name, getter=partial(_role, name))


def _role(name: str, span: Span) -> Any:
    """Return one role of a span, or None unless it is one of its Doc's clauses."""
    spans = span.doc.spans.get(SPANS_KEY, ())
    i = _clause_with(spans, span.start)
    if i is None or (spans[i].start, spans[i].end) != (span.start, span.end):
        return None
    if name in ("parent", "relation"):
        parent, relation = _link(spans, i)
        return parent if name == "parent" else relation
    window = _surroundings(span)
    first = bisect_left(spans, window.start, key=START)
    nearby = (spans[j] for j in range(first, bisect_left(spans, window.end, key=START)))
    bounds = [
        (clause.start - window.start, min(clause.end, window.end) - window.start)
        for clause in nearby
    ]
    frames = ChineseFrames(Tree(window), bounds)
    return getattr(_own_roles(frames, i - first, span), name)


def _own_roles(frames: ChineseFrames, i: int, span: Span) -> ClauseRoles:
    """Return a clause's roles, without its parent and relation."""
    tree, predicate = frames.tree, frames.mains[i]
    if predicate is None:
        return ClauseRoles(span, None, None, None, None)
    doc, shift = tree.doc, tree.start
    subject, choice = frames.clause_subject(i), frames.choices[i]
    start, end = frames.clauses[i]
    first, last = tree.sentence(start)
    around = max(first, start - MARGIN), min(last, end + MARGIN)
    found = find_connective(frames.tree, Clause(start, end, predicate, *around))
    return ClauseRoles(
        span,
        doc[shift + predicate],
        None if subject is None else doc[shift + subject],
        parent=None,
        relation=None,
        connective=found and doc[shift + found.start : shift + found.end],
        sense=found and found.sense,
        subject_prob=choice and choice.prob,
    )


def _surroundings(clause: Span) -> Span:
    """Return the clause's sentence, as far as MARGIN tokens on each side."""
    doc, first = clause.doc, max(clause.start - MARGIN, 0)
    window = doc[first : clause.end + MARGIN]
    flags = window.to_array([SENT_START]).ravel()  # type: ignore[attr-defined]
    starts = (first + (flags == 1).nonzero()[0]).tolist()
    start = max((i for i in starts if i <= clause.start), default=first)
    return doc[start : min((i for i in starts if i >= clause.end), default=window.end)]


def _link(spans: Any, i: int) -> tuple[Span | None, str | None]:
    """Return a clause's parent and relation, reading only the clauses above it."""
    doc = spans[i].doc

    @cache
    def top_of(j: int) -> int | None:
        top = clause_top(Tree(spans[j]), 0, len(spans[j]))
        return None if top is None else spans[j].start + top

    def clause_at(word: int) -> int | None:
        j = _clause_with(spans, word)
        return j if j is not None and top_of(j) == word else None

    top = top_of(i)
    j = None if top is None else _parent(top, lambda w: doc[w].head.i, clause_at, {})
    return (None, None) if j is None else (spans[j], doc[top].dep_)


def _parent(
    top: int,
    head_of: Callable[[int], int],
    clause_at: Callable[[int], int | None],
    above: dict[int, int | None],
) -> int | None:
    """Return the nearest clause whose top word is above this one, so that the clauses
    form a tree. `above` keeps the answer for each word that was passed."""
    word, path, found = top, [], None
    while word not in above:
        above[word] = None  # which also ends the climb at a root
        path.append(word)
        word = head_of(word)
        if word not in (path[-1], top) and (found := clause_at(word)) is not None:
            break
    else:
        found = above[word]
    above.update(dict.fromkeys(path, found))
    return found


def _clause_with(spans: Any, token: int) -> int | None:
    """Return the index of the clause that holds a token."""
    i = bisect_right(spans, token, key=START) - 1
    return i if i >= 0 and token < spans[i].end else None
