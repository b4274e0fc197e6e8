"""The k best labelled trees of a sentence.

A tree's score is the log-probability of its heads, plus, for each label, the log-odds
against the best label of that arc. The normal parse comes first.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from numbers import Integral

import numpy as np
from spacy.tokens import Doc

from ..arrays import Floats, Ints, head_indices, lengths_of
from ..decoders.arcs import ArcScores
from ..decoders.constraints import constrained_kbest
from ..decoders.graph import GraphDecoder
from ..decoders.transition import TransitionDecoder
from ..models.interface import ModelOutput, Scores
from .clauses.clauses import Clauses
from .clauses.gaps import with_commas
from .decoding import Decoded, one_decision, sentence_arcs
from .labelling import label_scores
from .predict import decode
from .result import Parse
from .sentences.starts import preset_starts
from .settings import Settings

MAX_TREES = 1000
Tree = tuple[Decoded, float]


def kbest_parses(
    blank: Parse, encode: Callable[[list[Doc]], ModelOutput], k: int
) -> Iterator[tuple[Parse, float]]:
    """Yield parses of the blank one's words, as one sentence, with their scores."""
    words, settings = blank.words, blank.settings
    if not isinstance(k, Integral) or not 1 <= k <= MAX_TREES:
        raise ValueError(f"k must be a whole number from 1 to {MAX_TREES}, not {k!r}.")
    if (preset_starts(words)[1:] == 1).any():
        raise ValueError("nbest takes one sentence. Call it for each of doc.sents.")
    blank.require_max_length(len(words), "nbest")
    if not len(words):
        return
    read, places = with_commas(words, settings)
    every, lengths = np.arange(len(read)), np.array([len(read)], dtype=np.int32)
    real, output = every if places is None else places, encode(read.docs)
    scores, normal = decode(read, lengths, output, settings)
    arcs = sentence_arcs(scores, normal, settings)
    if arcs is not None:
        _pin(arcs, np.setdiff1d(every, real), normal.heads)
    if isinstance(settings.decoder, GraphDecoder) or not settings.hierarchical:
        trees = _best_trees(scores, normal, arcs, settings, k)
    else:
        levels = map(lengths_of, (normal.part_starts, normal.clause_starts))
        clauses = Clauses(read, output, scores, *levels)
        trees = _joined_beams(settings.decoder, clauses, normal, arcs, settings, k)
    labelled = [
        (tree, labels, score + penalty)
        for tree, score in trees
        for labels, penalty in _best_labels(scores, tree, real, k)
    ]
    ranked = sorted(labelled, key=lambda item: -item[2])
    seen = set()
    best = labelled[0][2] if labelled else 0.0
    for tree, labels, score in [(normal, None, best), *ranked]:
        parse = blank.blank(read)
        parse.starts[0] = True
        parse.add_labelled(every, lengths, scores, tree, labels)
        parse = parse.of_words(words, places)
        if (key := (*parse.head_indices, *parse.labels)) not in seen:
            seen.add(key)
            yield parse, score
            if len(seen) == k:
                return


def _pin(arcs: ArcScores, words: Ints, heads: Ints) -> None:
    """Forbid these words of one sentence any head but their own in `heads`."""
    [matrix] = arcs
    kept = matrix[heads[words], words + 1]
    matrix[:, words + 1] = -np.inf
    matrix[heads[words], words + 1] = kept


def _best_trees(
    scores: Scores, normal: Decoded, arcs: ArcScores | None, settings: Settings, k: int
) -> Iterator[Tree]:
    """Yield the decoder's k best trees, without labels."""
    decoder = settings.decoder
    if isinstance(decoder, GraphDecoder):
        assert arcs is not None
        log_total = float(decoder.marginals(arcs)[1][0])
        for heads, score in decoder.kbest(arcs, k):
            yield _other_tree(normal, heads, None, arcs), score - log_total
        return
    lengths, actions = np.array([len(normal.heads)], np.int32), scores.actions(decoder)
    beam = decoder.kbest(actions, lengths, 0, k, False, settings.beam_width)
    for heads, labels, score in beam:
        yield _other_tree(normal, heads, labels, arcs), score


def _joined_beams(
    decoder: TransitionDecoder,
    clauses: Clauses,
    normal: Decoded,
    arcs: ArcScores | None,
    settings: Settings,
    k: int,
) -> Iterator[Tree]:
    """Yield the best choices from the clauses' beams, each with its best joins."""
    lengths, actions = clauses.lengths, clauses.scores.actions(decoder, True)
    beams = [
        decoder.kbest(actions, lengths, i, k, True, settings.beam_width)
        for i in range(len(lengths))
    ]
    options = [[score for _, _, score in beam] for beam in beams]
    for choice, score in islice(_best_choices(options), k):
        found = [beam[i][:2] for beam, i in zip(beams, choice, strict=True)]
        forest, labels = np.concatenate(found, axis=1)
        if arcs is None:
            yield clauses.join(forest, labels, settings), score
            continue
        fixed = np.where(forest > 0, head_indices(forest, lengths) + 1, -1)
        try:
            joins = constrained_kbest(settings.graph_decoder, arcs, k, fixed)
        except ValueError:  # A beam knows nothing of the arcs that are forbidden.
            continue
        for heads, joined in joins:
            yield _other_tree(normal, heads, None, arcs), score + joined - joins[0][1]


def _other_tree(
    normal: Decoded, heads: Ints, labels: Ints | None, arcs: ArcScores | None
) -> Decoded:
    decisions = one_decision(heads, arcs)
    return replace(normal, heads=heads, proposed=labels, decisions=decisions)


def _best_labels(
    scores: Scores, tree: Decoded, words: Ints, k: int
) -> Iterator[tuple[Ints, float]]:
    """Yield the tree's k best labellings, which differ only at `words`."""
    odds = label_scores(scores, tree.heads, tree.proposed)
    ranked = np.argsort(-odds, axis=1, kind="stable")[:, :k]
    rows: Floats = np.take_along_axis(odds, ranked, axis=1)
    options = [row[np.isfinite(row)].tolist() for row in rows]
    for word in np.setdiff1d(np.arange(len(rows)), words).tolist():
        del options[word][1:]
    for choice, penalty in islice(_best_choices(options), k):
        yield ranked[np.arange(len(ranked)), choice], penalty


def _best_choices(
    options: Sequence[Sequence[float]],
) -> Iterator[tuple[list[int], float]]:
    """Yield each way to take one from each falling list of scores, the best first."""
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
