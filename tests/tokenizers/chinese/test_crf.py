import numpy as np
import pytest

from spacy_depcomp.tokenizers.chinese.crf import Learner, best_words, word_probabilities
from spacy_depcomp.tokenizers.chinese.lattice import N_FEATURES
from spacy_depcomp.tokenizers.chinese.word_model import WordModel


def segmentations(start, n, longest):
    if start == n:
        yield []
    for k in range(min(longest, n - start)):
        for rest in segmentations(start + k + 1, n, longest):
            yield [(start, k), *rest]


@pytest.mark.parametrize("n", [0, 1, 2, 7])
def test_marginals_match_enumeration(n):
    scores = np.random.default_rng(n).normal(size=(n, 3))
    scores[2:3, 1] = -np.inf
    expected, total = np.zeros_like(scores), 0
    for words in segmentations(0, n, 3):
        weight = np.exp(sum(scores[word] for word in words))
        total += weight
        for word in words:
            expected[word] += weight
    np.testing.assert_allclose(word_probabilities(scores), expected / total)


@pytest.mark.parametrize("lengths", [[1, 3, 2], [2, 2, 1, 1], [6]])
def test_updates_lead_to_the_gold_words(lengths):
    lattice = WordModel().lattice("甲乙丙丁戊己", b"\1\0\0\0\0\0")
    learner = Learner(2**14, 1.0)
    for _ in range(5):
        learner.update(lattice, lengths, np.ones((6, N_FEATURES), bool), 0.1)
    weights = np.rint(learner.weights * 127 / abs(learner.weights).max())
    starts = np.flatnonzero(list(best_words(lattice, weights.astype(np.int8))))
    assert np.diff([*starts, 6]).tolist() == lengths


@pytest.mark.parametrize("lengths", [[1], [3], [1, 2], [0, 2, 1], [2, 1, 1, -1]])
def test_refuses_words_outside_the_lattice(lengths):
    lattice = WordModel().lattice("甲乙丙", b"\1\0\1")
    with pytest.raises(ValueError, match="word"):
        Learner(16, 1.0).update(lattice, lengths, np.ones((3, N_FEATURES), bool), 0.1)
