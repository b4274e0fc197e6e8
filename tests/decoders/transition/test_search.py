import pickle

import numpy as np
import pytest

from spacy_depcomp.decoders.transition import DECODERS
from spacy_depcomp.models.biaffine.slot_scorer import N_EXTRAS, SlotScorer
from spacy_depcomp.trees.validate import find_cycle, is_projective, tree_fault

pytestmark = pytest.mark.parametrize("decoder", DECODERS.values(), ids=DECODERS)
LENGTHS = np.array([1, 2, 0, 3, 4, 5, 9, 30, 0], dtype=np.int32)


def random_scorer(decoder, n_words, seed=0, bias=None):
    rng = np.random.default_rng(seed)
    shapes = (n_words, 4, 8), (N_EXTRAS, 8), (decoder.n_moves, 8), (decoder.n_moves,)
    slots, extras, W, b = (rng.normal(size=shape).astype("f") for shape in shapes)
    if bias is not None:
        b[rng.random(len(b)) < 0.5] = bias
    return SlotScorer(slots, extras, W / 4, b)


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("forest", [False, True])
def test_any_scores_give_trees(decoder, width, forest):
    for seed, bias in enumerate([None, np.nan, np.inf, -np.inf, 50] * 8):
        scorer = random_scorer(decoder, LENGTHS.sum(), seed, bias)
        heads, labels = decoder.parse(scorer, LENGTHS, forest, width)
        assert not labels.any()
        for tree in np.split(heads, LENGTHS.cumsum()):
            assert (tree >= 0).all() and not find_cycle(tree)
            assert forest or tree_fault(tree) is None
            assert is_projective(tree) or not decoder.projective


@pytest.mark.parametrize("width", [1, 2, 8])
def test_kbest_starts_with_the_parse(decoder, width):
    for seed in range(5):
        scorer = random_scorer(decoder, LENGTHS.sum(), seed)
        heads, _ = decoder.parse(scorer, LENGTHS, beam_width=width)
        found = decoder.kbest(scorer, LENGTHS, 6, k=5, beam_width=width)
        trees, _, scores = zip(*found, strict=True)
        assert trees[0].tolist() == heads[15:24].tolist()
        assert len({tuple(tree) for tree in trees}) == 5
        assert list(scores[1:]) == sorted(scores[1:], reverse=True)
        assert np.exp(scores).sum() <= 1


@pytest.mark.parametrize(
    ("n", "projective", "total"), [(1, 1, 1), (2, 2, 2), (3, 7, 9), (4, 30, 64)]
)
def test_kbest_finds_every_tree(decoder, n, projective, total):
    found = decoder.kbest(random_scorer(decoder, n), [n], 0, k=100)
    assert all(tree_fault(heads) is None for heads, _, _ in found)
    assert len(found) == (projective if decoder.projective else total)


def test_a_wide_beam_finds_the_likeliest_tree_where_greedy_search_fails(decoder):
    n_missed = 0
    for seed in range(20):
        scorer = random_scorer(decoder, 4, seed)
        every = decoder.kbest(scorer, [4], 0, k=100, beam_width=1000)
        best = max(every, key=lambda tree: tree[2])[0].tolist()
        assert decoder.parse(scorer, [4], beam_width=1000)[0].tolist() == best
        n_missed += decoder.parse(scorer, [4])[0].tolist() != best
    assert n_missed


@pytest.mark.parametrize("width", [1, 2])
def test_empty_batch(decoder, width):
    heads, labels = decoder.parse(random_scorer(decoder, 0), [], beam_width=width)
    assert len(heads) == len(labels) == 0


@pytest.mark.parametrize("width", [0, -1, 10**9])
def test_bad_widths_are_refused(decoder, width):
    with pytest.raises(ValueError, match="beam_width must be from 1"):
        decoder.parse(random_scorer(decoder, 3), [3], beam_width=width)
    with pytest.raises(ValueError, match="k must be from 1"):
        decoder.kbest(random_scorer(decoder, 3), [3], 0, k=width)


def test_pickles(decoder):
    scorer = random_scorer(decoder, 20)
    copy = pickle.loads(pickle.dumps(decoder))
    assert np.array_equal(copy.parse(scorer, [20]), decoder.parse(scorer, [20]))
