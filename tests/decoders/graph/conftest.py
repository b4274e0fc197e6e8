"""Brute force: every tree over a few words, and random scores to rank them by."""

from functools import cache
from itertools import product

import numpy as np
import pytest


def ancestors(heads, word):
    """From the word upward; ends in 0 unless there is a cycle."""
    path = [word]
    while path[-1] and len(path) <= len(heads):
        path.append(heads[path[-1] - 1])
    return path


def has_contiguous_projections(heads):
    words = range(1, len(heads) + 1)
    projections = [[w for w in words if top in ancestors(heads, w)] for top in words]
    return all(under[-1] - under[0] < len(under) for under in projections)


class BruteForce:
    @staticmethod
    @cache
    def trees(n, projective, forest=False):
        """An array of heads with a row for each tree."""
        return np.array(
            [
                heads
                for heads in product(range(n + 1), repeat=n)
                if (forest or heads.count(0) == 1)
                and all(ancestors(heads, w)[-1] == 0 for w in range(1, n + 1))
                and (not projective or has_contiguous_projections(heads))
            ]
        )

    @staticmethod
    def scores(matrix, trees, cube=None):
        totals = matrix[trees, np.arange(1, len(matrix))].sum(axis=1, dtype=float)
        if cube is not None:
            for index, heads in enumerate(trees.tolist()):
                for word, head in enumerate(heads, 1):
                    inward = range(word, head, 1 if word < head else -1)[1:]
                    previous = next((w for w in inward if heads[w - 1] == head), head)
                    totals[index] += cube[head, previous, word]
        return totals

    @staticmethod
    def matrices(count):
        """One to five words, exact in float32; some with ties or forbidden arcs."""
        rng = np.random.default_rng(0)
        for index in range(count):
            shape = (index % 5 + 2,) * 2
            matrix = rng.normal(0, 3, shape) if index % 2 else rng.integers(0, 3, shape)
            matrix = matrix.astype(np.float32).astype(np.float64)
            matrix[rng.random(shape) < [0, 0.2, 0.5][index % 3]] = -np.inf
            yield matrix


@pytest.fixture(scope="session")
def brute():
    return BruteForce
