"""The k best labelled trees of a sentence.

A tree's score is the log-probability of its heads, plus, for each label, the log-odds
against the best label of that arc. So the normal parse is also the best under it.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from numbers import Integral

import numpy as np
from spacy.tokens import Doc

from ..arrays import Floats, Ints, lengths_of
from ..decoders.constraints import constrained_kbest
from ..decoders.graph import GraphDecoder
from ..decoders.transition import TransitionDecoder
from ..models.interface import ModelOutput, Scores
from .clauses.decoding import Decoded, settled_heads
from .labelling import label_scores
from .result import Parse
from .sentences.starts import preset_starts
from .settings import Settings

MAX_TREES = 1000
Tree = tuple[Decoded, float]


def kbest_parses(
    blank: Parse, encode: Callable[[list[Doc]], ModelOutput], k: int
) -> Iterator[tuple[Parse, float]]:
    """Parses of the blank one's words as one sentence; the normal parse first."""
    words, settings = blank.words, blank.settings
    if not isinstance(k, Integral) or not 1 <= k <= MAX_TREES:
        raise ValueError(f"k must be a whole number from 1 to {MAX_TREES}, not {k!r}.")
    if (preset_starts(words)[1:] == 1).any():
        raise ValueError("nbest takes one sentence. Call it for each of doc.sents.")
    blank.require_one_piece(len(words), "nbest")
    if not len(words):
        return
    every, lengths = np.arange(len(words)), np.array([len(words)], dtype=np.int32)
    scores, normal = blank.decode(encode(words.docs), every, lengths)
    first, *others = (
        (tree, labels, score + penalty)
        for tree, score in _best_trees(scores, normal, lengths, settings, k)
        for labels, penalty in _best_labels(scores, tree, k)
    )
    seen = set()
    for tree, labels, score in [first, *sorted(others, key=lambda item: -item[2])]:
        if len(seen) < k and (key := (*tree.heads, *labels)) not in seen:
            seen.add(key)
            parse = Parse(words, settings, blank.temperatures)
            parse.starts[0] = True
            parse.add_labelled(every, lengths, scores, tree, labels)
            yield parse, score


def _best_trees(
    scores: Scores, normal: Decoded, lengths: Ints, settings: Settings, k: int
) -> list[Tree]:
    decoder = settings.decoder
    if isinstance(decoder, GraphDecoder):
        assert normal.arcs is not None
        log_total = float(decoder.marginals(normal.arcs)[1][0])
        return [
            (replace(normal, heads=heads), score - log_total)
            for heads, score in decoder.kbest(normal.arcs, k)
        ]
    if settings.hierarchical:
        return list(_joined_beams(decoder, scores, normal, lengths, settings, k))
    beam = decoder.kbest(
        scores.actions(decoder), lengths, 0, k, False, settings.beam_width
    )
    return [
        (replace(normal, heads=heads, proposed=labels), score)
        for heads, labels, score in beam
    ]


def _joined_beams(
    decoder: TransitionDecoder,
    scores: Scores,
    normal: Decoded,
    lengths: Ints,
    settings: Settings,
    k: int,
) -> Iterator[Tree]:
    """The best choices from each clause's beam, each with its best ways of joining."""
    assert normal.arcs is not None
    clauses, actions = lengths_of(normal.clause_starts), scores.actions(decoder, True)
    beams = [
        decoder.kbest(actions, clauses, i, k, True, settings.beam_width)
        for i in range(len(clauses))
    ]
    options = [[score for _, _, score in beam] for beam in beams]
    for choice, score in islice(_best_choices(options), k):
        inner = np.concatenate(
            [beam[i][0] for beam, i in zip(beams, choice, strict=True)]
        )
        fixed = settled_heads(inner, clauses, lengths)
        joins = constrained_kbest(settings.graph_decoder, normal.arcs, k, fixed)
        for heads, joined in joins:
            yield replace(normal, heads=heads), score + joined - joins[0][1]


def _best_labels(scores: Scores, tree: Decoded, k: int) -> Iterator[tuple[Ints, float]]:
    odds = label_scores(scores, tree.heads, tree.proposed)
    ranked = np.argsort(-odds, axis=1, kind="stable")[:, :k]
    rows: Floats = np.take_along_axis(odds, ranked, axis=1)
    options = [row[np.isfinite(row)].tolist() for row in rows]
    for choice, penalty in islice(_best_choices(options), k):
        yield ranked[np.arange(len(ranked)), choice], penalty


def _best_choices(
    options: Sequence[Sequence[float]],
) -> Iterator[tuple[list[int], float]]:
    """Every way to take one from each falling list of scores, best total first."""
    heap = [(-sum(scores[0] for scores in options), 0, [0] * len(options))]
    while heap:
        cost, last_changed, choice = heapq.heappop(heap)
        yield choice, -cost
        # Changing only from the last change on reaches each choice just once.
        for i in range(last_changed, len(options)):
            if choice[i] + 1 < len(options[i]):
                step = options[i][choice[i]] - options[i][choice[i] + 1]
                changed = [*choice[:i], choice[i] + 1, *choice[i + 1 :]]
                heapq.heappush(heap, (cost + step, i, changed))
