"""The k best trees from any exact decoder, by Lawler's partitioning (1972).

Once the best tree of a set is known, the set's other trees fall into n disjoint
parts, by the first word whose head differs. A part is the same matrix with some arcs
forbidden, so the decoder finds its best tree too. A part is decoded only when an
upper bound on its score reaches the front of the queue, which most never do.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ..arcs import ArcScores
from .batch import NoTreeError
from .matrix import fix_heads, square

if TYPE_CHECKING:
    from .decoder import GraphDecoder

ScoredTree = tuple[Ints, float]


class Part(NamedTuple):
    """The trees that have the first `fixed` of `heads`, and no `banned` arc."""

    heads: Ints
    fixed: int
    banned: tuple[int, ...]  # heads that the first free word may not take
    solved: bool  # whether `heads` is this part's best tree, or only its parent's


def best_trees(
    decoder: GraphDecoder,
    arcs: ArcScores,
    k: int,
    solve: Callable[[ArcScores], Ints],
) -> list[ScoredTree]:
    """Return up to k best trees of one sentence, as (heads, score).

    `solve` returns the best tree under some scores, or raises `NoTreeError`.
    """
    if not isinstance(k, Integral) or k < 1:
        raise ValueError(f"k must be a whole number, at least 1, not {k!r}.")
    if k > 1 and not decoder.exact:
        raise ValueError(
            f"Decoder {decoder.name!r} is not exact, so it cannot rank trees. "
            "Use 'eisner' or 'mst' for the k best."
        )
    heads = solve(arcs)
    order = count()  # settles ties, as parts do not compare
    queue = [(-decoder.score(arcs, heads)[0], next(order), Part(heads, 0, (), True))]
    trees: list[ScoredTree] = []
    while queue and len(trees) < k:
        cost, _, part = heapq.heappop(queue)
        if not part.solved:
            try:
                heads = solve(replace(arcs, data=_scores_in(part, arcs).ravel()))
            except NoTreeError:
                continue
            part = part._replace(heads=heads, solved=True)
            heapq.heappush(queue, (-decoder.score(arcs, heads)[0], next(order), part))
            continue
        trees.append((part.heads, -cost))
        if len(trees) == k:
            break
        bounds = _upper_bounds(part, arcs)
        for fixed in range(part.fixed, len(part.heads)):
            if bounds[fixed] > -np.inf:
                # Arc scores alone do not bound a second-order score.
                least = cost if decoder.second_order else max(cost, -bounds[fixed])
                banned = part.banned if fixed == part.fixed else ()
                child = Part(part.heads, fixed, (*banned, part.heads[fixed]), False)
                heapq.heappush(queue, (least, next(order), child))
    return trees


def _scores_in(part: Part, arcs: ArcScores) -> Floats:
    """Return the sentence's matrix, with each arc that the part rules out at -inf."""
    matrix = fix_heads(square(arcs), part.heads[: part.fixed])
    if part.banned:
        matrix[part.banned, part.fixed + 1] = -np.inf
    return matrix


def _upper_bounds(part: Part, arcs: ArcScores) -> list[float]:
    """Return for each word a bound on the trees that first differ from `part` there.

    The words before keep their heads, the word takes its best other head, and those
    after it take their best.
    """
    matrix = _scores_in(part, arcs)[:, 1:]
    words = np.arange(len(part.heads))
    taken, best = matrix[part.heads, words], matrix.max(axis=0)
    matrix[part.heads, words] = -np.inf
    before = np.append(0, np.cumsum(taken))[:-1]
    after = np.append(0, np.cumsum(best[::-1]))[-2::-1]
    return (before + matrix.max(axis=0) + after).tolist()
