"""The best trees of one sentence, among those that meet the caller's constraints.

Two kinds can be mixed. `heads` has an entry for each word: its head, 0 to make it the
root, or -1 to leave it free. `spans` are slices [start, end) of the words, so counted
from 0; exactly one word of each may have its head outside it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..trees.validate import find_cycle, is_projective
from .arcs import ArcScores
from .graph import DECODERS, GraphDecoder, SiblingScores
from .graph.batch import NoTreeError
from .graph.kbest import ScoredTree, best_trees
from .graph.matrix import fix_heads, one_sentence, square

Span = tuple[int, int]

# Far above the differences between a model's scores, yet costing no float32 digit.
MODEST_PENALTY = 2.0**20


def constrained_parse(
    decoder: GraphDecoder,
    scores: ArrayLike | ArcScores,
    heads: ArrayLike | None = None,
    spans: Iterable[Span] = (),
) -> Ints:
    """Return the heads of the best tree that meets the constraints."""
    return constrained_kbest(decoder, scores, 1, heads, spans)[0][0]


def constrained_kbest(
    decoder: GraphDecoder,
    scores: ArrayLike | ArcScores,
    k: int = 1,
    heads: ArrayLike | None = None,
    spans: Iterable[Span] = (),
) -> list[ScoredTree]:
    """Return up to k best trees that meet the constraints, as (heads, score)."""
    arcs = one_sentence(scores)
    n_words = int(arcs.lengths[0])
    fixed = _checked_heads(heads, n_words)
    constraints = Constraints(fixed, _checked_spans(spans, fixed))
    narrowed = replace(arcs, data=fix_heads(square(arcs), fixed).ravel())
    try:
        return best_trees(
            decoder, narrowed, k, lambda part: constraints.solve(decoder, part)
        )
    except NoTreeError:
        pass
    decoder.parse(arcs)  # raises if the scores are at fault, not the constraints
    raise ValueError(_why_not(decoder, constraints, narrowed))


@dataclass(frozen=True)
class Constraints:
    heads: Ints
    spans: list[Span]

    def are_met_by(self, tree: Ints) -> bool:
        return bool(((self.heads < 0) | (self.heads == tree)).all()) and all(
            len(_attached_outside(tree, span)) == 1 for span in self.spans
        )

    def solve(self, decoder: GraphDecoder, arcs: ArcScores) -> Ints:
        """Return the best tree that meets the constraints, or raise `NoTreeError`.

        `arcs` must already forbid the rivals of the fixed heads.

        Every arc into a span from outside is penalised. The trees that meet the
        constraints all pay the same, the least possible; so if the winner is one
        of them, it is their best, whatever the penalty. A penalty large enough to
        be sure of that could drown the scores, and is tried last.
        """
        tree = decoder.parse(arcs)
        if self.are_met_by(tree):
            return tree
        matrix = square(arcs)
        entering = np.zeros_like(matrix)
        for start, end in self.spans:
            entering[:, start + 1 : end + 1] += 1
            entering[start + 1 : end + 1, start + 1 : end + 1] -= 1
        spread = _spread(matrix)
        if isinstance(arcs, SiblingScores):
            spread += _spread(arcs.siblings)
        sure = min(2 * len(matrix) * spread or 1.0, 1e300)
        for penalty in sorted({min(sure, MODEST_PENALTY), sure}):
            penalised = matrix - penalty * entering
            tree = decoder.parse(replace(arcs, data=penalised.ravel()))
            if self.are_met_by(tree):
                return tree
        raise NoTreeError


def _why_not(decoder: GraphDecoder, constraints: Constraints, arcs: ArcScores) -> str:
    """Return a message that says why no tree was found under the constraints."""

    def is_solved(name: str, scores: ArcScores) -> bool:
        try:
            constraints.solve(DECODERS[name], scores)
        except NoTreeError:
            return False
        return True

    if not is_solved("mst", arcs):
        neutral = fix_heads(np.zeros_like(square(arcs)), constraints.heads)
        if is_solved("mst", one_sentence(neutral)):
            return "The constraints need an arc that the scores forbid (-inf)."
        return "No tree meets the constraints: the spans and the fixed heads clash."
    if decoder.projective and (decoder.exact or not is_projective(constraints.heads)):
        return (
            "No projective tree meets the constraints, and decoder "
            f"{decoder.name!r} cannot build crossing arcs. Use 'mst'."
        )
    return f"Decoder {decoder.name!r} cannot honour these constraints. Use 'mst'."


def _checked_heads(heads: ArrayLike | None, n_words: int) -> Ints:
    fixed = np.full(n_words, -1) if heads is None else np.asarray(heads)
    if fixed.shape != (n_words,) or (n_words and fixed.dtype.kind not in "iu"):
        raise ValueError(
            f"The fixed heads must be {n_words} integers, one for each word, "
            f"not {fixed.dtype.name} of shape {fixed.shape}."
        )
    for word, head in enumerate(fixed.tolist(), 1):
        if not -1 <= head <= n_words:
            raise ValueError(
                f"The head of word {word} is fixed to {head}, which is out of range: "
                f"the words are 1 to {n_words}, ROOT is 0, and -1 leaves a head free."
            )
        if head == word:
            raise ValueError(f"Word {word} cannot be its own head.")
    if len(roots := np.flatnonzero(fixed == 0) + 1) > 1:
        raise ValueError(f"A tree has one root, but words {roots.tolist()} are roots.")
    if cycle := find_cycle(fixed):
        raise ValueError(f"The fixed heads of words {cycle} form a cycle.")
    return fixed.astype(np.int32)


def _checked_spans(spans: Iterable[Span], fixed: Ints) -> list[Span]:
    checked = []
    for start, end in spans:
        whole = isinstance(start, Integral) and isinstance(end, Integral)
        if not (whole and 0 <= start < end <= len(fixed)):
            raise ValueError(
                f"Span [{start}, {end}) is empty, or out of range "
                f"for {len(fixed)} words."
            )
        if len(words := _attached_outside(fixed, (start, end))) > 1:
            raise ValueError(
                f"Span [{start}, {end}) cannot be one subtree: the heads of words "
                f"{words.tolist()} are fixed outside it."
            )
        checked.append((int(start), int(end)))
    return checked


def _attached_outside(heads: Ints, span: Span) -> Ints:
    """Return the span's words whose known heads lie outside it."""
    start, end = span
    inner = heads[start:end]
    return np.flatnonzero((inner >= 0) & ((inner <= start) | (inner > end))) + start + 1


def _spread(scores: Floats) -> float:
    """Return the difference between the highest and the lowest finite score."""
    finite = scores[np.isfinite(scores)]
    return float(finite.max()) - float(finite.min()) if len(finite) else 0.0
