"""Where sentences start: as preset, else by layout and punctuation, else by model."""

from dataclasses import dataclass

import numpy as np

from ...arrays import (
    Bools,
    Floats,
    Ints,
    batches_of,
    lengths_of,
    positions_in,
    rises,
    starts_of,
)
from ...models.interface import ModelOutput
from ...models.layout import Break
from ..punctuation import PAUSES
from ..settings import Settings
from ..words import Words
from .lines import COMMAS, starts_by_lines
from .stops import starts_by_stops

# The model looks for starts in windows, so that time and memory stay linear.
WINDOW, MARGIN = 200, 25
# In log-odds. Training wraps prose into narrow lines far more often than people do.
NARROW_PRIOR = 4


@dataclass(frozen=True)
class Sentences:
    """Which words start a sentence, and which start a section of one.

    A sentence is one section, unless it is too long to be parsed at once.
    """

    starts: Bools
    section_starts: Bools


def find_sentences(words: Words, output: ModelOutput, settings: Settings) -> Sentences:
    """Return where sentences start. Each rule settles what earlier ones left open."""
    sent_starts, breaks = preset_starts(words), words.line_breaks()
    if settings.line_breaks != "auto":
        single = Break.BLANK if settings.line_breaks == "always" else Break.NONE
        breaks[(breaks != Break.NONE) & (breaks != Break.BLANK)] = single
    if not sent_starts.all():
        _follow(sent_starts, (breaks == Break.BLANK).astype(np.int8))
        known = sent_starts == 1
        _follow(sent_starts, starts_by_lines(words, breaks, known, output.reads_layout))
        _follow(sent_starts, starts_by_stops(words, sent_starts == 1))
    starts, is_open, max_length = (
        sent_starts == 1,
        sent_starts == 0,
        settings.max_length,
    )
    if is_open.any():
        odds = _start_odds(words, breaks, output, starts, is_open)
        if output.reads_layout and (is_narrow := breaks == Break.NARROW).any():
            odds[is_narrow & ~words.after(COMMAS)] += NARROW_PRIOR
        starts |= is_open & (odds > 0)
        # Only a run with no pause at all is cut: a chain of clauses stays whole.
        runs = starts | words.after(PAUSES)
        starts |= _cuts(runs, np.where(is_open, odds, -np.inf), max_length)

    lengths = lengths_of(starts)
    if lengths.max() <= max_length:
        return Sentences(starts, starts)
    is_overlong = np.repeat(lengths > max_length, lengths)
    odds = _start_odds(words, breaks, output, starts, is_overlong)
    odds[words.after(PAUSES)] += 1000
    return Sentences(starts, starts | _cuts(starts, odds, max_length))


def preset_starts(words: Words) -> Ints:
    """Return the words' `sent_starts`, as the Docs have them: 1, -1, or 0 if open.

    A start on whitespace or markup passes to the next word.
    """
    presets = words.token_presets
    is_start = rises((presets == 1).cumsum()[words.tokens])
    return np.where(is_start, 1, presets[words.tokens]).astype(np.int8)


def _follow(sent_starts: Ints, weaker: Ints) -> None:
    """Fill in the open values of `sent_starts` from `weaker`."""
    np.copyto(sent_starts, weaker, where=sent_starts == 0)


def _start_odds(
    words: Words, breaks: Ints, output: ModelOutput, known: Bools, wanted: Bools
) -> Floats:
    """Return the model's log-odds that each word starts a sentence.

    It reads only the spans between `known` starts that hold a `wanted` word.
    """
    lengths = lengths_of(known)
    firsts = starts_of(lengths)
    chosen = np.logical_or.reduceat(wanted, firsts)
    windows = _windows(firsts[chosen], lengths[chosen])
    sizes = windows[:, 3] - windows[:, 0]
    odds = np.full(len(words), -1.0)
    for batch, _ in batches_of(sizes):
        left, start, end, _ = windows[batch].T.repeat(sizes[batch], axis=1)
        seen = left + positions_in(sizes[batch])
        found = output.starts(words.tokens[seen], sizes[batch], breaks[seen])
        if found is not None:
            inner = (start <= seen) & (seen < end)
            odds[seen[inner]] = found[inner]
    return odds if np.isfinite(odds).all() else np.nan_to_num(odds)


def _windows(firsts: Ints, lengths: Ints) -> Ints:
    """Return the bounds of each window's left margin, core and right margin.

    Shape (windows, 4).
    """
    counts = -(-lengths // WINDOW)
    first, last = firsts.repeat(counts), (firsts + lengths).repeat(counts)
    start = first + WINDOW * positions_in(counts)
    end = np.minimum(start + WINDOW, last)
    left, right = np.maximum(first, start - MARGIN), np.minimum(last, end + MARGIN)
    return np.array([left, start, end, right]).T


def _cuts(starts: Bools, odds: Floats, max_length: int) -> Bools:
    """Return the likeliest cuts that leave at most `max_length` words between them."""
    cuts = np.zeros_like(starts)
    lengths = lengths_of(starts)
    firsts, too_long = starts_of(lengths), lengths > max_length
    for start, end in zip(firsts[too_long], (firsts + lengths)[too_long], strict=True):
        while end - start > max_length:
            # Searching from the right keeps sections long where the odds are equal.
            start += max_length - odds[start + max_length : start : -1].argmax()
            cuts[start] = odds[start] > -np.inf
    return cuts
