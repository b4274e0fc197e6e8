"""Give a treebank's sentences new trees, and keep the rest of what they hold."""

from collections.abc import Sequence
from itertools import zip_longest

from spacy.tokens import Doc

from .docs import UD_TAGS
from .sentence import (
    DEPREL,
    DEPS,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    MISSING,
    UPOS,
    XPOS,
    Row,
    Sentence,
    add_misc,
)
from .table.doc_table import columns_of

ADVICE = "remove the component that does so, or parse running text"


def without_tree(sentence: Sentence) -> Sentence:
    """The enhanced graph restates the old tree, so it goes too, and with it the empty
    nodes, which exist in that graph alone."""
    rows = [row.copy() for row in sentence.rows if "." not in row[ID]]
    for row in rows:
        row[HEAD] = row[DEPREL] = row[DEPS] = MISSING
    return Sentence(rows, sentence.comments, sentence.line)


def copy_parse(doc: Doc, sentences: Sequence[Sentence]) -> None:
    """Write a Doc's trees into the sentences that it was made from, and its tags,
    lemmas and features into their blank columns."""
    _check_words(doc, sentences)
    offsets = doc.to_array("HEAD").astype("int32").tolist()
    parse = zip(offsets, *columns_of(doc), strict=True)
    for sentence in sentences:
        for word, row in enumerate(sentence.words, 1):
            offset, _, lemma, upos, xpos, feats, label = next(parse)
            if not 0 < word + offset <= len(sentence):
                raise ValueError(
                    f"the pipeline gave {row[FORM]!r} a head in another sentence, "
                    f"but must keep the given sentences; {ADVICE}"
                )
            if label != MISSING:
                row[HEAD] = str(word + offset) if offset else "0"
                row[DEPREL] = label if offset else "root"
            if upos != MISSING and row[UPOS] not in UD_TAGS:
                _replace_tag(row, upos)
            for column, value in ((LEMMA, lemma), (XPOS, xpos), (FEATS, feats)):
                if row[column] == MISSING:
                    row[column] = value


def _check_words(doc: Doc, sentences: Sequence[Sentence]) -> None:
    given = (form for sentence in sentences for form in sentence.forms)
    for form, token in zip_longest(given, (token.text for token in doc)):
        if form != token:
            raise ValueError(
                f"the pipeline turned the word {form!r} into {token!r}, but must keep "
                f"the given words; {ADVICE}"
            )


def _replace_tag(row: Row, upos: str) -> None:
    """A tag from another tag set moves aside, rather than being lost."""
    old, row[UPOS] = row[UPOS], upos
    if row[XPOS] == MISSING:
        row[XPOS] = old
    elif old not in (MISSING, row[XPOS]):
        add_misc(row, f"CPOSTAG={old}")
