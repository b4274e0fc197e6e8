"""The subjects that a model chose for a Doc's clauses, kept in `doc.user_data`.

Each clause has one packed record, under the key that spaCy would give an extension of
its first token. So it is saved with the Doc, and moves with its sentence through
`Span.as_doc` and `Doc.from_docs`. A checksum tells if the sentence was since edited.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from struct import Struct
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from spacy.attrs import IDX, SENT_START
from spacy.tokens import Doc

from ..arrays import Bools, Floats, Ints
from .tree import COLUMNS, Tree

NAME = "depcomp_subject"
# The checksum covers the sentence, as far as this many tokens from the clause, so that
# reading a clause of a very long sentence takes constant time.
MARGIN = 200
# The clause's end, its subject, and the checked tokens' start and end, all counted
# from its first token; then the checksum and the probability.
RECORD = Struct("<4iIf")
NO_SUBJECT = -(2**31)
# The columns of a tree's table that change when a token or an arc is edited.
ARCS = slice(3)


class Choice(NamedTuple):
    """A clause, from `start` to `end`, and its subject. All are indices of tokens."""

    start: int
    end: int
    subject: int | None
    prob: float


class TokenArrays(NamedTuple):
    """What the records of some Docs are made from. Each array has a row a token."""

    arcs: Ints  # (tokens, 3): spaCy's ORTH, HEAD and DEP
    offsets: Ints  # in the Doc's characters
    starts: Bools  # of sentences


def store_subjects(
    doc: Doc, choices: Iterable[tuple[int, int, int | None, float]]
) -> None:
    """Replace the Doc's stored subjects. Call it once the tree is written.

    Each choice has the fields of a `Choice`. A subject is a token of its clause's
    sentence; None or a negative index means there is none.
    """
    rows = [(s, e, -1 if i is None else i, prob) for s, e, i, prob in choices]
    given = np.array(rows).reshape(-1, len(Choice._fields))
    table: Any = doc.to_array([*COLUMNS[ARCS], IDX, SENT_START])
    tokens = TokenArrays(table[:, ARCS].copy(), table[:, -2], table[:, -1] == 1)
    store_in_batch([doc], tokens, given[:, :3].astype(np.intp), given[:, 3])


def store_in_batch(
    docs: Sequence[Doc], tokens: TokenArrays, choices: Ints, probabilities: Floats
) -> None:
    """Do as `store_subjects` does, for Docs whose tokens are counted end to end.

    `choices` has the shape (clauses, 3): each one's start, end and subject.
    """
    for doc in docs:
        for key in list(filter(_is_ours, doc.user_data)):
            del doc.user_data[key]
    starts, ends, subjects = choices.T
    bounds = np.concatenate([[0], tokens.starts.nonzero()[0], [len(tokens.starts)]])
    sentences = bounds.searchsorted(starts, side="right")
    firsts = np.maximum(bounds[sentences - 1], starts - MARGIN)
    lasts = np.maximum(np.minimum(bounds[sentences], ends + MARGIN), ends)
    places = np.where(subjects < 0, NO_SUBJECT, subjects - starts)
    owners = np.cumsum(list(map(len, docs))).searchsorted(starts, side="right")
    offsets = tokens.offsets[starts].astype(np.intp)
    rows = np.column_stack([owners, offsets, starts, ends, places, firsts, lasts])
    for row, prob in zip(rows.tolist(), probabilities.tolist(), strict=True):
        owner, offset, start, end, place, first, last = row
        checksum = crc32(tokens.arcs[first:last].data)
        data: dict[Any, Any] = docs[owner].user_data
        data["._.", NAME, offset, None] = RECORD.pack(
            end - start, place, first - start, last - start, checksum, prob
        )


def read_subjects(tree: Tree, starts: Iterable[int] | None = None) -> list[Choice]:
    """Return the choices that still hold for a tree, in order, with tokens counted as
    in the tree. It is quicker to give the clauses' `starts`, if they are known."""
    data: dict[Any, Any] = tree.doc.user_data
    offsets, arcs, choices = tree.offsets, None, []
    for start in range(len(offsets)) if starts is None else starts:
        record = data.get(("._.", NAME, offsets[start], None))
        if record is None:
            continue
        arcs = tree.table[:, ARCS].copy() if arcs is None else arcs
        length, place, first, last, checksum, prob = RECORD.unpack(record)
        subject = None if place == NO_SUBJECT else start + place
        if (
            start + first >= 0
            and crc32(arcs[start + first : start + last]) == checksum
            and (subject is None or 0 <= subject < len(offsets))
        ):
            choices.append(Choice(start, start + length, subject, prob))
    return choices


@contextmanager
def keeping_subjects(doc: Doc) -> Iterator[None]:
    """Carry the stored subjects over a merging of tokens that keeps the clauses."""
    tree = Tree(doc)
    choices, before = read_subjects(tree), tree.offsets
    yield
    if not choices:
        return
    after = doc.to_array(IDX).tolist()
    moved = []
    for start, end, subject, prob in choices:
        start = bisect_left(after, before[start])
        end = bisect_right(after, before[end - 1])
        if subject is not None:
            subject = bisect_right(after, before[subject]) - 1
        if start < end:
            moved.append(Choice(start, end, subject, prob))
    store_subjects(doc, moved)


def _is_ours(key: object) -> bool:
    return isinstance(key, tuple) and key[:2] == ("._.", NAME)
