"""Converting between a treebank's sentences and spaCy's Doc, and copying a new parse
back into them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise, zip_longest
from typing import cast

import numpy as np
import spacy
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.types import Ints2d

from ..arrays import Ints
from ..io.characters import UNSPACED_LANGUAGES, is_unspaced
from ..tokenizers.multiword.records import store_multiword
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
from .table.doc_table import columns_of, table_of_docs

UD_TAGS = frozenset(POS_IDS) - {"", "CONJ", "EOL", "SPACE"}
ADVICE = "remove the component that does so, or parse running text"


def to_doc(vocab: Vocab, sentences: Iterable[Sentence], annotated: bool = True) -> Doc:
    """Join sentences into one Doc: their words, spaces and bounds, and if `annotated`
    their tags, lemmas, features and trees.

    A word with a head but no label keeps the head, and has an empty `dep_`.
    """
    sentences = list(sentences)
    words: list[str] = []
    spaces: list[bool] = []
    starts = []
    for sentence in sentences:
        forms = sentence.forms
        starts.append(len(words))
        words += forms
        spaces += sentence.spaces
        if vocab.lang in UNSPACED_LANGUAGES or is_unspaced(forms):
            spaces[-1] = False
    doc = Doc(vocab, words=words, spaces=spaces)
    if annotated and words:
        values = np.concatenate([_annotations(vocab, s) for s in sentences])
        set_attributes(doc, ["POS", "TAG", "LEMMA", "MORPH", "DEP", "HEAD"], values)
    if any(len(sentence.rows) > len(sentence) for sentence in sentences):
        _store_multiword_tokens(doc, sentences)
    # Last, as spaCy derives bounds from heads: wrongly, unless each sentence is a tree.
    set_sentence_starts(doc, starts)
    return doc


def set_sentence_starts(doc: Doc, starts: Sequence[int]) -> None:
    """Start sentences at these tokens and rule out all others."""
    is_start = np.full(len(doc), -1, np.int64)
    is_start[list(starts)] = 1
    set_attributes(doc, ["SENT_START"], is_start)


def set_attributes(doc: Doc, names: list[int | str], values: Ints) -> None:
    doc.from_array(names, cast(Ints2d, values.astype(np.uint64)))


def _annotations(vocab: Vocab, sentence: Sentence) -> Ints:
    """Return the (words, 6) values of POS, TAG, LEMMA, MORPH, DEP and HEAD."""
    add = vocab.strings.add
    rows = []
    columns = zip(
        sentence.upos,
        sentence.xpos,
        sentence.column(LEMMA),
        sentence.column(FEATS),
        sentence.labels,
        sentence.heads.tolist(),
        strict=True,
    )
    for word, (upos, xpos, lemma, feats, label, head) in enumerate(columns, 1):
        if upos not in UD_TAGS:
            upos, xpos = None, xpos or upos
        if head <= 0:
            label = "ROOT" if head == 0 else None
        rows.append(
            (
                POS_IDS[upos or ""],
                add(xpos) if xpos else 0,
                add(lemma) if lemma else 0,
                _morph_key(vocab, feats) if feats else 0,
                add(label) if label else 0,
                (head - word) % 2**64 if head > 0 else 0,
            )
        )
    return np.array(rows, np.uint64)


def _morph_key(vocab: Vocab, feats: str) -> int:
    """Return spaCy's key for the features, or 0 unless all are `Name=Value`."""
    is_paired = all(feature.count("=") == 1 for feature in feats.split("|"))
    return vocab.morphology.add(feats) if is_paired else 0


def to_sentences(doc: Doc) -> Iterator[Sentence]:
    """Yield the Doc's sentences, each with its `text`. Whitespace tokens are left
    out."""
    for sentence, _ in locate_sentences(doc):
        yield sentence


def locate_sentences(doc: Doc) -> Iterator[tuple[Sentence, list[int]]]:
    """Yield each sentence, with the index in the Doc of each word's token. The words of
    a multiword token that is too short to cut have the same one."""
    table = table_of_docs([doc])
    tokens = table.tokens.tolist()
    runs = pairwise(table.bounds.tolist())
    for sentence, (start, end) in zip(table.sentences(), runs, strict=True):
        yield sentence, tokens[start:end]


def _store_multiword_tokens(doc: Doc, sentences: Iterable[Sentence]) -> None:
    """Record the sentences' multiword tokens in the Doc made from their words."""
    first = 0
    for sentence in sentences:
        for row, size in sentence.tokens:
            if size > 1:
                words = [token.text for token in doc[first : first + size]]
                store_multiword(doc[first], row[FORM], words)
            first += size


def without_tree(sentence: Sentence) -> Sentence:
    """Return a copy without heads and labels. The enhanced graph restates the old tree,
    so it goes too, with its empty nodes."""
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
    """Set the UPOS column, and move the tag that it held to XPOS or MISC."""
    old, row[UPOS] = row[UPOS], upos
    if row[XPOS] == MISSING:
        row[XPOS] = old
    elif old not in (MISSING, row[XPOS]):
        add_misc(row, f"CPOSTAG={old}")


def doc_of(sentences: Sequence[Sentence]) -> Doc:
    """Return a Doc of a treebank's sentences, where no pipeline gives a vocabulary."""
    return to_doc(blank_vocab(), sentences)


@cache
def blank_vocab() -> Vocab:
    return spacy.blank("xx").vocab
