"""Temperatures that make the probabilities match how often the parser is right."""

import numpy as np
from spacy.training import Example

from ..arrays import Bools, Floats, Ints, batches_of, head_indices, heads_within
from ..decoders.arcs import ArcScores
from ..decoders.graph import DECODERS
from ..inference.gold import read_gold
from ..inference.labelling import label_probabilities, label_scores
from ..inference.predict import decode
from ..inference.words import Words
from ..models.interface import UNKNOWN
from ..pipeline.parser import Parser

CANDIDATES = np.geomspace(0.7, 5.0, 30).round(2).tolist()


def calibrate(parser: Parser, examples: list[Example]) -> None:
    """Set the temperatures with the least log loss on held-out gold sentences."""
    markup = parser.settings.markup
    gold = read_gold(examples, parser.labels, None, markup=markup)
    words = Words([example.predicted for example in examples], markup)
    output = parser.encode(words.docs)
    losses = {
        name: np.zeros(len(CANDIDATES)) for name in ("projective", "crossing", "labels")
    }
    for batch, chosen in batches_of(gold.lengths):
        lengths, heads = gold.lengths[batch], gold.heads[chosen]
        if lengths.max() > parser.settings.max_length:
            continue
        scores, trees = decode(words[chosen], lengths, output, parser.settings)
        if not trees.decisions:
            return
        # A word's head is judged within its part, where one outside it is ROOT.
        arcs = trees.decisions[0].arcs
        inner = heads_within(head_indices(heads, lengths), arcs.lengths)
        inner[heads == UNKNOWN] = UNKNOWN
        losses["projective"] += _head_losses("eisner", arcs, inner)
        losses["crossing"] += _head_losses("mst", arcs, inner)
        known = gold.labels[chosen] > 0
        odds = label_scores(scores, heads.clip(0))[known]
        best = odds.argmax(axis=1)
        losses["labels"] += [
            _log_loss(
                label_probabilities(odds, best, t), best == gold.labels[chosen][known]
            )
            for t in CANDIDATES
        ]
    parser.cfg["temperatures"] = {
        name: CANDIDATES[loss.argmin()] for name, loss in losses.items() if loss.any()
    }


def _head_losses(name: str, arcs: ArcScores, gold_heads: Ints) -> list[float]:
    """Return the log loss of a decoder's confidence at each candidate temperature."""
    decoder, known = DECODERS[name], gold_heads != UNKNOWN
    heads = decoder.parse(arcs)
    return [
        _log_loss(
            decoder.confidence(arcs, heads, t)[0][known], (heads == gold_heads)[known]
        )
        for t in CANDIDATES
    ]


def _log_loss(probabilities: Floats, is_right: Bools) -> float:
    of_outcome = np.where(is_right, probabilities, 1 - probabilities)
    return -float(np.log(np.maximum(of_outcome, 1e-6)).sum())
