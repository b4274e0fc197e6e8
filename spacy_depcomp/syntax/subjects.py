"""The subjects that a model chose for a Doc's clauses, kept in `doc.user_data`.

Each clause has one packed record, under the key that spaCy would give an extension of
its first token. So it is saved with the Doc, and moves with its sentence through
`Span.as_doc` and `Doc.from_docs`. A checksum tells if the sentence was since edited.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from struct import Struct
from typing import Any, NamedTuple
from zlib import crc32

from spacy.attrs import IDX, SENT_START
from spacy.tokens import Doc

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


def store_subjects(
    doc: Doc, choices: Iterable[tuple[int, int, int | None, float]]
) -> None:
    """Replace the Doc's stored subjects. Call it once the tree is written.

    Each choice has the fields of a `Choice`, so the rows of arrays will do. A subject
    is a token of its clause's sentence; None or a negative index means there is none.
    """
    data: dict[Any, Any] = doc.user_data
    for key in [key for key in data if _is_ours(key)]:
        del data[key]
    table: Any = doc.to_array([*COLUMNS[ARCS], IDX, SENT_START])
    arcs, offsets = table[:, ARCS].copy(), table[:, -2].tolist()
    bounds = [0, *(table[:, -1] == 1).nonzero()[0].tolist(), len(doc)]
    for start, end, subject, prob in choices:
        sentence = bisect_right(bounds, start)
        first = max(bounds[sentence - 1], start - MARGIN)
        last = max(min(bounds[sentence], end + MARGIN), end)
        place = NO_SUBJECT if subject is None or subject < 0 else subject - start
        checked = first - start, last - start, crc32(arcs[first:last])
        record = RECORD.pack(end - start, place, *checked, prob)
        data["._.", NAME, offsets[start], None] = record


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
