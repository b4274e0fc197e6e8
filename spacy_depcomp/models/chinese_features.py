"""The features of Chinese closed classes, by the conventions of UD_Chinese-GSD.

The treebank lacks many of these words, such as 你们, so a network cannot learn them.
"""

import re
from collections.abc import Iterator
from itertools import compress, count

from spacy.morphology import Morphology as Features

from .morphology import Morphology

ANY_TAG = None
# A word gets the features of the first row that fits its whole text and its UD tag.
CLOSED_CLASSES = [
    ("[我咱俺][们們]", ANY_TAG, "Number=Plur|Person=1"),
    ("[你妳您][们們]", ANY_TAG, "Number=Plur|Person=2"),
    ("[他她它牠祂][们們]", ANY_TAG, "Number=Plur|Person=3"),
    ("[我咱俺][俩倆]?", ANY_TAG, "Person=1"),
    ("[你妳您][俩倆]?", ANY_TAG, "Person=2"),
    ("[他她它牠祂][俩倆]?", ANY_TAG, "Person=3"),
    ("其", {"PRON"}, "Person=3"),
    ("[们們]", ANY_TAG, "Number=Plur"),
    ("(?![哥姐爷爺娘图圖].$).+[们們]", {"NOUN", "PRON"}, "Number=Plur"),
    ("[不没沒未别別无無勿莫甭]", {"ADV", "AUX"}, "Polarity=Neg"),
    ("[没沒]有?", ANY_TAG, "Polarity=Neg"),
    # A negator that is fused with an adverb. 不过, 不仅 and 不断 negate nothing.
    (
        "不太|不怎[么麼]|[不未]曾|[不未]必|[从從尚并並][未不没沒]有?",
        ANY_TAG,
        "Polarity=Neg",
    ),
    ("不[大很甚够夠再用要]|[绝絕决決毫永]不|[无無][需须須]", {"ADV"}, "Polarity=Neg"),
    (
        "(?!不[过過仅僅但断斷管论論]|.[收落入]$)[不没沒未].+",
        {"AUX", "VERB"},
        "Polarity=Neg",
    ),
    ("[了过過]", {"AUX"}, "Aspect=Perf"),
    ("[着著]", {"AUX"}, "Aspect=Prog"),
    ("被", {"AUX", "ADP"}, "Voice=Pass"),
    ("[吗嗎]", ANY_TAG, "PartType=Int"),
    ("[呢么麼]", {"PART"}, "PartType=Int"),
    ("第[\\d〇零一二三四五六七八九十百千万萬两兩廿]+", ANY_TAG, "NumType=Ord"),
]
_ROWS = [(re.compile(pattern), tags, fixed) for pattern, tags, fixed in CLOSED_CLASSES]
_ANY_ROW = re.compile("|".join(pattern for pattern, _, _ in CLOSED_CLASSES))


def closed_class_words(
    words: list[str], analyses: list[int], morphology: Morphology
) -> Iterator[tuple[int, str, str]]:
    """Yield the place, features and lemma of each word that is in a closed class.

    `analyses` are indices into those of the `morphology`.
    """
    for i in compress(count(), map(_ANY_ROW.fullmatch, words)):
        word, (upos, xpos, features) = words[i], morphology.analyses[analyses[i]]
        for pattern, tags, fixed in _ROWS:
            if (tags is ANY_TAG or upos in tags) and pattern.fullmatch(word):
                merged = Features.feats_to_dict(features) | Features.feats_to_dict(
                    fixed
                )
                features = Features.dict_to_feats(merged)
                if "Number=Plur" in fixed:
                    yield i, features, word[:-1] or word
                else:
                    yield i, features, morphology.lemma(word, (upos, xpos, features))
                break
