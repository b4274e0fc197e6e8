"""Arc scores for parsing within clauses, and for joining the clauses' trees."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

import numpy as np

from .arcs import ArcScores

# Far below any score, yet finite: a tree exists even if pinned arcs allow none.
cdef float PENALTY = 1e4


def within_clauses(arcs, clause_lengths):
    """Return each clause's matrix, where ROOT is a word's best head outside it."""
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


def skeleton_scores(arcs, head_ids):
    """Return the words that a join of a forest's trees needs, and their arc scores.

    They are the words on the paths from each tree's root to its first and last words,
    since a root can attach to no other without crossing an arc. Under the scores, all
    but the roots keep their heads. `head_ids` index the batch; a root is its own head.
    """
    cdef const int32_t[::1] lengths = arcs.lengths
    cdef const float[::1] whole = arcs.data
    heads_array = np.ascontiguousarray(head_ids, dtype=np.intp)
    if len(heads_array) != arcs.lengths.sum():
        raise ValueError("Expected one head for each word.")
    members_array = np.flatnonzero(_on_spines(heads_array))
    bounds = members_array.searchsorted(arcs.lengths.cumsum())
    counts_array = np.diff(bounds, prepend=0).astype(np.int32)
    data = np.empty(np.square(counts_array + 1).sum(), dtype=np.float32)
    cdef const Py_ssize_t[::1] heads = heads_array, members = members_array
    cdef const int32_t[::1] counts = counts_array
    cdef float[::1] scores = data
    cdef Py_ssize_t source = 0, target = 0, at = 0, first = 0
    cdef Py_ssize_t s, size, n, h, d, head, word
    cdef const float* row
    with nogil:
        for s in range(lengths.shape[0]):
            size, n = lengths[s] + 1, counts[s]
            for h in range(n + 1):
                head = members[at + h - 1] if h else first - 1
                row = &whole[source + (head - first + 1) * size]
                scores[target] = -INFINITY
                for d in range(n):
                    word = members[at + d]
                    scores[target + d + 1] = row[word - first + 1]
                    if heads[word] != word and heads[word] != head:
                        scores[target + d + 1] -= PENALTY
                target += n + 1
            source, at, first = source + size * size, at + n, first + size - 1
    return members_array, ArcScores(data, counts_array)


def _on_spines(heads_array):
    """Return which words are above, or are, the first or last word of their tree."""
    tops_array = heads_array
    for _ in range(len(heads_array).bit_length()):
        tops_array, below = tops_array[tops_array], tops_array
        if np.array_equal(tops_array, below):
            break
    cdef const Py_ssize_t[::1] heads = heads_array, tops = tops_array
    cdef Py_ssize_t n = heads.shape[0], i, word
    flags = np.zeros(n, dtype=np.uint8)
    cdef unsigned char[::1] is_on = flags
    with nogil:
        for i in range(n):
            if i == 0 or i == n - 1 or not tops[i - 1] == tops[i] == tops[i + 1]:
                word = i
                while not is_on[word]:
                    is_on[word] = True
                    word = heads[word]
    return flags


def blended(arcs, links, const Py_ssize_t[::1] words, float weight):
    """Return `arcs` mixed with `links`, the scores of the arcs among some `words`.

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
