"""The steps from words to a parse: sentences, scores, clauses, tree and labels."""

from collections.abc import Sequence

from ..arrays import batches_of, lengths_of
from ..models.interface import ModelOutput
from .clauses.decoding import decode, find_clauses
from .result import Parse, Temperatures
from .sentences.starts import find_sentences
from .settings import Settings
from .words import Words


def parse_words(
    words: Words,
    output: ModelOutput,
    settings: Settings,
    temperatures: Temperatures,
    label_names: Sequence[str],
) -> Parse:
    """A sentence of over `max_length` words is parsed in pieces, which are joined."""
    parse = Parse(words, settings, temperatures)
    sentences = find_sentences(words, output, settings)
    parse.starts = sentences.starts
    piece_lengths = lengths_of(sentences.piece_starts)
    for pieces, chosen in batches_of(piece_lengths):
        batch, lengths = words[chosen], piece_lengths[pieces]
        scores = output.scores(batch.tokens, lengths)
        clauses = find_clauses(batch, lengths, scores, settings)
        trees = decode(lengths, scores, clauses, settings)
        parse.add_labelled(chosen, lengths, scores, trees)
    if len(piece_lengths) > parse.starts.sum():
        parse.join_pieces(label_names)
    return parse
