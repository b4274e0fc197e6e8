"""Between treebank sentences and spaCy's Doc."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import cast

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.types import Ints2d

from ..arrays import Ints
from .sentence import FEATS, LEMMA, Sentence
from .spacing import UNSPACED_LANGUAGES, is_unspaced
from .table.doc_table import table_of_docs
from .table.multiword import store_multiword_tokens

UD_TAGS = frozenset(POS_IDS) - {"", "CONJ", "EOL", "SPACE"}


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
        store_multiword_tokens(doc, sentences)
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
    """spaCy holds `Name=Value` features only, and CoNLL-X allows any."""
    is_paired = all(feature.count("=") == 1 for feature in feats.split("|"))
    return vocab.morphology.add(feats) if is_paired else 0


def to_sentences(doc: Doc) -> Iterator[Sentence]:
    """The Doc's sentences, each with its `text`. Whitespace tokens are left out."""
    for sentence, _ in locate_sentences(doc):
        yield sentence


def locate_sentences(doc: Doc) -> Iterator[tuple[Sentence, list[int]]]:
    """Each sentence, with the index in the Doc of each word's token. The words of a
    multiword token that is too short to cut have the same one."""
    table = table_of_docs([doc])
    tokens = table.tokens.tolist()
    runs = pairwise(table.bounds.tolist())
    for sentence, (start, end) in zip(table.sentences(), runs, strict=True):
        yield sentence, tokens[start:end]
