"""Multiword tokens, between a sentence's range lines and a Doc's records of them."""

from collections.abc import Iterable, Mapping

from spacy.tokens import Doc

from ..io.characters import as_form, as_tag
from ..tokenizers.multiword.records import (
    Multiword,
    hidden_words,
    store_multiword,
)
from .sentence import DEPREL, FORM, HEAD, ID, LEMMA, MISC, MISSING, Row, Sentence


def store_multiword_tokens(doc: Doc, sentences: Iterable[Sentence]) -> None:
    """The Doc holds the words of these sentences."""
    first = 0
    for sentence in sentences:
        for row, size in sentence.tokens:
            if size > 1:
                words = [token.text for token in doc[first : first + size]]
                store_multiword(doc[first], row[FORM], words)
            first += size


def with_multiword_tokens(
    sentence: Sentence, tokens: list[int], doc: Doc, found: Mapping[int, Multiword]
) -> tuple[Sentence, list[int]]:
    """The sentence with its range lines and whole words, and each word's token.

    It comes with a row for each of the Doc's `tokens`. `found` is by first token.
    """
    if found.keys().isdisjoint(tokens):
        return sentence, tokens
    rows: list[Row] = []
    owners: list[int] = []
    new_ids = {"0": "0", MISSING: MISSING}
    i = 0
    while i < len(tokens):
        multiword = found.get(tokens[i])
        # A sentence may have been made to start inside it.
        if multiword is None or multiword.end > tokens[-1] + 1:
            size, words = 1, [sentence.rows[i]]
        else:
            size = multiword.end - multiword.start
            pieces = sentence.rows[i : i + size]
            span = f"{len(owners) + 1}-{len(owners) + len(multiword.words)}"
            form = as_form(multiword.form)
            rows.append([span, form, *[MISSING] * 7, pieces[-1][MISC]])
            words = _words(multiword, pieces, doc)
        for place, row in enumerate(words):
            owners.append(tokens[i + min(place, size - 1)])
            new_ids[row[ID]] = row[ID] = str(len(owners))
        rows += words
        i += size
    for row in rows:
        row[HEAD] = new_ids[row[HEAD]]
    # With a text, even an empty one, the spaces are read from MISC and not guessed.
    return Sentence(rows, [f"# text = {Sentence(rows, ['# text']).text}"]), owners


def _words(multiword: Multiword, rows: list[Row], doc: Doc) -> list[Row]:
    if multiword.is_shared:
        rows = _sharing(rows[0], multiword, doc)
    for row, word in zip(rows, multiword.words, strict=True):
        row[FORM], row[MISC] = as_form(word), MISSING
    return rows


def _sharing(token: Row, multiword: Multiword, doc: Doc) -> list[Row]:
    """The token's own row, among new rows for its hidden words, which have no ID."""
    rows = [["", *[MISSING] * 9] for _ in multiword.words]
    places = set(range(len(rows)))
    for word in hidden_words(doc[multiword.start]):
        row = rows[word.place]
        values = as_form(word.lemma), *map(as_tag, (word.upos, word.xpos, word.feats))
        row[LEMMA:HEAD] = [value or MISSING for value in values]
        is_sibling = word.is_sibling and token[HEAD] != "0"
        row[HEAD] = token[HEAD if is_sibling else ID]
        row[DEPREL] = as_tag(word.label)
        places.remove(word.place)
    rows[min(places)] = token
    return rows
