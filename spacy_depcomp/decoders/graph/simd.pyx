"""Sums over the projective trees of four sentences at once, in single precision.

One sentence's loops are too short to keep vector registers busy. These sentences are
padded to one length with a chain of words, which hangs from the last real one and so
changes no probability. The padding depends only on a sentence's own length, and so
its result does not depend on its neighbours.
"""

from libc.math cimport INFINITY, log
from libc.string cimport memcpy

import numpy as np

from ...arrays import starts_of

from .batch cimport Graph, is_projective, is_tree
from .chart cimport chart_size
from .exponentials cimport exp_of_float
from .inside_outside cimport inside_outside
from .semirings cimport N_LANES, SimdFloat, fill, inverse, plus, set_value, times


cdef extern from * nogil:
    """
    /* Some x86 CPUs take a hundred times longer over a number that underflows. */
    #if defined(__x86_64__) || defined(_M_X64)
    #include <xmmintrin.h>
    #define float_mode _mm_getcsr
    #define set_float_mode _mm_setcsr
    #else
    #define float_mode() 0
    #define set_float_mode(mode)
    #endif
    #define FLUSH_TO_ZERO 0x8000
    """
    const unsigned int FLUSH_TO_ZERO
    unsigned int float_mode()
    void set_float_mode(unsigned int mode)


cdef enum:
    PAD_TO = 4
    LONGEST = 80  # longer sentences seldom come in fours

# Weights are at most 1, so what underflows is nothing beside a total this large.
cdef float SMALLEST_TOTAL = 1e-22


cdef struct Member:
    int n
    const float* scores
    const int* heads
    float* probs
    float* log_prob


def fill_confidence(
    const float[::1] data,
    const int[::1] lengths,
    const int[::1] heads,
    float scale,
    float[::1] probs,
    float[::1] log_probs,
):
    """Write each given head's marginal, and each given tree's log-probability.

    A sentence that is too long, or whose sums underflow, keeps the log-probability that
    it had, for the caller to redo. The caller has checked the sizes and the heads.
    """
    sizes = np.asarray(lengths, dtype=np.intp)
    cdef const Py_ssize_t[::1] order = sizes.argsort(kind="stable")
    cdef const Py_ssize_t[::1] words = starts_of(sizes)
    cdef const Py_ssize_t[::1] cells = starts_of((sizes + 1) ** 2)
    cdef Py_ssize_t i, sentence, word, most = padded(min(sizes.max(initial=0), LONGEST))
    cdef int n, count = 0
    cdef Member group[N_LANES]
    cdef float[::1] room = np.empty(
        2 * N_LANES * ((most + 1) * (most + 1) + chart_size(most)), np.float32
    )
    with nogil:
        mode = float_mode()
        set_float_mode(mode | FLUSH_TO_ZERO)
        for i in range(lengths.shape[0]):
            sentence = order[i]
            n, word = lengths[sentence], words[sentence]
            if 0 < n <= LONGEST:
                if count == N_LANES or (count and padded(n) != padded(group[0].n)):
                    add_up(group, count, scale, <SimdFloat*>&room[0])
                    count = 0
                group[count] = Member(
                    n, &data[cells[sentence]], &heads[word], &probs[word],
                    &log_probs[sentence],
                )
                count += 1
        if count:
            add_up(group, count, scale, <SimdFloat*>&room[0])
        set_float_mode(mode)


cdef inline int padded(int n) noexcept nogil:
    return (n + PAD_TO - 1) // PAD_TO * PAD_TO


cdef void add_up(
    const Member* group, int count, float scale, SimdFloat* room
) noexcept nogil:
    """Write the probabilities of up to four sentences of one padded length."""
    cdef Graph graph = Graph(padded(group[0].n), NULL, NULL, False, scale)
    cdef Py_ssize_t size = graph.n + 1, word, arc
    cdef SimdFloat* weights = room
    cdef SimdFloat* marginals = room + size * size
    cdef SimdFloat forbidden, total
    cdef bint is_sound[N_LANES]
    cdef int lane
    cdef double share
    set_value(&forbidden, -INFINITY)
    fill(weights, forbidden, size * size)
    for lane in range(count):
        is_sound[lane] = load(&group[lane], size, <float*>weights + lane)
    for word in range(1, size):
        weigh(weights + word * size, size, scale)
    total = inside_outside(&graph, weights, marginals + size * size, marginals)
    for lane in range(count):
        if not is_sound[lane] or not total.lanes[lane] > SMALLEST_TOTAL:
            continue
        share = 1.0 / total.lanes[lane]
        for word in range(group[lane].n):
            arc = (word + 1) * size + group[lane].heads[word]
            share *= weights[arc].lanes[lane]
            group[lane].probs[word] = min(marginals[arc].lanes[lane], 1)
        if share > SMALLEST_TOTAL and has_projective_tree(&group[lane]):
            group[lane].log_prob[0] = <float>min(log(share), 0)


cdef bint has_projective_tree(const Member* member) noexcept nogil:
    cdef int tree[LONGEST + 1]
    cdef int scratch[LONGEST + 1]
    memcpy(tree + 1, member.heads, member.n * sizeof(int))
    return is_tree(tree, member.n, scratch) and is_projective(tree, member.n)


cdef bint load(const Member* member, Py_ssize_t size, float* lane) noexcept nogil:
    """Copy a sentence's scores into its lane. Return whether all are below +inf."""
    cdef Py_ssize_t n = member.n, word, head
    cdef float score
    cdef bint sound = True
    for word in range(1, n + 1):
        for head in range(n + 1):
            score = member.scores[head * (n + 1) + word]
            lane[(word * size + head) * N_LANES] = score
            sound &= score < INFINITY
        lane[(word * size + word) * N_LANES] = -INFINITY
    for word in range(n + 1, size):
        lane[(word * size + word - 1) * N_LANES] = 0
    return sound


cdef void weigh(SimdFloat* row, Py_ssize_t size, float scale) noexcept nogil:
    """Turn one word's scores into weights that add up to 1."""
    cdef SimdFloat best = row[0], total
    cdef float* values = <float*>row
    cdef Py_ssize_t head, i
    cdef int lane
    for head in range(1, size):
        for lane in range(N_LANES):
            best.lanes[lane] = max(best.lanes[lane], row[head].lanes[lane])
    for head in range(size):
        for lane in range(N_LANES):
            row[head].lanes[lane] -= best.lanes[lane]
    for i in range(size * N_LANES):
        values[i] = exp_of_float(values[i] * scale)
    total = row[0]
    for head in range(1, size):
        total = plus(total, row[head])
    total = inverse(total)
    for head in range(size):
        row[head] = times(row[head], total)
