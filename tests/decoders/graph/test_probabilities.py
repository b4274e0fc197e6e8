from math import comb, log

import numpy as np
import pytest

from spacy_depcomp.decoders.arcs import ArcScores
from spacy_depcomp.decoders.graph import DECODERS, SiblingScores

both = pytest.mark.parametrize("name", ["eisner", "mst"])


def check_against_enumeration(brute, decoder, arcs, matrix, cube=None):
    trees = brute.trees(len(matrix) - 1, decoder.projective)
    scores = brute.scores(matrix, trees, cube)
    if scores.max() == -np.inf:
        with pytest.raises(ValueError, match="infeasible"):
            decoder.marginals(arcs)
        return
    words = np.arange(1, len(matrix))

    def enumerated(scores):
        log_total = np.logaddexp.reduce(scores)
        probs = np.zeros_like(matrix)
        np.add.at(probs, (trees, words), np.exp(scores - log_total)[:, None])
        return probs, log_total

    expected, log_total = enumerated(scores)
    (probs,), log_totals = decoder.marginals(arcs)
    np.testing.assert_allclose(probs, expected, atol=1e-6)
    np.testing.assert_allclose(log_totals, [log_total], rtol=1e-6, atol=1e-6)

    expected, log_total = enumerated(scores / 1.5)
    for index in [scores.argmax(), len(trees) // 2]:
        probs, log_probs = decoder.confidence(arcs, trees[index], 1.5)
        np.testing.assert_allclose(probs, expected[trees[index], words], atol=1e-6)
        log_prob = scores[index] / 1.5 - log_total
        np.testing.assert_allclose(log_probs, [log_prob], rtol=1e-6, atol=1e-6)


@both
@pytest.mark.parametrize("peak", [1, 16, 128, 4096])
def test_against_enumeration(brute, name, peak):
    for matrix in brute.matrices(120):
        arcs = ArcScores.of([matrix * peak])
        check_against_enumeration(brute, DECODERS[name], arcs, matrix * peak)


def test_second_order_against_enumeration(brute):
    rng = np.random.default_rng(0)
    for matrix in brute.matrices(60):
        cube = rng.normal(0, 3, (len(matrix),) * 3).astype(np.float32)
        arcs = SiblingScores(matrix.ravel(), np.array([len(matrix) - 1]), cube.ravel())
        check_against_enumeration(brute, DECODERS["eisner2"], arcs, matrix, cube)


@both
@pytest.mark.parametrize("n", [30, 200])
def test_equal_scores_count_the_trees(name, n):
    count = n ** (n - 1) if name == "mst" else comb(3 * n - 2, n - 1) // n
    _, log_totals = DECODERS[name].marginals(ArcScores.of([np.zeros((n + 1, n + 1))]))
    assert log_totals[0] == pytest.approx(log(count))


@both
@pytest.mark.parametrize(("n", "peak"), [(300, 50), (60, 5), (60, 1e4)])
def test_long_peaked_sentences(name, n, peak):
    decoder = DECODERS[name]
    matrix = np.random.default_rng(0).normal(0, peak, (n + 1, n + 1))
    arcs = ArcScores.of([matrix + matrix.T])  # symmetric, so full of strong cycles
    (probs,), (log_total,) = decoder.marginals(arcs)
    np.testing.assert_allclose(probs[:, 1:].sum(axis=0), 1, atol=1e-5)
    assert probs[0].sum() == pytest.approx(1, abs=1e-5)
    (best,) = decoder.score(arcs, decoder.parse(arcs))
    assert best * (1 - 1e-6) <= log_total < best + n


@both
@pytest.mark.parametrize("mask", [-1e9, np.finfo(np.float32).min])
def test_a_finite_mask_acts_like_a_forbidden_arc(name, mask):
    matrix = np.random.default_rng(0).normal(size=(9, 9))
    masked = np.eye(9, k=2, dtype=bool)
    probs, _ = DECODERS[name].marginals(
        ArcScores.of([np.where(masked, low, matrix) for low in (mask, -np.inf)])
    )
    np.testing.assert_allclose(*probs, atol=1e-7)


@pytest.mark.parametrize("peak", [1, 6, 200])
def test_sentences_in_simd_lanes_get_what_they_get_alone_in_doubles(peak):
    decoder, rng = DECODERS["eisner"], np.random.default_rng(0)
    lengths = [1, 2, 5, 6, 7, 8, 8, 21, 22, 79, 80, 81]
    arcs = ArcScores.of([rng.normal(0, peak, (n + 1, n + 1)) for n in lengths])
    heads, doubles = decoder.parse(arcs), ArcScores(arcs.data.astype("d"), arcs.lengths)
    found, expected = (decoder.confidence(a, heads, 2.0) for a in (arcs, doubles))
    np.testing.assert_allclose(found[0], expected[0], atol=1e-5)
    np.testing.assert_allclose(found[1], expected[1], atol=1e-4)


@both
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_confidence_refuses_unsound_scores(name, value):
    matrices = np.zeros((3, 3, 3))
    matrices[1, 2, 1] = value
    with pytest.raises(ValueError, match="NaN"):
        DECODERS[name].confidence(ArcScores.of(matrices), np.array([0, 1] * 3))


@both
@pytest.mark.parametrize("lengths", [[9, 0, 30, 1, 4], [9, 10, 0, 12, 11, 9, 13]])
def test_a_batch_equals_its_sentences(name, lengths):
    decoder = DECODERS[name]
    rng = np.random.default_rng(0)
    matrices = [rng.normal(0, 4, (n + 1, n + 1)) for n in lengths]

    def confidence(arcs):
        return decoder.confidence(arcs, decoder.parse(arcs))

    apart = zip(*(confidence(ArcScores.of([m])) for m in matrices), strict=True)
    for together, parts in zip(confidence(ArcScores.of(matrices)), apart, strict=True):
        assert together.tolist() == np.concatenate(parts).tolist()


@pytest.mark.parametrize(
    ("name", "heads"), [("eisner", [3, 0, 2]), ("mst", [0, 0, 2]), ("mst", [0, 3, 2])]
)
def test_heads_that_the_decoder_cannot_return_are_impossible(name, heads):
    arcs = ArcScores.of([np.zeros((4, 4))])
    probs, log_probs = DECODERS[name].confidence(arcs, np.array(heads))
    assert (probs > 0).all()
    assert log_probs.tolist() == [-np.inf]


@pytest.mark.parametrize(
    ("heads", "temperature", "cause"),
    [
        ([0], 1, "2 heads"),
        ([0, 3], 1, "range"),
        ([0, -1], 1, "range"),
        ([0, 1], 0, "temp"),
    ],
)
def test_bad_arguments(heads, temperature, cause):
    arcs = ArcScores.of([np.zeros((3, 3))])
    with pytest.raises(ValueError, match=cause):
        DECODERS["mst"].confidence(arcs, np.array(heads), temperature)
