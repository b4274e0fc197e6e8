import numpy as np
import pytest

from spacy_depcomp.decoders.registry import decode
from spacy_depcomp.trees.validate import find_cycle

NAMES = ["up2down", "down2up", "greedy_mst"]


def by_definition(name, matrix):
    """Adds the best allowed arc, one at a time."""
    n = len(matrix) - 1
    heads = np.full(n, -1)
    if name == "up2down":
        heads[matrix[0, 1:].argmax()] = 0

    def allowed(head, word):
        if name == "greedy_mst":
            return not find_cycle(np.where(np.arange(1, n + 1) == word, head, heads))
        return head != word and (heads[head - 1] >= 0) == (name == "up2down")

    for _ in range(n - 1):
        headless = np.flatnonzero(heads < 0) + 1
        arcs = [(h, w) for h in range(1, n + 1) for w in headless if allowed(h, w)]
        head, word = max(arcs, key=lambda arc: matrix[arc])
        heads[word - 1] = head
    return np.maximum(heads, 0).tolist()


@pytest.mark.parametrize("name", NAMES)
def test_against_the_definition(name):
    rng = np.random.default_rng(0)
    for n in [*range(1, 11)] * 4:
        matrix = rng.normal(size=(n + 1, n + 1))
        assert decode(matrix, name).tolist() == by_definition(name, matrix)


@pytest.mark.parametrize("name", NAMES)
def test_forbidden_arcs_are_avoided_whenever_a_tree_exists(brute, name):
    for matrix in brute.matrices(300):
        trees = brute.trees(len(matrix) - 1, False)
        feasible = trees[brute.scores(matrix, trees) > -np.inf].tolist()
        if feasible:
            assert decode(matrix, name).tolist() in feasible
        else:
            with pytest.raises(ValueError, match="infeasible"):
                decode(matrix, name)
