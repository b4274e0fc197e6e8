import numpy as np
import pytest

from spacy_depcomp.decoders.arcs import ArcScores
from spacy_depcomp.decoders.graph import DECODERS, SiblingScores


def check_ranking(found, trees, scores, k):
    score_of = dict(zip(map(tuple, trees.tolist()), scores, strict=True))
    expected = sorted(scores[scores > -np.inf], reverse=True)[:k]
    assert [score for _, score in found] == pytest.approx(expected)
    assert [score_of[tuple(heads)] for heads, _ in found] == pytest.approx(expected)
    assert len({tuple(heads) for heads, _ in found}) == len(found)


@pytest.mark.parametrize("name", ["eisner", "mst"])
def test_against_brute_force(brute, name):
    decoder = DECODERS[name]
    for matrix in brute.matrices(120):
        trees = brute.trees(len(matrix) - 1, decoder.projective)
        scores = brute.scores(matrix, trees)
        if scores.max() > -np.inf:
            found = decoder.kbest(matrix, 35)
            check_ranking(found, trees, scores, 35)
            assert (found[0][0] == decoder.parse(ArcScores.of([matrix]))).all()


def test_second_order_against_brute_force(brute):
    rng = np.random.default_rng(0)
    matrix, cube = rng.normal(size=(6, 6)), rng.normal(size=(6, 6, 6)).astype("f")
    arcs = SiblingScores(matrix.ravel(), np.array([5]), cube.ravel())
    trees = brute.trees(5, True)
    found = DECODERS["eisner2"].kbest(arcs, 200)
    check_ranking(found, trees, brute.scores(matrix, trees, cube), 200)


def test_no_words_make_one_empty_tree():
    ((heads, score),) = DECODERS["mst"].kbest([[0]], 3)
    assert (heads.tolist(), score) == ([], 0)


@pytest.mark.parametrize(
    ("name", "k", "cause"),
    [("up2down", 2, "not exact"), ("mst", 0, "at least 1"), ("mst", 1.5, "whole")],
)
def test_refusals(name, k, cause):
    with pytest.raises(ValueError, match=cause):
        DECODERS[name].kbest(np.zeros((3, 3)), k)
