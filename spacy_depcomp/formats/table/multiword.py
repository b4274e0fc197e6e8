"""Adding the multiword tokens of Docs to the table of their words."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from spacy.tokens import Doc

from ...arrays import Ints, starts_of
from ...io.characters import as_form, as_forms, as_tag
from ...tokenizers.multiword.english import CLITICS, english_contractions
from ...tokenizers.multiword.records import (
    HiddenWord,
    Multiword,
    hidden_words,
    multiword_tokens,
)
from ..sentence import MISSING, sorted_features
from .word_table import Range, WordTable


def add_multiword_tokens(
    table: WordTable, docs: Sequence[Doc], doc_bounds: Ints
) -> WordTable:
    """Return a table that had a row for each token, with its multiword tokens as ranges
    and a row for each of their words."""
    stored = [multiword_tokens(doc) for doc in docs]
    found: list[Multiword] = []  # in the table's rows
    hidden: dict[int, list[HiddenWord]] = {}
    for doc, first, tokens in zip(docs, doc_bounds[:-1].tolist(), stored, strict=True):
        for token in tokens:
            edges = first + token.start, first + token.end
            start, end = table.tokens.searchsorted(edges).tolist()
            if end - start == token.end - token.start:  # No piece is whitespace.
                found.append(token._replace(start=start, end=end))
                if token.is_shared:
                    hidden[start] = hidden_words(doc[token.start])
    if len(table) and docs[0].lang_ == "en":
        found = sorted(found + _contractions(table, [not each for each in stored]))
    if not found:
        return table
    # A sentence may have been made to start inside one.
    firsts = set(table.bounds.tolist())
    found = [m for m in found if firsts.isdisjoint(range(m.start + 1, m.end))]
    if hidden:
        table, found = _with_hidden_words(table, found, hidden)
    rows = [row for token in found for row in range(token.start, token.end)]
    words = as_forms([word for token in found for word in token.words])
    table.strings["form"] = table.strings["form"].replace(rows, words)
    table.spaces[[row for m in found for row in range(m.start, m.end - 1)]] = False
    forms = zip(found, as_forms([token.form for token in found]), strict=True)
    return replace(table, ranges=[Range(m.start, m.end, form) for m, form in forms])


def _contractions(table: WordTable, is_searched: list[bool]) -> list[Multiword]:
    """Return the English contractions in each Doc that `is_searched`."""
    forms = table.strings["form"]
    leans = forms.test(CLITICS.__contains__)
    leans &= np.array(is_searched)[table.owners].repeat(table.lengths)
    leans[0] = False
    leans[1:] &= ~table.spaces[:-1] & (np.diff(table.tokens) == 1)
    is_host = np.append(leans[1:], False)
    rows = (leans | is_host).nonzero()[0]
    tags = table.strings["upos"].take(rows).tolist()
    spaces = (~is_host[rows]).tolist()
    places = rows.tolist()
    return [
        Multiword(places[start], places[end - 1] + 1, form, words)
        for start, end, form, words in english_contractions(
            forms.take(rows).tolist(), spaces, tags
        )
    ]


def _with_hidden_words(
    table: WordTable, found: list[Multiword], hidden: dict[int, list[HiddenWord]]
) -> tuple[WordTable, list[Multiword]]:
    """Give a row to each word of the tokens that are too short to cut."""
    shared = [token for token in found if token.is_shared]
    sizes = np.ones(len(table), np.intp)
    sizes[[token.start for token in shared]] = [len(token.words) for token in shared]
    old, firsts = np.arange(len(table)).repeat(sizes), starts_of(sizes)
    own = firsts.copy()  # The new row with each token's annotation.
    for token in shared:
        taken = {word.place for word in hidden[token.start]}
        own[token.start] += min(set(range(len(token.words))) - taken)
    bounds = np.append(firsts, len(old))[table.bounds]
    old_starts, starts = (b[:-1].repeat(table.lengths) for b in (table.bounds, bounds))
    heads = own[old_starts + np.maximum(table.heads, 1) - 1] - starts + 1
    heads = np.where(table.heads > 0, heads, table.heads)[old]
    is_hidden = np.ones(len(old), np.bool_)
    is_hidden[own] = False

    rows, words = [], []
    unknown = is_hidden.copy()  # A Doc that is not parsed says nothing of them.
    for token in shared:
        for word in hidden[token.start]:
            rows.append(row := firsts[token.start] + word.place)
            words.append(word)
            unknown[row] = False
            if not word.is_sibling or heads[row] == 0:
                heads[row] = own[token.start] - starts[token.start] + 1
    heads[unknown] = -1
    strings = {name: column.take(old) for name, column in table.strings.items()}
    for name, values in {
        "lemma": [as_form(word.lemma) for word in words],
        "upos": [as_tag(word.upos) for word in words],
        "xpos": [as_tag(word.xpos) for word in words],
        "feats": [sorted_features(as_tag(word.feats)) for word in words],
        "deprel": [as_tag(word.label) for word in words],
    }.items():
        filled = [value or MISSING for value in values]
        strings[name] = strings[name].fill(unknown, MISSING).replace(rows, filled)
    widened = replace(
        table,
        strings=strings,
        heads=heads,
        spaces=table.spaces[old],
        starts=table.starts[old],
        ends=table.ends[old],
        tokens=table.tokens[old],
        is_hidden=is_hidden,
        bounds=bounds,
    )
    new = firsts.tolist()
    return widened, [
        m._replace(start=new[m.start], end=new[m.start] + len(m.words)) for m in found
    ]
