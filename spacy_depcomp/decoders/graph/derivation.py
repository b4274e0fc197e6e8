"""How Eisner's algorithm builds its best tree."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from ..arcs import ArcScores
from .eisner import Eisner
from .matrix import one_sentence
from .siblings import SiblingScores


class Span(NamedTuple):
    """The words from `head` to `end`, which may lie to the left or to the right.

    An incomplete span adds the arc from `head` to `end`. A complete one has all that
    `head` dominates on that side, as far as `end`.
    """

    head: int
    end: int
    complete: bool


def eisner_spans(scores: ArrayLike | ArcScores) -> list[Span]:
    """Return the best derivation's spans of several words, each after its parts.

    >>> for span in eisner_spans([[0, 1, 9], [0, 0, 2], [0, 8, 0]]):
    ...     print(tuple(span))
    (2, 1, False)
    (2, 1, True)
    (0, 2, False)
    (0, 2, True)
    """
    arcs = one_sentence(scores)
    siblings = arcs.siblings if isinstance(arcs, SiblingScores) else None
    spans = Eisner().derivation(arcs.data, arcs.lengths, siblings)
    spans.sort(key=lambda span: (abs(span[0] - span[1]), span[2], min(span[:2])))
    if words := int(arcs.lengths[0]):
        dependents = {end for _, end, complete in spans if not complete}
        (root,) = set(range(1, words + 1)) - dependents
        spans += [(0, root, False), (0, words, True)]
    return [Span(*span) for span in spans]
