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
from .lines import COMMAS, line_verdicts
from .stops import stop_verdicts

# The model looks for starts in windows, so that time and memory stay linear.
WINDOW, MARGIN = 200, 25
# In log-odds. Training wraps prose into narrow lines far more often than people do.
NARROW_PRIOR = 4


@dataclass(frozen=True)
class Sentences:
    """Flags for each word. A sentence too long to parse at once has several pieces."""

    starts: Bools
    piece_starts: Bools


def find_sentences(words: Words, output: ModelOutput, settings: Settings) -> Sentences:
    verdicts, breaks = preset_starts(words), words.line_breaks()
    if settings.line_breaks != "auto":
        single = Break.BLANK if settings.line_breaks == "always" else Break.NONE
        breaks[(breaks != Break.NONE) & (breaks != Break.BLANK)] = single
    if not verdicts.all():
        _follow(verdicts, (breaks == Break.BLANK).astype(np.int8))
        known = verdicts == 1
        _follow(verdicts, line_verdicts(words, breaks, known, output.reads_layout))
        _follow(verdicts, stop_verdicts(words, verdicts == 1))
    starts, is_open, max_length = verdicts == 1, verdicts == 0, settings.max_length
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
    """A start on whitespace passes to the next word."""
    presets = words.token_presets
    is_start = rises((presets == 1).cumsum()[words.tokens])
    return np.where(is_start, 1, presets[words.tokens]).astype(np.int8)


def _follow(verdicts: Ints, weaker: Ints) -> None:
    np.copyto(verdicts, weaker, where=verdicts == 0)


def _start_odds(
    words: Words, breaks: Ints, output: ModelOutput, known: Bools, wanted: Bools
) -> Floats:
    """The model's log-odds, for the stretches between known starts that want any."""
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
    """Where each window's left margin, its core and its right margin start and end.

    Shape (windows, 4).
    """
    counts = -(-lengths // WINDOW)
    first, last = firsts.repeat(counts), (firsts + lengths).repeat(counts)
    start = first + WINDOW * positions_in(counts)
    end = np.minimum(start + WINDOW, last)
    left, right = np.maximum(first, start - MARGIN), np.minimum(last, end + MARGIN)
    return np.array([left, start, end, right]).T


def _cuts(starts: Bools, odds: Floats, max_length: int) -> Bools:
    """The likeliest places that leave no more than `max_length` words between them."""
    cuts = np.zeros_like(starts)
    lengths = lengths_of(starts)
    firsts, too_long = starts_of(lengths), lengths > max_length
    for start, end in zip(firsts[too_long], (firsts + lengths)[too_long], strict=True):
        while end - start > max_length:
            # Searching from the right keeps pieces long where the odds are equal.
            start += max_length - odds[start + max_length : start : -1].argmax()
            cuts[start] = odds[start] > -np.inf
    return cuts
