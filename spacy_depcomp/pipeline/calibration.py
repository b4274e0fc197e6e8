"""Temperatures that make the probabilities match how often the parser is right."""

import numpy as np
from spacy.training import Example

from ..arrays import Bools, Floats, head_indices, start_flags
from ..models.protocol import UNKNOWN
from .gold import read_gold
from .parse import Parse, Temperatures
from .parser import Parser
from .words import Words

CANDIDATES = np.geomspace(0.7, 3.0, 16).round(2).tolist()


def calibrate(parser: Parser, examples: list[Example]) -> None:
    """Choose by log loss on held-out examples, within their gold sentences."""
    gold = read_gold(examples, parser.labels, None)
    words = Words([example.predicted for example in examples])
    words.token_presets[words.tokens] = np.where(start_flags(gold.lengths), 1, -1)
    reading, is_known = parser.read(words.docs), gold.heads != UNKNOWN
    losses = []
    for temperature in CANDIDATES:
        parse = Parse(words, parser.settings, Temperatures(temperature, temperature))
        parse.fill(reading, parser.labels)
        if np.isnan(parse.probabilities).all():
            return
        has_head = parse.governors == head_indices(gold.heads, gold.lengths)
        has_label = parse.labels == gold.labels
        of_heads, of_labels, _ = parse.probabilities.T
        losses.append(
            (
                _log_loss(of_heads[is_known], has_head[is_known]),
                _log_loss(
                    of_labels[has_head & is_known], has_label[has_head & is_known]
                ),
            )
        )
    parser.cfg["temperatures"] = [CANDIDATES[i] for i in np.argmin(losses, axis=0)]


def _log_loss(probabilities: Floats, is_right: Bools) -> float:
    of_outcome = np.where(is_right, probabilities, 1 - probabilities)
    return -float(np.nansum(np.log(np.maximum(of_outcome, 1e-6))))
