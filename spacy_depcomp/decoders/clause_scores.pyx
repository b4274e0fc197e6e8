"""Arc scores for the two levels of a clause-by-clause parse."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

import numpy as np

from .arcs import ArcScores

# Far below any score, yet finite: a tree exists even if pinned arcs allow none.
cdef float PENALTY = 1e4


def within_clauses(arcs, clause_lengths):
    """Each clause's own matrix, where ROOT stands for a word's best head outside."""
    cdef const int32_t[::1] sentences = arcs.lengths, clauses = clause_lengths
    cdef const float[::1] whole = arcs.data
    ends, clause_ends = arcs.lengths.cumsum(), clause_lengths.cumsum()
    if (clause_ends.take(clause_ends.searchsorted(ends), mode="clip") != ends).any():
        raise ValueError("A clause must lie within one sentence.")
    data = np.full(np.square(clause_lengths + 1).sum(), -np.inf, dtype=np.float32)
    cdef float[::1] parts = data
    cdef Py_ssize_t source = 0, target = 0, c = 0, s, size, before, n, h, d
    cdef const float* row
    with nogil:
        for s in range(sentences.shape[0]):
            size, before = sentences[s] + 1, 0
            while before < size - 1:
                n = clauses[c]
                for h in range(size):
                    row = &whole[source + h * size + before]
                    if before < h <= before + n:
                        for d in range(1, n + 1):
                            parts[target + (h - before) * (n + 1) + d] = row[d]
                    else:
                        for d in range(1, n + 1):
                            parts[target + d] = max(parts[target + d], row[d])
                before += n
                target += (n + 1) * (n + 1)
                c += 1
            source += size * size
    return ArcScores(data, clause_lengths)


def pinned(arcs, const int32_t[::1] heads):
    """Scores under which a word keeps its given head if it can. -1 leaves it free."""
    cdef const int32_t[::1] lengths = arcs.lengths
    if heads.shape[0] != arcs.lengths.sum():
        raise ValueError("Expected one head for each word.")
    data = arcs.data.copy()
    cdef float[::1] scores = data
    cdef Py_ssize_t start = 0, word = 0, s, size, h, d
    with nogil:
        for s in range(lengths.shape[0]):
            size = lengths[s] + 1
            for d in range(1, size):
                if heads[word] >= 0:
                    for h in range(size):
                        if h != heads[word]:
                            scores[start + h * size + d] -= PENALTY
                word += 1
            start += size * size
    return ArcScores(data, arcs.lengths)


def blended(arcs, links, const Py_ssize_t[::1] words, float weight):
    """Mix in `links`, the scores of the arcs among some of each sentence's `words`.

    A word's best score among them stays as it was, so heads that are not among them
    compete as before.
    """
    cdef const int32_t[::1] lengths = arcs.lengths, counts = links.lengths
    cdef const float[::1] others = links.data
    data = arcs.data.copy()
    cdef float[::1] scores = data
    # One sentence's linked words by their numbers in it, after ROOT.
    cdef Py_ssize_t[::1] nodes = np.zeros(words.shape[0] + 1, dtype=np.intp)
    cdef Py_ssize_t start = 0, source = 0, at = 0, first = 0, s, size, n, h, d
    cdef float before, after
    cdef float* cell
    with nogil:
        for s in range(lengths.shape[0]):
            size, n = lengths[s] + 1, counts[s] + 1
            for d in range(1, n):
                nodes[d] = words[at] - first + 1 if at < words.shape[0] else 0
                at += 1
                if not 0 < nodes[d] < size:
                    with gil:
                        raise ValueError("A linked word lies outside its sentence.")
            for d in range(1, n):
                before = after = -INFINITY
                for h in range(n):
                    if h != d:
                        cell = &scores[start + nodes[h] * size + nodes[d]]
                        before = max(before, cell[0])
                        cell[0] += weight * (others[source + h * n + d] - cell[0])
                        after = max(after, cell[0])
                for h in range(n):
                    cell = &scores[start + nodes[h] * size + nodes[d]]
                    cell[0] += before - after
            start += size * size
            source += n * n
            first += size - 1
    return ArcScores(data, arcs.lengths)
