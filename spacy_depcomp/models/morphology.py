"""The tags, features and lemmas that a network can give."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import astuple, dataclass, field
from typing import Any

import numpy as np
import srsly
from spacy.attrs import LEMMA, MORPH, ORTH, POS, TAG
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc
from thinc.api import Model, deserialize_attr, serialize_attr

from ..arrays import Ints
from ..caching import cached_property
from .interface import UNKNOWN
from .lemma_rules import lemma_of
from .lemmatizer import Lemmatizer, Tables

# Rarer analyses are mostly slips of annotation, and each costs time.
COVERAGE = 0.999
NO_FEATURES = "_"  # as spaCy writes it

Analysis = tuple[str, str, str]  # UPOS, XPOS and features; "" where there is none


@dataclass(frozen=True)
class Morphology:
    """The analyses that a network chooses among, and the lemmatizer that reads them.

    A word gets one whole analysis, so its tags and features always agree.
    """

    analyses: list[Analysis] = field(default_factory=list)
    lemmatizer: Lemmatizer = field(default_factory=Lemmatizer)

    @classmethod
    def learned_from(cls, docs: Iterable[Doc]) -> "Morphology":
        """Collect the common analyses of annotated Docs, and learn their lemmas."""
        analyses: Counter[Analysis] = Counter()
        lemmas: Counter[tuple[str, str, str]] = Counter()
        for doc in docs:
            strings: Any = doc.vocab.strings
            for row in doc.to_array([ORTH, LEMMA, POS, TAG, MORPH]).tolist():
                word, lemma, upos, xpos, features = map(strings.__getitem__, row)
                analysis = upos, xpos, features.strip(NO_FEATURES)
                if any(analysis) and not word.isspace():
                    analyses[analysis] += 1
                    if lemma:
                        lemmas[word, _lemma_tag(analysis), lemma] += 1
        ranked = analyses.most_common()
        n = np.cumsum([n for _, n in ranked]).searchsorted(COVERAGE * analyses.total())
        return cls([a for a, _ in ranked[: n + 1]], Lemmatizer.learned_from(lemmas))

    @cached_property
    def keys(self) -> Ints:
        """The keys of each analysis's POS, TAG and MORPH. Shape (analyses, 3)."""
        empty = NO_FEATURES if any(features for *_, features in self.analyses) else ""
        rows = [
            (POS_IDS[upos], get_string_id(xpos), get_string_id(features or empty))
            for upos, xpos, features in self.analyses
        ]
        return np.array(rows, dtype=np.uint64).reshape(-1, 3)

    def indices(self, keys: Ints) -> list[int]:
        """Return the analysis that each row of `keys` stands for, or UNKNOWN."""
        return [self._index.get(tuple(row), UNKNOWN) for row in keys.tolist()]

    def lemma(self, word: str, analysis: Analysis) -> str:
        """Return the lemma of a word with any analysis, listed or not."""
        return self.lemmatizer(word, _lemma_tag(analysis))

    def lemmas(self, words: list[str], analyses: list[int]) -> list[str]:
        """Return the lemma of each word, given its index into `analyses`."""
        return list(map(lemma_of, words, map(self.lemma_tables.__getitem__, analyses)))

    @cached_property
    def lemma_tables(self) -> list[Tables]:
        """The lemmatizer's tables for each analysis."""
        return [self.lemmatizer.tables(_lemma_tag(each)) for each in self.analyses]

    @cached_property
    def _index(self) -> dict[tuple[int, ...], int]:
        return {
            (POS_IDS[upos], get_string_id(xpos), get_string_id(spelling)): i
            for i, (upos, xpos, features) in enumerate(self.analyses)
            for spelling in (features, features or NO_FEATURES)
        }


NO_MORPHOLOGY = Morphology()


def _lemma_tag(analysis: Analysis) -> str:
    """Return the name of the lemmatizer's tables for this analysis."""
    # A fine tag says enough about inflection, and has more examples than features.
    upos, xpos, features = analysis
    return f"{upos} {xpos or features}"


@serialize_attr.register(Morphology)
def _serialize(_: Any, morphology: Morphology, name: str, model: Model) -> bytes:
    return srsly.msgpack_dumps(astuple(morphology))


@deserialize_attr.register(Morphology)
def _deserialize(_: Morphology, data: bytes, name: str, model: Model) -> Morphology:
    analyses, tables = srsly.msgpack_loads(data, use_list=False)
    return Morphology(list(analyses), Lemmatizer(*tables))
