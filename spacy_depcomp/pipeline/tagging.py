"""The tags, features and lemmas to write to Docs, where no earlier component has."""

from itertools import compress
from operator import ne

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..arrays import Ints
from ..inference.result import Parse
from ..models.interface import TAGS
from ..models.morphology import NO_FEATURES, Morphology

SPACE_TAG = "_SP"  # as in spaCy's own pipelines
# UNKNOWN, as an index, picks the last entry: no tag.
TAG_IDS = np.array([*(POS_IDS[tag] for tag in TAGS), 0], dtype=np.uint64)


def tagging_of(docs: list[Doc], parse: Parse, morphology: Morphology) -> Ints:
    """A row for each token, with as many of the `TAGGING` columns as the model has."""
    words, earlier = parse.words, parse.words.docs.tagging
    found = np.zeros_like(earlier[:, : None if morphology.analyses else 1])
    found[:, 0] = POS_IDS["SPACE"]
    if not morphology.analyses:
        found[words.tokens, 0] = TAG_IDS[parse.tags]
    elif len(words):
        vocabs = {doc.vocab for doc in docs}
        has_tags, has_features = map(np.any, morphology.keys.T[1:])
        found[:, 1] = get_string_id(SPACE_TAG) if has_tags else 0
        found[:, 2] = get_string_id(NO_FEATURES) if has_features else 0
        found[words.tokens, :3] = morphology.keys[parse.analyses]
        _add_strings(vocabs, morphology, parse.analyses)
        if morphology.lemmatizer.endings:
            found[:, 3] = words.docs.orths[words.docs.type_of]
            found[words.tokens, 3] = _lemmas(vocabs, morphology, parse)
    earlier = earlier[:, : found.shape[1]]
    return np.where(earlier, earlier, found)


def _add_strings(vocabs: set[Vocab], morphology: Morphology, analyses: Ints) -> None:
    used = [morphology.analyses[i] for i in np.bincount(analyses).nonzero()[0].tolist()]
    for vocab in vocabs:
        for string in {SPACE_TAG, NO_FEATURES}.union(*used):
            vocab.strings.add(string)


def _lemmas(vocabs: set[Vocab], morphology: Morphology, parse: Parse) -> Ints:
    """Each word's lemma as a key, worked out once for each word and analysis."""
    docs, n = parse.words.docs, len(morphology.analyses)
    pairs, pair_of = np.unique(
        parse.words.types * n + parse.analyses, return_inverse=True
    )
    types, analyses = np.divmod(pairs, n)
    texts = docs.texts_of(types)
    lemmas = morphology.lemmas(texts, analyses.tolist())
    # Most words are their own lemmas, which are in their Docs' vocabularies already.
    is_new = np.fromiter(map(ne, texts, lemmas), np.bool_, len(lemmas))
    keys, new = docs.orths[types], list(compress(lemmas, is_new.tolist()))
    for vocab in vocabs:
        keys[is_new] = np.fromiter(map(vocab.strings.add, new), np.uint64, len(new))
    return keys[pair_of]
