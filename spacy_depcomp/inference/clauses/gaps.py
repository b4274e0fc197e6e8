"""Spaces, emoji and tildes that stand for commas in Chinese text.

Reviews and chat often have these between their clauses. The model is given a copy of
such a Doc with the commas written in, and they are then taken out of its parse.
"""

import re
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import SENT_START
from spacy.symbols import PUNCT
from spacy.tokens import Doc

from ...arrays import Bools, Ints
from ...models.doc_batch import TAGGING
from ..punctuation import CLOSERS, OPENERS, PAUSES, STOPS
from ..settings import Settings
from ..words import Words

COMMA = "，"
HAN = "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
EMOJI = "\u2600-\u27bf\u2b50\U0001f000-\U0001faff"
ENDS_CLAUSE = re.compile(f"[{HAN}{re.escape(CLOSERS[:-3])}]$").search
STARTS_CLAUSE = re.compile(f"[{HAN}{re.escape(OPENERS[:-3])}]").match
IS_TRAILER = re.compile(f"[{EMOJI}～~〜][{EMOJI}～~〜\ufe0f\u200d]*").fullmatch
IS_RANGE = re.compile(
    "[〇零一二两三四五六七八九十百千万年月日点][～~〜][〇零一二两三四五六七八九十周]"
).match
# Text is taken to be cut into words already if more than this share of the boundaries
# between its Chinese words have a space, or if one of these has a space before it.
SEGMENTED_SHARE = 0.7
NEVER_FIRST = "的了着吗呢吧"


class WithCommas(NamedTuple):
    """The words that the model reads, and the place of each real word among them."""

    words: Words
    places: Ints | None  # None if no comma was added


def with_commas(words: Words, settings: Settings) -> WithCommas:
    """Return the words with a comma in each gap between Chinese clauses."""
    if not (settings.hierarchical and COMMA in settings.clause_marks and len(words)):
        return WithCommas(words, None)
    if not (has_gap := _gaps(words)).any():
        return WithCommas(words, None)
    batch, docs, tokens = words.docs, list(words.docs), words.tokens[has_gap]
    owners = batch.bounds.searchsorted(tokens, side="right") - 1
    for i in set(owners.tolist()):
        docs[i] = _copy_with_commas(docs[i], tokens[owners == i] - batch.bounds[i])
    filled = Words(docs, settings.markup)
    if len(filled) != len(words) + len(tokens):  # A comma made markup of a word.
        return WithCommas(words, None)
    return WithCommas(filled, np.arange(len(words)) + has_gap.cumsum() - has_gap)


def _gaps(words: Words) -> Bools:
    """Return which words end a clause with no mark after them."""
    docs, tokens = words.docs, words.tokens
    doc_of = docs.bounds.searchsorted(tokens, side="right")
    # Each array is about a word and the next.
    on_line = (doc_of[1:] == doc_of[:-1]) & (words.line_breaks()[1:] == 0)
    on_line &= words.token_presets[tokens[1:]] != 1
    is_spaced = docs.is_spaced[tokens[:-1]] & on_line
    is_trailer = docs.of_texts(IS_TRAILER, np.bool_)[tokens]
    if not (is_spaced.any() or is_trailer.any()):
        return is_trailer
    ends = docs.of_texts(ENDS_CLAUSE, np.bool_)[tokens]
    goes_on = docs.of_texts(STARTS_CLAUSE, np.bool_)[tokens[1:]] & on_line
    between = ends[:-1] & goes_on

    def count(flags: Bools) -> Ints:
        return np.bincount(doc_of[:-1], flags)[doc_of[:-1]]

    is_segmented = count(between & is_spaced) > SEGMENTED_SHARE * count(between)
    is_cut_off = is_spaced & words.among(NEVER_FIRST)[1:]
    is_cut_off |= is_spaced & words.among(STOPS + PAUSES)[1:] & np.roll(is_spaced, 1)
    is_segmented |= count(is_cut_off & ends[:-1]) > 0
    # A run of emoji ends a clause if it follows one, but the tilde in 三～五 does not.
    before = np.maximum.accumulate(np.arange(len(words)) * ~is_trailer)[:-1]
    ends_run = is_trailer[:-1] & ends[before] & (doc_of[before] == doc_of[:-1])
    runs = np.flatnonzero(ends_run & goes_on)
    around = zip(*(words.texts(runs + i) for i in (-1, 0, 1)), strict=True)
    ends_run[runs] = [not IS_RANGE(a[-1] + b + c[0]) for a, b, c in around]
    is_gap = (between & is_spaced) | (ends_run & goes_on)
    return np.append(is_gap & ~is_segmented, False)


def _copy_with_commas(doc: Doc, tokens: Ints) -> Doc:
    """Return a copy of the Doc's tokens and tags, with a comma after each of these."""
    texts = np.array([token.text for token in doc], dtype=object)
    spaces = doc.to_array("SPACY") > 0
    spaces[tokens] = False
    copy = Doc(
        doc.vocab,
        np.insert(texts, tokens + 1, COMMA).tolist(),
        np.insert(spaces, tokens + 1, False).tolist(),
    )
    columns: Any = [SENT_START, *TAGGING]
    row = np.array([-1, PUNCT, 0, 0, 0]).astype(np.uint64)
    table: Any = np.insert(doc.to_array(columns), tokens + 1, row, axis=0)
    return copy.from_array(columns, table)
