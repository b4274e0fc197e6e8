"""Parsing a sentence in three levels: its parts, their clauses, and their words.

The two lower levels follow Li and Zong (2006). The level of parts is for run-on
sentences, which are several independent sentences that commas join.
"""

from ...arrays import Bools, Ints, lengths_of
from ...models.interface import ModelOutput, Scores
from ..decoding import Decoded
from ..settings import Settings
from ..words import Words
from .clauses import Clauses
from .parts import find_parts, join_parts
from .splitters import find_clauses


def parse_in_levels(
    words: Words,
    lengths: Ints,
    cuts: Bools | None,
    output: ModelOutput,
    settings: Settings,
) -> tuple[Scores, Decoded]:
    """Return the scores and the trees of sentences of these lengths.

    A part also starts at each of `cuts`, which keep the parts within `max_length`.
    """
    parts = find_parts(words, lengths, cuts, output, settings)
    starts = find_clauses(words, parts, settings.splitter)
    clauses = Clauses(words, output, parts.scores, parts.lengths, lengths_of(starts))
    forest, labels = clauses.parse(settings)
    trees = clauses.join(forest, labels, settings)
    return join_parts(parts, trees, settings.graph_decoder)
