from itertools import product

import numpy as np
import pytest

from spacy_depcomp.trees.validate import (
    crossing_arcs,
    is_projective,
    projectivize,
    tree_fault,
)

TREES = [h for h in product(range(6), repeat=5) if not tree_fault(np.array(h))]


def dominates(heads, top, word):
    while word > 0 and word != top:
        word = heads[word - 1]
    return word == top


@pytest.mark.parametrize(
    ("heads", "fault"),
    [
        ([], None),
        ([2, 0, 2], None),
        ([0, -1], "word 2 has no head"),
        ([0, 3], "word 2 has head 3, out of range 0 to 2"),
        ([0, 2], "word 2 is its own head, which is a cycle"),
        ([0, 1, 0], "more than one root: words 1 and 3"),
        ([0, 3, 4, 3], "words 3 and 4 form a cycle"),
        ([2, 3, 1], "no root: words 1, 2 and 3 form a cycle"),
    ],
)
def test_faults(heads, fault):
    assert tree_fault(np.array(heads, dtype=np.int32)) == fault


def test_five_words_make_as_many_trees_as_they_should():
    assert len(TREES) == 5**4
    assert sum(is_projective(np.array(heads)) for heads in TREES) == 143


def test_crossing_arcs_pass_over_a_word_of_another_head():
    for heads in TREES:
        expected = [
            not all(dominates(heads, h, w) for w in range(min(h, d) + 1, max(h, d)))
            for d, h in enumerate(heads, 1)
        ]
        assert crossing_arcs(np.array(heads)).tolist() == expected


def test_projectivize_lifts_arcs_to_ancestors():
    for heads in TREES:
        lifted = projectivize(np.array(heads))
        assert not tree_fault(lifted)
        assert is_projective(lifted)
        assert (tuple(lifted) == heads) == is_projective(np.array(heads))
        assert all(dominates(heads, new, w) for w, new in enumerate(lifted, 1))


@pytest.mark.parametrize("n_roots", [1, 3])
def test_projectivize_lifts_the_shortest_crossing_arc_first(n_roots):
    rng = np.random.default_rng(0)
    for n in range(4, 40):
        order, heads = rng.permutation(n), np.zeros(n, dtype=int)
        for i in range(n_roots, n):
            heads[order[i]] = order[rng.integers(max(0, i - 5), i)] + 1
        expected = heads.copy()
        while len(words := np.flatnonzero(crossing_arcs(expected))):
            word = min(words, key=lambda i: abs(expected[i] - i - 1))
            expected[word] = expected[expected[word] - 1]
        assert projectivize(heads).tolist() == expected.tolist()


def test_projectivize_with_unknown_heads():
    rng = np.random.default_rng(0)
    for heads in TREES:
        partial = np.where(rng.random(5) < 0.3, -1, heads)
        lifted = projectivize(partial)
        assert is_projective(lifted)
        assert (lifted[partial < 0] == -1).all()
        assert all(h < 0 or dominates(heads, h, w) for w, h in enumerate(lifted, 1))
        if is_projective(np.array(heads)):
            assert lifted.tolist() == partial.tolist()


def test_a_cycle_is_an_error_not_a_hang():
    with pytest.raises(ValueError, match="cycle through 1 and 3"):
        projectivize(np.array([3, 0, 1]))
