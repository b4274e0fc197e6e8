"""Chinese word vectors from the bigrams of open-gram, which NOTICE credits.

The vectors are a low-rank form of each word's association with the words just before
and after it (Levy and Goldberg 2014), so they tell how a word behaves in a sentence.
"""

from functools import cache
from pathlib import Path

import numpy as np

from ..arrays import Floats, Ints
from .lexicon import Lexicon
from .word_vectors import WordVectors

WIDTH = 64
MIN_BIGRAMS = 10
N_CONTEXTS = 3000
N_BASIS_WORDS = 30_000


@cache
def chinese_vectors(lexicon: Lexicon) -> WordVectors:
    """Return vectors for open-gram's words, folded as this lexicon folds them."""
    folder = _data_folder()
    words = _read_words(folder / "pydict_sc.bin")
    unigrams, firsts, seconds, joint = _read_model(folder / "lm_sc.t3g", len(words))
    degree = np.bincount(np.append(firsts, seconds), minlength=len(words))
    by_frequency = np.argsort(-unigrams, kind="stable")
    kept = [i for i in by_frequency if degree[i] >= MIN_BIGRAMS and words[i]]
    row = _positions(np.array(kept), len(words))
    column = _positions(np.argsort(-degree, kind="stable")[:N_CONTEXTS], len(words))

    # Flattening the contexts' frequencies keeps rare ones from dominating.
    flattened = unigrams**0.75 / (unigrams**0.75).sum()
    matrix = np.zeros((len(kept), 2, N_CONTEXTS), dtype=np.float32)
    for side, (word, context) in enumerate([(firsts, seconds), (seconds, firsts)]):
        used = (row[word] >= 0) & (column[context] >= 0)
        word, context = word[used], context[used]
        ratio = joint[used] / (unigrams[word] * flattened[context])
        matrix[row[word], side, column[context]] = np.log1p(ratio)
    vectors = _reduced(matrix.reshape(len(kept), -1))
    return WordVectors.pack([lexicon.fold(words[i]) for i in kept], vectors)


def _reduced(matrix: Floats) -> Floats:
    """Return the rows in `WIDTH` dimensions, by a randomised SVD of the first ones."""
    matrix /= np.linalg.norm(matrix, axis=1, keepdims=True) + 1e-9
    common = matrix[:N_BASIS_WORDS]
    shape = (matrix.shape[1], WIDTH + WIDTH // 2)
    basis = np.random.default_rng(0).standard_normal(shape, dtype=np.float32)
    for _ in range(4):
        basis = np.linalg.qr(common.T @ (common @ basis))[0]
    _, sizes, rotation = np.linalg.svd(common @ basis, full_matrices=False)
    vectors = matrix @ (basis @ rotation[:WIDTH].T) / np.sqrt(sizes[:WIDTH])
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9
    vectors -= vectors.mean(axis=0)
    return vectors / vectors.std()


def _positions(chosen: Ints, n: int) -> Ints:
    """Return the place in `chosen` of each number below n, or -1."""
    positions = np.full(n, -1)
    positions[chosen] = np.arange(len(chosen))
    return positions


def _data_folder() -> Path:
    for file in sorted(Path("/usr/lib").glob("*/sunpinyin/data/lm_sc.t3g")):
        return file.parent
    raise FileNotFoundError("These vectors need the Debian package sunpinyin-data.")


def _read_words(path: Path) -> list[str]:
    """Return the words of SunPinyin's dictionary, in the order of their numbers."""
    # The header's third number is where the NUL-separated UTF-32 words begin.
    data = path.read_bytes()
    return data[np.frombuffer(data, "<u4", 3)[2] :].decode("utf-32-le").split("\0")


def _read_model(path: Path, n_words: int) -> tuple[Floats, Ints, Ints, Floats]:
    """Return each word's probability, and each bigram's two words and probability.

    SunPinyin's file has six header numbers, tables of 2**16 probabilities and 2**14
    back-off weights, then each level's nodes and a sentinel. A node's three numbers
    hold its word (18 low bits), its probability's index and its first child.
    """
    data = path.read_bytes()
    n_roots, n_unigrams, n_bigrams = np.frombuffer(data, "<u4", 3, 8).tolist()
    probabilities = np.frombuffer(data, "<f4", 2**16, 24).astype(np.float64)
    n_nodes, offset = n_roots + n_unigrams + n_bigrams, 24 + 4 * (2**16 + 2**14)
    nodes = np.frombuffer(data, "<u4", 3 * n_nodes, offset).reshape(-1, 3)[n_roots:]
    words, chances = nodes[:, 0] & (2**18 - 1), probabilities[nodes[:, 1] & 0xFFFF]
    first_child = (nodes[:n_unigrams, 1] >> 16) | (nodes[:n_unigrams, 2] >> 25 << 16)
    unigrams = np.zeros(n_words)
    unigrams[words[: n_unigrams - 1]] = chances[: n_unigrams - 1]
    firsts = np.repeat(words[: n_unigrams - 1], np.diff(first_child))
    seconds = words[n_unigrams:-1]
    return unigrams, firsts, seconds, unigrams[firsts] * chances[n_unigrams:-1]
