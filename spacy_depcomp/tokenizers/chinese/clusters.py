"""Groups characters by the kinds of word that they begin, continue and end.

The groups tell the segmenter which characters behave alike, such as surnames or
those that spell foreign names, even if its training text lacks them.
"""

from collections import Counter

import numpy as np

from ...arrays import Floats, Ints
from ...resources.lexicon import Lexicon

N_COARSE, N_FINE = 24, 96
N_ITERATIONS = 15
SMOOTHING = 5  # draws the profiles of rare characters together


def cluster_characters(dictionary: Lexicon) -> Lexicon:
    """Return a coarse and a fine cluster for each character in the dictionary."""
    uses: Counter[tuple[str, int]] = Counter()
    for word, (tag, frequency) in dictionary.entries().items():
        if len(word) > 1:
            uses[word[0], 3 * tag] += frequency
            uses[word[-1], 3 * tag + 1] += frequency
            for character in word[1:-1]:
                uses[character, 3 * tag + 2] += frequency
    if not uses:
        return Lexicon()
    characters, rows = np.unique([ord(c) for c, _ in uses], return_inverse=True)
    roles, columns = np.unique([role for _, role in uses], return_inverse=True)
    counts = np.zeros((len(characters), len(roles)))
    counts[rows, columns] = list(uses.values())
    totals = counts.sum(axis=1)
    profiles = np.sqrt(counts / (totals[:, None] + SMOOTHING))
    coarse, fine = (
        (1 + _k_means(profiles, np.sqrt(totals), k)).tolist()
        for k in (N_COARSE, N_FINE)
    )
    clusters = zip(coarse, fine, strict=True)
    return Lexicon(dict(zip(map(chr, characters), clusters, strict=True)))


def _k_means(points: Floats, weights: Floats, k: int) -> Ints:
    """Return the cluster of each weighted point, by Lloyd's algorithm."""
    k = min(k, len(points))
    random = np.random.default_rng(0)
    means = random.choice(points, k, replace=False, p=weights / weights.sum())
    for _ in range(N_ITERATIONS):
        nearest = (points @ means.T - (means**2).sum(axis=1) / 2).argmax(axis=1)
        members = np.eye(k)[nearest].T * weights
        means = members @ points / members.sum(axis=1, keepdims=True).clip(min=1)
    return nearest
