import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from ufal.chu_liu_edmonds import chu_liu_edmonds

from spacy_depcomp.decoders.arcs import ArcScores
from spacy_depcomp.decoders.graph import DECODERS, SiblingScores
from spacy_depcomp.decoders.graph.derivation import eisner_spans
from spacy_depcomp.decoders.registry import decode
from spacy_depcomp.trees.validate import is_projective, tree_fault


@pytest.mark.parametrize("forest", [False, True])
@pytest.mark.parametrize("name", ["eisner", "eisner2", "mst"])
def test_against_brute_force(brute, name, forest):
    decoder = DECODERS[name]
    for matrix in brute.matrices(600):
        trees = brute.trees(len(matrix) - 1, decoder.projective, forest)
        scores = brute.scores(matrix, trees)
        if scores.max() == -np.inf:
            with pytest.raises(ValueError, match="infeasible"):
                decoder.parse(ArcScores.of([matrix]), forest)
        else:
            heads = decoder.parse(ArcScores.of([matrix]), forest)
            assert heads.tolist() in trees[scores == scores.max()].tolist()


@pytest.mark.parametrize("forest", [False, True])
def test_second_order_against_brute_force(brute, forest):
    rng = np.random.default_rng(0)
    matrices, cubes, expected = [], [], []
    for matrix in brute.matrices(90):
        cube = rng.normal(0, 3, (len(matrix),) * 3).astype(np.float32)
        trees = brute.trees(len(matrix) - 1, True, forest)
        scores = brute.scores(matrix, trees, cube)
        if scores.max() > -np.inf:
            matrices.append(matrix)
            cubes.append(cube.ravel())
            expected += trees[scores.argmax()].tolist()
    plain = ArcScores.of(matrices)
    arcs = SiblingScores(plain.data, plain.lengths, np.concatenate(cubes))
    assert DECODERS["eisner2"].parse(arcs, forest).tolist() == expected
    first_order = DECODERS["eisner"].parse(plain, forest).tolist()
    assert DECODERS["eisner"].parse(arcs, forest).tolist() == first_order != expected


@pytest.mark.parametrize("n", [10, 25, 100, 400])
def test_mst_against_ufal(n):
    rng = np.random.default_rng(n)
    for _ in range(5):
        matrix = rng.normal(size=(n + 1, n + 1)).astype(np.float32).astype(np.float64)
        forest = DECODERS["mst"].parse(ArcScores.of([matrix]), forest=True)
        assert forest.tolist() == chu_liu_edmonds(matrix.T.copy())[0][1:]
        one_root = matrix.copy()
        one_root[0] -= 1000
        expected = chu_liu_edmonds(one_root.T.copy())[0][1:]
        assert decode(matrix, "mst").tolist() == expected


def test_mst_contracts_deeply_nested_cycles():
    words = np.arange(1501)
    heads = decode(-np.abs(words[:, None] - words), "mst")
    assert heads.tolist() == list(range(1500))


def test_eisner_finds_a_planted_tree_in_a_long_sentence():
    rng = np.random.default_rng(0)
    planted = decode(rng.normal(size=(61, 61)))
    matrix = rng.random((61, 61))
    matrix[planted, np.arange(1, 61)] = 1
    matrix[0] += 5  # so that the best heads are no tree
    assert decode(matrix).tolist() == planted.tolist()


@pytest.mark.parametrize("name", DECODERS)
def test_a_batch_equals_its_sentences(name):
    decoder = pickle.loads(pickle.dumps(DECODERS[name]))
    rng = np.random.default_rng(0)
    matrices = [rng.normal(size=(n + 1, n + 1)) for n in [3, 0, 40, 1, 17, 0]]
    for matrix in matrices:
        matrix[:, 0] = matrix.flat[:: len(matrix) + 1] = np.nan  # never read
    trees = [decoder.parse(ArcScores.of([matrix])) for matrix in matrices]
    assert not any(map(tree_fault, trees))
    assert not decoder.projective or all(map(is_projective, trees))
    with ThreadPoolExecutor(3) as pool:
        for heads in pool.map(decoder.parse, [ArcScores.of(matrices)] * 6):
            assert heads.dtype == np.int32
            assert heads.tolist() == np.concatenate(trees).tolist()


@pytest.mark.parametrize("name", DECODERS)
def test_an_empty_batch(name):
    arcs = ArcScores(np.empty(0, np.float32), np.empty(0, np.int32))
    heads = DECODERS[name].parse(arcs)
    assert [len(a) for a in [heads, *DECODERS[name].confidence(arcs, heads)]] == [0] * 3


@pytest.mark.parametrize(
    ("arcs", "cause"),
    [
        (ArcScores(np.zeros(8), np.array([2])), "Expected 9 arc scores"),
        (ArcScores(np.zeros(1), np.array([-2])), "-2 words"),
        (ArcScores(np.full(9, np.nan), np.array([2])), "NaN"),
        (SiblingScores(np.zeros(4), np.array([1]), np.zeros(7)), "8 sibling scores"),
        (SiblingScores(np.zeros(4), np.array([1]), np.full(8, np.nan)), "NaN"),
    ],
)
def test_malformed_batches(arcs, cause):
    with pytest.raises(ValueError, match=cause):
        DECODERS["eisner2"].parse(arcs)


def test_derivation_builds_the_parse_from_earlier_spans():
    rng = np.random.default_rng(0)
    for n in range(12):
        matrix = rng.integers(0, 4, (n + 1, n + 1))
        built = {(word, word, True) for word in range(n + 1)}
        heads = [-1] * n
        for head, end, complete in eisner_spans(matrix):
            step = 1 if head < end else -1
            assert any(
                {(head, k + step, False), (k + step, end, True)} <= built
                if complete
                else {(head, k, True), (end, k + step, True)} <= built
                for k in range(head, end, step)
            )
            built.add((head, end, complete))
            if not complete:
                heads[end - 1] = head
        assert heads == decode(matrix).tolist()
