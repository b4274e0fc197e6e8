"""Word vectors, and the sparse features that Guo et al. 2014 make of them."""

import numpy as np
from spacy.vocab import Vocab
from thinc.api import to_numpy

from ...arrays import Floats, Ints
from .batch import Batch

MOST_WORDS = 100_000
N_CONTEXTS = 500
CLUSTER_COUNTS = (30, 100, 300)


def vectors_of(vocab: Vocab, width: int) -> tuple[Ints, Floats] | None:
    """Return the pipeline's sorted keys and vectors, (keys, width), if it has any."""
    key2row = getattr(vocab.vectors, "key2row", {})
    if not key2row:
        return None
    keys = sorted(sorted(key2row, key=key2row.__getitem__)[:MOST_WORDS])
    rows = to_numpy(vocab.vectors.data)[[key2row[key] for key in keys]]
    return np.array(keys, dtype=np.uint64), _reduced(rows, width)


def counted_vectors(batch: Batch, width: int) -> tuple[Ints, Floats]:
    """Return sorted keys and vectors, made from each word's neighbours in the batch."""
    keys, ids, counts = np.unique(batch.words, return_inverse=True, return_counts=True)
    ranks = np.minimum(np.argsort(np.argsort(-counts, kind="stable")), N_CONTEXTS - 1)
    neighbours = np.zeros((len(keys), 2 * N_CONTEXTS), dtype=np.float32)
    np.add.at(neighbours, (ids[1:], ranks[ids[:-1]]), 1)
    np.add.at(neighbours, (ids[:-1], N_CONTEXTS + ranks[ids[1:]]), 1)
    # Roots of frequencies make this Hellinger PCA (Lebret and Collobert 2014).
    neighbours /= counts[:, None]
    return keys, _reduced(np.sqrt(neighbours), width)


def binarised(vectors: Floats) -> Ints:
    """Return 1 above a dimension's positive mean, 2 below its negative mean, else 0."""
    codes = np.zeros(vectors.shape, dtype=np.int32)
    for code, side in enumerate([vectors, -vectors], 1):
        mean = side.clip(min=0).sum(axis=0) / np.maximum((side > 0).sum(axis=0), 1)
        codes[side > mean] = code
    return codes


def clustered(vectors: Floats) -> Ints:
    """Return each word's k-means clusters, from 1. Shape (words, clusterings)."""
    return 1 + np.column_stack([_k_means(vectors, k) for k in CLUSTER_COUNTS])


def _k_means(vectors: Floats, k: int) -> Ints:
    centres = vectors[np.random.permutation(len(vectors))[:k]]
    for _ in range(10):
        nearest = (vectors @ centres.T - (centres**2).sum(axis=1) / 2).argmax(axis=1)
        centres = np.zeros_like(centres)
        np.add.at(centres, nearest, vectors)
        centres /= np.bincount(nearest, minlength=len(centres)).clip(min=1)[:, None]
    return nearest


def _reduced(rows: Floats, width: int) -> Floats:
    """Return `width` principal components of the rows, with a deviation of 1."""
    rows = rows - rows.mean(axis=0)
    _, axes = np.linalg.eigh(rows.T @ rows)
    rows = rows @ axes[:, ::-1][:, :width]
    return np.pad(rows / (rows.std() or 1), [(0, 0), (0, width - rows.shape[1])])
