"""Labels for chosen arcs. Label 0, ROOT, goes to roots and to no other word."""

from libc.math cimport INFINITY

from ..decoders.graph.exponentials cimport exp_of_float

import numpy as np

cdef float LEAST = -1e4


def label_scores(scores, heads, proposed=None):
    """Return each label's log-odds against its word's best. Shape (words, labels)."""
    result = np.array(scores.labels(heads, proposed), dtype=np.float32, order="C")
    cdef float[:, ::1] odds = result
    cdef const unsigned char[::1] is_root = heads == 0
    cdef Py_ssize_t n = odds.shape[1], word, label
    cdef float* row
    cdef float best
    if odds.shape[0] != is_root.shape[0] or not n:
        raise ValueError(f"Expected label scores for {len(heads)} words.")
    with nogil:
        for word in range(odds.shape[0]):
            row, best = &odds[word, 0], LEAST
            for label in range(1, n):
                best = row[label] if row[label] > best else best
            best = INFINITY if is_root[word] else best
            for label in range(1, n):
                row[label] = (row[label] if row[label] > LEAST else LEAST) - best
            row[0] = 0 if is_root[word] else -INFINITY
    return result


def label_probabilities(const float[:, ::1] odds, labels, float temperature):
    """Return the probability of each word's given label, at this temperature."""
    result = np.empty_like(odds)
    cdef float[:, ::1] weights = result
    cdef Py_ssize_t i, size = result.size
    cdef float scale = 1 / temperature
    cdef const float* source = &odds[0, 0]
    cdef float* target = &weights[0, 0]
    with nogil:
        for i in range(size):
            target[i] = exp_of_float(source[i] * scale)
    # On short rows, einsum is much quicker than sum.
    return result[np.arange(len(labels)), labels] / np.einsum("ij->i", result)
