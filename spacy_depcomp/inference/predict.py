"""The steps from words to a parse: sentences, trees, labels and subjects."""

from ..arrays import Bools, Ints, batches_of, lengths_of
from ..models.interface import ModelOutput, Scores
from .clauses.levels import parse_in_levels
from .decoding import Decoded, parse_flat
from .result import Parse
from .sentences.starts import find_sentences
from .settings import Settings
from .words import Words


def parse_words(parse: Parse, output: ModelOutput) -> Parse:
    """Fill in a blank parse from the model's output for its words, and return it."""
    words, settings = parse.words, parse.settings
    sentences = find_sentences(words, output, settings)
    parse.starts, cuts = sentences.starts, sentences.section_starts
    # Without levels, a sentence of over `max_length` words is parsed in sections.
    has_levels = settings.hierarchical and output.joins_parts
    all_lengths = lengths_of(parse.starts if has_levels else cuts)
    for batch, chosen in batches_of(all_lengths):
        lengths = all_lengths[batch]
        scores, trees = decode(words[chosen], lengths, output, settings, cuts[chosen])
        parse.add_labelled(chosen, lengths, scores, trees)
    if len(all_lengths) > parse.starts.sum():
        parse.join_sections()
    return parse


def decode(
    words: Words,
    lengths: Ints,
    output: ModelOutput,
    settings: Settings,
    cuts: Bools | None = None,
) -> tuple[Scores, Decoded]:
    """Return the scores and best trees of sentences of these lengths."""
    if settings.hierarchical:
        return parse_in_levels(words, lengths, cuts, output, settings)
    scores = output.scores(words.tokens, lengths)
    return scores, parse_flat(lengths, scores, settings)
