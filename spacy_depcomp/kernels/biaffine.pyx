"""Arc scores from each word's key and query, laid out as `ArcScores`.

A query ends with N_OFFSETS scores: for ROOT, and for each bucket of the distance
from the word's position to its head's.
"""

from libc.math cimport INFINITY, expf, logf
from libc.stdint cimport int32_t

from .panels cimport PANEL, Rows, multiply_panels
from .vectors cimport add_scaled, require_rows

import numpy as np

cdef enum:
    FARTHEST = 48
    TO_ROOT = 0
    NEGLIGIBLE = -12  # a log-probability that is not worth a gradient

_sizes = np.searchsorted([1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 32, FARTHEST],
                         np.arange(FARTHEST + 1), side="right")
# By distance + FARTHEST. Bucket 0 is left for ROOT.
_BUCKETS = (np.concatenate([-_sizes[:0:-1], _sizes]) + _sizes.max() + 1).astype("i")
N_OFFSETS = int(_BUCKETS.max()) + 1
cdef const int32_t[::1] BUCKETS = _BUCKETS


cdef inline int32_t bucket(int32_t distance) noexcept nogil:
    return BUCKETS[FARTHEST + max(-FARTHEST, min(distance, <int32_t>FARTHEST))]


def buckets(distances):
    """Return the bucket of each signed distance, from 1 to N_OFFSETS - 1."""
    return _BUCKETS.take(distances + FARTHEST, mode="clip")


def forward(
    int level,
    const float[:, :] keys,
    const float[:, ::1] queries,
    const int32_t[::1] positions,
    const int32_t[::1] lengths,
):
    cdef Py_ssize_t width = keys.shape[1], first = 0, start = 0, longest = 0
    cdef Py_ssize_t s, n, h, d, k, done, count
    cdef const float* query
    cdef float* column
    cdef int32_t position
    cdef Rows rows = Rows(NULL, width, keys.strides[0] // <Py_ssize_t>sizeof(float))
    require_rows(keys)
    result = np.empty(_n_cells(lengths, keys.shape[0]), dtype=np.float32)
    for s in range(lengths.shape[0]):
        longest = max(longest, lengths[s])
    cdef float[::1] scores = result
    cdef float[::1] panel = np.zeros(width * PANEL, dtype=np.float32)
    cdef float[::1] products = np.empty((longest + 1) * PANEL, dtype=np.float32)
    with nogil:
        for s in range(lengths.shape[0]):
            n, done = lengths[s], 0
            for h in range(n + 1):
                scores[start + h * (n + 1)] = -INFINITY
            while done < n:
                count = min(n - done, PANEL)
                for d in range(count):
                    query = &queries[first + done + d, 0]
                    for k in range(width):
                        panel[k * PANEL + d] = query[k]
                rows.values = &keys[first, 0]
                multiply_panels(level, rows, n, &panel[0], PANEL, &products[0])
                for d in range(count):
                    query = &queries[first + done + d, width]
                    position = positions[first + done + d]
                    column = &scores[start + 1 + done + d]
                    column[0] = query[TO_ROOT]
                    for h in range(n):
                        column[(h + 1) * (n + 1)] = products[h * PANEL + d] + query[
                            bucket(positions[first + h] - position)
                        ]
                    column[(done + d + 1) * (n + 1)] = -INFINITY
                done += count
            first += n
            start += (n + 1) * (n + 1)
    return result


def backward(
    int level,
    const float[::1] d_scores,
    const float[:, :] keys,
    const float[:, ::1] queries,
    const int32_t[::1] positions,
    const int32_t[::1] lengths,
):
    """Return the gradients of the keys and of the queries."""
    cdef Py_ssize_t width = keys.shape[1], first = 0, start = 0, s, n, h, d
    cdef const float* row
    cdef float slope
    require_rows(keys)
    result = np.zeros_like(keys, order="C"), np.zeros_like(queries)
    cdef float[:, ::1] d_keys = result[0], d_queries = result[1]
    with nogil:
        for s in range(lengths.shape[0]):
            n = lengths[s]
            row = &d_scores[start]
            for d in range(n):
                d_queries[first + d, width + TO_ROOT] = row[1 + d]
            for h in range(first, first + n):
                row += n + 1
                for d in range(first, first + n):
                    slope = row[1 + d - first]
                    if d == h or slope == 0:
                        continue
                    add_scaled(level, width, slope, &queries[d, 0], &d_keys[h, 0])
                    add_scaled(level, width, slope, &keys[h, 0], &d_queries[d, 0])
                    d_queries[d, width + bucket(positions[h] - positions[d])] += slope
            first += n
            start += (n + 1) * (n + 1)
    return result


def head_loss(
    const float[::1] scores, const int32_t[::1] lengths, const int32_t[::1] heads
):
    """Return the cross-entropy of the softmax over heads, and its gradient."""
    cdef Py_ssize_t word = 0, start = 0, s, size, d, cell, end, gold
    cdef float top, total
    cdef double loss = 0
    result = np.zeros(_n_cells(lengths, heads.shape[0]), dtype=np.float32)
    cdef float[::1] gradient = result
    for s in range(lengths.shape[0]):
        size = lengths[s] + 1
        end = start + size * size
        for d in range(1, size):
            gold = start + heads[word] * size + d
            word += 1
            if not start <= gold < end or scores[gold] == -INFINITY:
                continue
            top, total = -INFINITY, 0
            for cell in range(start + d, end, size):
                top = max(top, scores[cell])
            for cell in range(start + d, end, size):
                if scores[cell] - top > NEGLIGIBLE:
                    gradient[cell] = expf(scores[cell] - top)
                    total += gradient[cell]
            for cell in range(start + d, end, size):
                gradient[cell] /= total
            gradient[gold] -= 1
            loss += top + logf(total) - scores[gold]
        start = end
    return loss, result


cdef Py_ssize_t _n_cells(const int32_t[::1] lengths, Py_ssize_t n_words) except -1:
    cdef Py_ssize_t s, n, total = 0
    for s in range(lengths.shape[0]):
        n = lengths[s]
        total += (n + 1) * (n + 1)
        n_words -= n
    if n_words:
        raise ValueError("the sentences' lengths do not add up to the words")
    return total
