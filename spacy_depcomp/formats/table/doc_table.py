"""Making a table of words from a batch of Docs, on arrays."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any
from unicodedata import is_normalized

import numpy as np
from spacy import attrs
from spacy.tokens import Doc

from ...arrays import Bools, Ints, rises
from ...io.characters import as_forms, as_tag, is_wrap
from ..sentence import MISSING, sorted_features
from .cells import distinct
from .columns import Column
from .multiword import add_multiword_tokens
from .word_table import WordTable

STRING_ATTRIBUTES = {
    "form": attrs.ORTH,
    "lemma": attrs.LEMMA,
    "upos": attrs.POS,
    "xpos": attrs.TAG,
    "feats": attrs.MORPH,
    "deprel": attrs.DEP,
}
ATTRIBUTES: list[Any] = [
    *STRING_ATTRIBUTES.values(),
    *(attrs.HEAD, attrs.SENT_START, attrs.SPACY, attrs.IDX, attrs.LENGTH),
]
# Ranges of characters that compose with nothing before them, as starts and ends.
STARTERS = np.array(
    [0, 0x300, 0x2000, 0x2070, 0x3000, 0x302A, 0x3400, 0xA000, 0xFF00, 0xFF60]
)


def table_of_docs(docs: Sequence[Doc]) -> WordTable:
    """Return the words of Docs that share a vocabulary, without whitespace tokens."""
    arrays = [doc.to_array(ATTRIBUTES) for doc in docs if len(doc)]
    values = np.concatenate(arrays or [np.empty((0, len(ATTRIBUTES)), np.uint64)]).T
    strings = {
        name: _strings(docs, name, keys)
        for name, keys in zip(STRING_ATTRIBUTES, values, strict=False)
    }
    offsets, is_start, has_space, characters, lengths = values[len(strings) :].view(
        np.int64
    )
    doc_bounds = np.cumsum([0, *map(len, docs)])
    doc_of = np.arange(len(docs)).repeat(np.diff(doc_bounds))
    sentence_of = ((is_start == 1) | rises(doc_of + 1)).cumsum()

    is_word = strings["form"].test(bool)
    tokens = is_word.nonzero()[0]
    firsts = rises(sentence_of[tokens]).nonzero()[0]
    has_label = strings["deprel"].test(MISSING.__ne__)
    heads = _heads(tokens, offsets, sentence_of, is_word, has_label)
    strings = {name: column.take(tokens) for name, column in strings.items()}
    strings["deprel"] = strings["deprel"].fill(heads == 0, "root")
    table = WordTable(
        strings,
        heads=heads,
        spaces=_spaces(docs, strings["form"], tokens, values[0], has_space, doc_of),
        starts=characters[tokens],
        ends=(characters + lengths)[tokens],
        tokens=tokens,
        is_hidden=np.zeros(len(tokens), np.bool_),
        bounds=np.append(firsts, len(tokens)),
        owners=doc_of[tokens[firsts]],
        ranges=[],
    )
    return add_multiword_tokens(table, docs, doc_bounds)


def columns_of(doc: Doc) -> list[list[str]]:
    """Return each token's values from FORM to FEATS, and DEPREL, as a row can hold
    them."""
    columns = zip(STRING_ATTRIBUTES, doc.to_array(ATTRIBUTES).T, strict=False)
    return [_strings([doc], name, keys).tolist() for name, keys in columns]


def _strings(docs: Sequence[Doc], name: str, keys: Ints) -> Column:
    """Return an attribute's strings as a row can hold them. Only a form may be empty,
    and is if it was whitespace."""
    found, ids = distinct(keys)
    values = list(map(docs[0].vocab.strings.__getitem__, found)) if found else []
    if name == "form":
        return Column(as_forms(values), ids)
    if name == "lemma":
        return Column([lemma or MISSING for lemma in as_forms(values)], ids)
    return Column(list(map(_features if name == "feats" else _tag, values)), ids)


@lru_cache(maxsize=4096)
def _tag(text: str) -> str:
    return as_tag(text) or MISSING


def _features(text: str) -> str:
    return sorted_features(_tag(text))


def _heads(
    tokens: Ints, offsets: Ints, sentence_of: Ints, is_word: Bools, has_label: Bools
) -> Ints:
    """Return each word's head in its sentence, counting from 1.

    `tokens` (words,) lists the words. The other arrays are (tokens,).
    """
    heads = tokens + offsets[tokens]
    # Other parsers may hang words from whitespace: they move up to its head.
    for _ in range(len(offsets) - len(tokens)):
        climbs = np.where(is_word[heads], 0, offsets[heads])
        if not climbs.any():
            break
        heads += climbs
    counts = is_word.cumsum()
    before = (counts - is_word)[rises(sentence_of)]  # words, for each sentence
    ids = counts[heads] - before[sentence_of[tokens] - 1]
    ids[sentence_of[heads] != sentence_of[tokens]] = -1
    has_none = (heads == tokens) | ~is_word[heads]
    return np.where(has_none, np.where(has_label[tokens], 0, -1), ids)


def _spaces(
    docs: Sequence[Doc],
    forms: Column,
    tokens: Ints,
    orths: Ints,
    has_space: Ints,
    doc_of: Ints,
) -> Bools:
    """Return whether a space follows each word. The end of a Doc counts as one."""
    spaces = has_space[tokens] == 1
    is_last = np.ones(len(tokens), np.bool_)
    is_last[:-1] = doc_of[tokens[1:]] != doc_of[tokens[:-1]]
    # Few words are left to look at: those before whitespace, or before an accent.
    is_special = np.diff(tokens) > 1
    is_special |= _may_compose(forms)[1:]
    rows = (is_special & ~is_last[:-1]).nonzero()[0]
    for row, first, end, left, right in zip(
        rows.tolist(),
        tokens[rows].tolist(),
        tokens[rows + 1].tolist(),
        forms.take(rows).tolist(),
        forms.take(rows + 1).tolist(),
        strict=True,
    ):
        keys = orths[first + 1 : end].tolist()
        if gap := "".join([docs[0].vocab.strings[key] for key in keys]):
            spaces[row] = _is_space(left[-1], gap, right[0])
        else:
            spaces[row] |= not is_normalized("NFC", left[-1] + right[0])
    return spaces | is_last


@lru_cache(maxsize=4096)
def _is_space(left: str, gap: str, right: str) -> bool:
    return not (is_wrap(left, gap, right) and is_normalized("NFC", left + right))


def _may_compose(forms: Column) -> Bools:
    """Return whether a word might compose with the one before it, were there no space.
    No word does that starts in plain Latin, in Han, or with their punctuation."""
    firsts = np.array(forms.values, "<U1").view("<u4")
    places = STARTERS.searchsorted(firsts, "right")
    return (places % 2 == 0)[forms.ids]
