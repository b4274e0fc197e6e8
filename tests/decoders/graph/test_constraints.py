import numpy as np
import pytest

from spacy_depcomp.decoders.constraints import constrained_kbest, constrained_parse
from spacy_depcomp.decoders.graph import DECODERS, GraphDecoder


def meets(tree, heads, spans):
    return all(
        fixed in (-1, head) for fixed, head in zip(heads, tree, strict=True)
    ) and all(
        sum(not start < head <= end for head in tree[start:end]) == 1
        for start, end in spans
    )


@pytest.mark.parametrize("name", ["eisner", "mst"])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_against_brute_force(brute, name, scale):
    decoder = DECODERS[name]
    rng = np.random.default_rng(0)
    for matrix in brute.matrices(150):
        n = len(matrix) - 1
        heads = np.where(rng.random(n) < 0.2, rng.integers(0, n + 1, n), -1).tolist()
        spans = [sorted(rng.choice(n + 1, 2, replace=False)) for _ in range(2)]
        trees = brute.trees(n, decoder.projective)
        scores = brute.scores(matrix, trees)
        scores = scores[[meets(tree, heads, spans) for tree in trees.tolist()]]
        expected = sorted(scores[scores > -np.inf], reverse=True)[:6]
        if not expected:
            with pytest.raises(ValueError, match=r"\w+ \w+"):
                constrained_parse(decoder, matrix * scale, heads, spans)
            continue
        found = constrained_kbest(decoder, matrix * scale, 6, heads, spans)
        assert [score / scale for _, score in found] == pytest.approx(expected)
        assert all(meets(tree, heads, spans) for tree, _ in found)


def test_huge_masks_do_not_drown_the_scores():
    matrix = np.random.default_rng(0).normal(size=(13, 13))
    masked = np.eye(13, k=3, dtype=bool)
    first, second = (
        constrained_parse(
            DECODERS["mst"], np.where(masked, low, matrix), None, [(2, 9)]
        )
        for low in (-1e30, -np.inf)
    )
    assert first.tolist() == second.tolist()


@pytest.mark.parametrize("name", DECODERS)
def test_every_decoder_takes_a_root_and_a_span(name):
    matrix = np.random.default_rng(0).normal(size=(7, 7))
    heads, spans = [0, -1, -1, -1, -1, 2], [(2, 5)]
    assert meets(constrained_parse(DECODERS[name], matrix, heads, spans), heads, spans)


@pytest.mark.parametrize(
    ("heads", "spans", "cause"),
    [
        ([0, 0, -1, -1], [], r"one root, but words \[1, 2\]"),
        ([2, 3, 1, -1], [], r"words \[1, 2, 3\] form a cycle"),
        ([-1, 2, -1, -1], [], "Word 2 cannot be its own head"),
        ([5, -1, -1, -1], [], "out of range"),
        ([-2, -1, -1, -1], [], "out of range"),
        ([0, 1], [], "4 integers"),
        ([0.5, 1, 1, 1], [], "4 integers"),
        (None, [(2, 5)], "out of range"),
        (None, [(2, 2)], "empty"),
        ([0, 4, -1, -1], [(0, 2)], r"words \[1, 2\] are fixed outside"),
        ([3, -1, 0, -1], [(0, 2), (1, 3)], "clash"),
        ([3, 4, -1, -1], [], "crossing arcs. Use 'mst'"),
        ([3, 0, -1, -1], [], "crossing arcs. Use 'mst'"),
        ([4, -1, -1, -1], [], "the scores forbid"),
    ],
)
def test_refusals_say_why(heads, spans, cause):
    matrix = np.zeros((5, 5))
    matrix[4, 1] = -np.inf
    with pytest.raises(ValueError, match=cause):
        constrained_parse(DECODERS["eisner"], matrix, heads, spans)


def test_a_decoder_that_ignores_constraints_is_caught():
    chain = GraphDecoder.from_function("chain", lambda m: np.arange(len(m) - 1))
    with pytest.raises(ValueError, match="'chain' cannot honour"):
        constrained_parse(chain, np.zeros((3, 3)), [-1, 0])
