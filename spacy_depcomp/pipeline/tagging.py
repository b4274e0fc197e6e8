"""The tags, features and lemmas to write to Docs, where no earlier component has."""

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..arrays import Ints
from ..inference.result import Parse
from ..models.chinese_features import closed_class_words
from ..models.english_lemmas import clitic_lemma, english_lemmas, straightened
from ..models.interface import TAGS
from ..models.morphology import NO_FEATURES, Analysis, Morphology

SPACE_TAG = "_SP"  # as in spaCy's own pipelines
# UNKNOWN, as an index, picks the last entry: no tag.
TAG_IDS = np.array([*(POS_IDS[tag] for tag in TAGS), 0], dtype=np.uint64)
POS, TAG, MORPH, LEMMA = range(4)  # the columns of `TAGGING`
AMBIGUOUS_CLITICS = {mark + letter for mark in "'’ʼ´`" for letter in "sdSD"}
QUESTION_WORDS = {"how", "what", "when", "where", "why"}


def tagging_of(docs: list[Doc], parse: Parse, morphology: Morphology) -> Ints:
    """Return each token's keys for as many of the `TAGGING` columns as the model has.

    The shape is (tokens, 4), or (tokens, 1) for a model that gives only UD tags.
    """
    words, earlier = parse.words, parse.words.docs.tagging
    found = np.zeros_like(earlier[:, : None if morphology.analyses else 1])
    found[:, POS] = POS_IDS["SPACE"]
    if morphology.analyses:
        vocabs = {doc.vocab for doc in docs}
        # Whitespace keeps these values, and the words get their own.
        found[:, TAG:LEMMA] = _keys(vocabs, [SPACE_TAG, NO_FEATURES])
        found[:, LEMMA] = words.docs.orths[words.docs.type_of]
        found[words.tokens] = _tagging_of_words(vocabs, morphology, parse)
        found[:, TAG:LEMMA] *= morphology.keys[:, TAG:LEMMA].any(axis=0)
        found[:, LEMMA] *= bool(morphology.lemmatizer.endings)
    else:
        found[words.tokens, POS] = TAG_IDS[parse.tags]
    earlier = earlier[:, : found.shape[1]]
    return np.where(earlier, earlier, found)


def _tagging_of_words(vocabs: set[Vocab], morphology: Morphology, parse: Parse) -> Ints:
    """Return the keys of shape (words, 4), found once for each word and analysis."""
    n, languages = len(morphology.analyses), {vocab.lang for vocab in vocabs}
    pairs, pair_of = np.unique(
        parse.words.types * n + parse.analyses, return_inverse=True
    )
    texts, analyses = parse.words.docs.texts_of(pairs // n), (pairs % n).tolist()
    _keys(vocabs, [string for i in set(analyses) for string in morphology.analyses[i]])
    keys = np.zeros((len(pairs), 4), dtype=np.uint64)
    keys[:, :LEMMA] = morphology.keys[pairs % n]
    if "en" in languages:
        lemmas = english_lemmas(texts, analyses, morphology)
    else:
        lemmas = morphology.lemmas(texts, analyses)
    if "zh" in languages and keys[:, MORPH].any():
        for i, features, lemma in closed_class_words(texts, analyses, morphology):
            keys[i, MORPH], lemmas[i] = _keys(vocabs, [features])[0], lemma
    keys[:, LEMMA] = _keys(vocabs, lemmas)
    keys = keys[pair_of]
    if "en" in languages:
        is_clitic = np.fromiter(map(AMBIGUOUS_CLITICS.__contains__, texts), np.bool_)
        is_auxiliary = keys[:, POS] == POS_IDS["AUX"]
        clitics = np.flatnonzero(is_clitic[pair_of] & is_auxiliary).tolist()
        lemmas = [_lemma_in_tree(i, parse, morphology.analyses) for i in clitics]
        keys[clitics, LEMMA] = _keys(vocabs, lemmas)
    return keys


def _lemma_in_tree(word: int, parse: Parse, analyses: list[Analysis]) -> str:
    """Return the lemma of an English 's or 'd, by the next verb of its clause."""
    head = int(parse.head_indices[word])
    auxiliaries = (
        i
        for i in range(word + 1, head)
        if parse.head_indices[i] == head and analyses[parse.analyses[i]][0] == "AUX"
    )
    verb = next(auxiliaries, max(head, word))
    return clitic_lemma(
        straightened(parse.words.text(word)).lower(),
        analyses[parse.analyses[verb]],
        word > 0 and parse.words.text(word - 1).lower() in QUESTION_WORDS,
    )


def _keys(vocabs: set[Vocab], strings: list[str]) -> Ints:
    """Add the strings to every vocabulary, and return their keys."""
    keys = np.zeros(len(strings), dtype=np.uint64)
    for vocab in vocabs:
        keys = np.fromiter(map(vocab.strings.add, strings), np.uint64, len(strings))
    return keys
