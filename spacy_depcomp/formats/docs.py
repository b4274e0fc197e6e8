"""Between treebank sentences and spaCy's Doc."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import cast
from unicodedata import is_normalized

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.types import Ints2d

from ..arrays import Ints
from ..io.characters import as_form, as_tag, is_wrap
from ..tokenizers.multiword.english import english_contractions
from ..tokenizers.multiword.records import multiword_tokens
from .multiword import store_multiword_tokens, with_multiword_tokens
from .sentence import FEATS, LEMMA, Sentence, sorted_features
from .spacing import UNSPACED_LANGUAGES, is_unspaced

UD_TAGS = frozenset(POS_IDS) - {"", "CONJ", "EOL", "SPACE"}
COLUMNS: dict[str, Callable[[str], str]] = {
    "ORTH": as_form,
    "LEMMA": as_form,
    "POS": str,
    "TAG": as_tag,
    "MORPH": lambda feats: sorted_features(as_tag(feats)),
    "DEP": as_tag,
}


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
    if not len(doc):
        return
    forms, lemmas, upos, xpos, feats, labels = columns_of(doc)
    offsets, is_start, has_space = (
        doc.to_array(["HEAD", "SENT_START", "SPACY"]).astype(np.int32).T.tolist()
    )
    is_blank = [not form for form in forms]
    spaces = _spaces(strings_of(doc, "ORTH"), forms, has_space)
    found = multiword_tokens(doc)
    if not found and doc.lang_ == "en":
        found = english_contractions(forms, spaces, upos)
    multiwords = {multiword.start: multiword for multiword in found}
    starts = [i for i, flag in enumerate(is_start) if flag == 1 or i == 0]
    for start, end in pairwise([*starts, len(doc)]):
        words = [i for i in range(start, end) if not is_blank[i]]
        if not words:
            continue
        heads = _heads(words, offsets, labels, is_blank)
        sentence = Sentence.from_words(
            [forms[i] for i in words],
            spaces=[spaces[i] for i in words],
            upos=[upos[i] for i in words],
            xpos=[xpos[i] for i in words],
            heads=heads,
            labels=[
                "root" if head == 0 else labels[i]
                for i, head in zip(words, heads, strict=True)
            ],
        )
        sentence.set_column(LEMMA, [lemmas[i] for i in words])
        sentence.set_column(FEATS, [feats[i] for i in words])
        yield with_multiword_tokens(sentence, words, doc, multiwords)


def columns_of(doc: Doc) -> list[list[str]]:
    """Each token's values from FORM to FEATS, and DEPREL, as a row can hold them."""
    return [strings_of(doc, name, tidy) for name, tidy in COLUMNS.items()]


def strings_of(doc: Doc, attribute: str, tidy: Callable[[str], str] = str) -> list[str]:
    keys = doc.to_array(attribute).tolist()
    strings = {key: tidy(doc.vocab.strings[key]) for key in set(keys)}
    return [strings[key] for key in keys]


def _spaces(texts: list[str], forms: list[str], has_space: list[int]) -> list[bool]:
    """Whether a space follows each word. The end of the Doc counts as one."""
    spaces = [True] * len(texts)
    for i, after in pairwise(i for i, form in enumerate(forms) if form):
        left, right = forms[i][-1], forms[after][0]
        gap = "".join(texts[i + 1 : after])
        spaces[i] = not is_wrap(left, gap, right) if gap else bool(has_space[i])
        # A word that starts with an accent would compose with the one before it.
        spaces[i] |= not is_normalized("NFC", left + right)
    return spaces


def _heads(
    words: list[int], offsets: list[int], labels: list[str], is_blank: list[bool]
) -> list[int]:
    ids = {token: word for word, token in enumerate(words, 1)}
    heads = []
    for token in words:
        head = token + offsets[token]
        # Other parsers may hang words from whitespace: they move up to its head.
        for _ in offsets:
            if not (is_blank[head] and offsets[head]):
                break
            head += offsets[head]
        if head == token or is_blank[head]:
            heads.append(0 if labels[token] else -1)
        else:
            heads.append(ids.get(head, -1))
    return heads
