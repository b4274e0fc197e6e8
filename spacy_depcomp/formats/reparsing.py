"""Give a treebank's sentences new trees, and keep the rest of what they hold."""

from collections.abc import Iterable

from spacy.tokens import Doc

from .docs import UD_TAGS, strings_of
from .sentence import (
    DEPREL,
    DEPS,
    HEAD,
    ID,
    MISSING,
    UPOS,
    XPOS,
    Row,
    Sentence,
    add_misc,
)


def without_tree(sentence: Sentence) -> Sentence:
    """The enhanced graph restates the old tree, so it goes too, and with it the empty
    nodes, which exist in that graph alone."""
    rows = [row.copy() for row in sentence.rows if "." not in row[ID]]
    for row in rows:
        row[HEAD] = row[DEPREL] = row[DEPS] = MISSING
    return Sentence(rows, sentence.comments, sentence.line)


def copy_trees(doc: Doc, sentences: Iterable[Sentence]) -> None:
    """Write a Doc's parse into the sentences that it was made from."""
    offsets = doc.to_array("HEAD").astype("int32").tolist()
    parse = zip(offsets, strings_of(doc, "DEP"), strings_of(doc, "POS"), strict=True)
    for sentence in sentences:
        for word, row in enumerate(sentence.words, 1):
            offset, label, upos = next(parse)
            if label:
                row[HEAD] = str(word + offset) if offset else "0"
                row[DEPREL] = label if offset else "root"
            if upos and row[UPOS] not in UD_TAGS:
                _replace_tag(row, upos)


def _replace_tag(row: Row, upos: str) -> None:
    """A tag from another tag set moves aside, rather than being lost."""
    old, row[UPOS] = row[UPOS], upos
    if row[XPOS] == MISSING:
        row[XPOS] = old
    elif old not in (MISSING, row[XPOS]):
        add_misc(row, f"CPOSTAG={old}")
