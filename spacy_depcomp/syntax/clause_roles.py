"""`span._.predicate`, `subject`, `parent` and `relation`, for a Doc's clauses.

Nothing is stored, so they follow every edit. spaCy cannot say whether a tree has
changed, so nothing is cached either: each answer reads only the clauses nearby.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from operator import attrgetter
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span, Token

from ..inference.clauses.spans import SPANS_KEY

# A clause may share these with another clause, whose predicate then heads them.
DEPENDENT_RELATIONS = {
    *("nsubj", "obj", "iobj", "obl", "nmod", "vocative", "dislocated", "expl"),
    *("advmod", "discourse", "mark", "cc", "case", "aux", "cop", "det"),
}
# A shared subject is sought through this many clauses, which keeps the time linear.
REACH = 20


class ClauseRoles(NamedTuple):
    clause: Span
    predicate: Token | None
    subject: Token | None
    parent: Span | None
    relation: str | None


def clause_roles(doc: Doc, clauses: Sequence[Span] | None = None) -> list[ClauseRoles]:
    """For each of `clauses`, which are in order; by default, of `doc.spans`."""
    spans = list(doc.spans.get(SPANS_KEY, ()) if clauses is None else clauses)
    tree = _ClauseTree(spans)
    return [
        ClauseRoles(
            span, tree.predicate(i), tree.subject(i), tree.parent(i), tree.relation(i)
        )
        for i, span in enumerate(spans)
    ]


def register_clause_roles() -> None:
    for name in ClauseRoles._fields[1:]:
        if not Span.has_extension(name):
            Span.set_extension(name, getter=partial(_role, name))


def _role(name: str, span: Span) -> Any:
    """None unless the span is one of its Doc's clauses."""
    tree = _ClauseTree(span.doc.spans.get(SPANS_KEY, ()))
    i = tree.index_of(span.start)
    if i is None or (tree.spans[i].start, tree.spans[i].end) != (span.start, span.end):
        return None
    return getattr(tree, name)(i)


class _ClauseTree:
    """Clauses are named by their index in `spans`."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self.spans = spans
        self._predicates: dict[int, Token | None] = {}
        self._subjects: dict[int, list[Token]] = {}

    def index_of(self, token: int) -> int | None:
        i = bisect_right(self.spans, token, key=attrgetter("start")) - 1
        return i if i >= 0 and token < self.spans[i].end else None

    def predicate(self, i: int) -> Token | None:
        if i not in self._predicates:
            self._predicates[i] = _predicate(self.spans[i])
        return self._predicates[i]

    def parent(self, i: int) -> Span | None:
        return next((self.spans[j] for j in self._governors(i)), None)

    def relation(self, i: int) -> str | None:
        predicate = self.predicate(i)
        return None if predicate is None or self.parent(i) is None else predicate.dep_

    def subject(self, i: int) -> Token | None:
        """Its own; or else that of a governing clause, if it comes first; or else that
        of the nearest earlier clause; or else that of a later governing clause."""
        predicate = self.predicate(i)
        if predicate is None:
            return None
        earlier = list(islice(self._earlier(i), REACH))
        nearby = [word for j in (i, *earlier) for word in self._subjects_in(j)]
        if (own := self._stated_subject(i, nearby)) is not None:
            return own

        def shared(clauses: Iterator[int]) -> Token | None:
            stated = (self._stated_subject(j, nearby) for j in clauses)
            nouns = (w for w in stated if w is not None and _relation(w) == "nsubj")
            return next((word for word in nouns if word != predicate), None)

        above = shared(islice(self._governors(i), REACH))
        if above is not None and above.i < predicate.i:
            return above
        before = shared(iter(earlier))
        return above if before is None else before

    def _stated_subject(self, i: int, nearby: list[Token]) -> Token | None:
        """The predicate's, or one before it in its clause that hangs from another."""
        predicate, span = self.predicate(i), self.spans[i]
        if predicate is None:
            return None
        inside = self._subjects_in(i)
        own = [word for word in (*inside, *nearby) if word.head == predicate]
        lent = [
            word
            for word in inside
            if word.i < predicate.i and not span.start <= word.head.i < span.end
        ]
        # Of a topic and a subject, the subject is the nearer.
        return min(
            own or lent,
            key=lambda word: (_relation(word) != "nsubj", abs(word.i - predicate.i)),
            default=None,
        )

    def _subjects_in(self, i: int) -> list[Token]:
        if i not in self._subjects:
            words = self.spans[i]
            self._subjects[i] = [w for w in words if _relation(w) in ("nsubj", "csubj")]
        return self._subjects[i]

    def _governors(self, i: int) -> Iterator[int]:
        """The clauses whose predicates are above this one's, so they form a tree."""
        word, seen = self.predicate(i), set()
        while word is not None and word.i not in seen:
            seen.add(word.i)
            word = word.head
            j = self.index_of(word.i)
            if j is not None and word.i not in seen and word == self.predicate(j):
                yield j

    def _earlier(self, i: int) -> Iterator[int]:
        """The clauses before this one in its sentence, nearest first."""
        for j in range(i - 1, -1, -1):
            span = self.spans[j]
            between = span.doc[span.start + 1 : self.spans[j + 1].start + 1]
            if any(token.is_sent_start for token in between):
                return
            yield j


def _predicate(clause: Span) -> Token | None:
    """Of the words with no head in the clause: the sentence's root, or else the one
    that heads most of it, shared subjects and the like coming last."""
    heads = {token.i: token.head.i for token in clause}
    top_of: dict[int, int] = {}
    for word in heads:
        path = []
        while word not in top_of:
            top_of[word] = word
            path.append(word)
            word = heads[word] if heads[word] in heads else word
        top_of.update(dict.fromkeys(path, top_of[word]))
    sizes = Counter(top_of.values())

    def rank(word: Token) -> tuple[int, ...]:
        is_word = not word.is_space and _relation(word) != "punct"
        is_clausal = _relation(word) not in DEPENDENT_RELATIONS
        return is_word, word.head == word, is_clausal, sizes[word.i], word.i

    tops = (clause.doc[i] for i in sizes)
    return max((word for word in tops if word.has_dep()), key=rank, default=None)


def _relation(token: Token) -> str:
    return token.dep_.partition(":")[0]
