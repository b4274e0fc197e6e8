"""Probabilities of arcs and trees, where a tree weighs exp(its score).

Sums run on doubles, with each word's weights scaled to add up to 1. No value can
then overflow, and underflow can matter only if the total itself is tiny. That rare
sentence is summed again on `Wide` numbers.
"""

from libc.math cimport INFINITY, NAN, isnan, log

import numpy as np

from .batch cimport (
    Batch,
    Graph,
    argmax,
    incoming,
    is_projective,
    is_tree,
    sibling_score,
)
from .chart cimport chart_size
from .exponentials cimport exp_of_double
from .inside_outside cimport inside_outside
from .matrix_tree cimport matrix_tree, sum_of
from .semirings cimport Wide, is_negligible, real, score_of, set_score, value_of

from .simd import fill_confidence


def marginals(data, lengths, siblings, bint projective):
    """Return each arc's probability, laid out as `data`, and each log total weight."""
    cdef Batch batch = Batch(data, lengths, siblings)
    cdef Summer summer = Summer(batch, projective)
    cdef Py_ssize_t sentence = 0, start = 0, size, head, word
    arrays = np.zeros(batch.cells, np.float32), np.empty(len(lengths), np.float32)
    cdef float[::1] probs = arrays[0], log_totals = arrays[1]
    with nogil:
        while batch.advance():
            summer.add_up()
            size = batch.graph.n + 1
            for head in range(size):
                for word in range(1, size):
                    probs[start + head * size + word] = summer.marginal(head, word)
            log_totals[sentence] = <float>(summer.log_total + summer.removed)
            start += size * size
            sentence += 1
    return arrays


def confidence(data, lengths, siblings, bint projective, heads, double temperature):
    """Return each given head's probability, and each given tree's log-probability."""
    cdef Batch batch = Batch(data, lengths, siblings, False, 1 / temperature)
    cdef Summer summer
    cdef const int[::1] given = checked_heads(batch, heads)
    cdef Py_ssize_t sentence, done = 0
    arrays = np.empty(batch.words, np.float32), np.full(len(lengths), NAN, np.float32)
    cdef float[::1] probs = arrays[0], log_probs = arrays[1]
    if projective and siblings is None and not batch.is_double:
        fill_confidence(batch.singles, batch.lengths, given, 1 / temperature, *arrays)
        if not np.isnan(arrays[1]).any():
            return arrays
    summer = Summer(batch, projective)
    with nogil:
        for sentence in range(log_probs.shape[0]):
            if isnan(log_probs[sentence]):
                batch.advance()
                log_probs[sentence] = summer.judge(&given[done], &probs[done])
            else:
                batch.skip()
            done += batch.lengths[sentence]
    return arrays


def tree_scores(data, lengths, siblings, heads):
    """Return the score of each sentence's given tree."""
    cdef Batch batch = Batch(data, lengths, siblings)
    cdef const int[::1] given = checked_heads(batch, heads)
    cdef int* tree = <int*>batch.allocate(2 * (batch.longest + 1) * sizeof(int))
    cdef Py_ssize_t done = 0, word
    scores = []
    while batch.advance():
        for word in range(1, batch.graph.n + 1):
            tree[word] = given[done]
            done += 1
        scores.append(tree_score(&batch.graph, tree, tree + batch.longest + 1))
    return scores


cdef const int[::1] checked_heads(Batch batch, heads):
    cdef const int[::1] given = np.ascontiguousarray(heads, dtype=np.int32)
    cdef Py_ssize_t sentence, done = 0, _
    if given.shape[0] != batch.words:
        raise ValueError(f"Expected {batch.words} heads, not {given.shape[0]}.")
    for sentence in range(batch.lengths.shape[0]):
        for _ in range(batch.lengths[sentence]):
            if not 0 <= given[done] <= batch.lengths[sentence]:
                raise ValueError(f"Head {given[done]} is out of range.")
            done += 1
    return given


cdef double tree_score(const Graph* graph, const int* heads, int* last) noexcept nogil:
    cdef int word, head, n = <int>graph.n
    cdef double score = 0
    for word in range(1, n + 1):
        score += incoming(graph, word)[heads[word]]
    if graph.siblings == NULL:
        return score
    for head in range(n + 1):
        last[head] = head
    for word in range(1, n + 1):
        head = heads[word]
        if head < word:
            score += sibling_score(graph, head, last[head], word)
            last[head] = word
    for head in range(n + 1):
        last[head] = head
    for word in range(n, 0, -1):
        head = heads[word]
        if head > word:
            score += sibling_score(graph, head, last[head], word)
            last[head] = word
    return score


cdef class Summer:
    """The sum over the trees of a batch's current sentence, and its marginals."""

    cdef Batch batch
    cdef bint projective
    cdef void* work
    cdef double* marginals
    cdef int* tree
    cdef double removed  # what `add_up` took off every tree's score
    cdef double log_total  # of the scores that remain

    def __init__(self, Batch batch, bint projective):
        cdef size_t cells = (batch.longest + 1) * (batch.longest + 1)
        cdef size_t table = chart_size(batch.longest) if projective else cells
        self.batch = batch
        self.projective = projective
        self.work = batch.allocate((2 * cells + 2 * table) * sizeof(Wide))
        self.marginals = <double*>batch.allocate(cells * sizeof(double))
        self.tree = <int*>batch.allocate(2 * (batch.longest + 1) * sizeof(int))

    cdef float judge(self, const int* heads, float* probs) except 1 nogil:
        """Write each head's marginal to `probs`; return the tree's log-probability."""
        cdef Graph* graph = &self.batch.graph
        cdef int* scratch = self.tree + graph.n + 1
        cdef Py_ssize_t word
        self.add_up()
        for word in range(1, graph.n + 1):
            self.tree[word] = heads[word - 1]
            probs[word - 1] = self.marginal(self.tree[word], word)
        if graph.n and not is_tree(self.tree, graph.n, scratch):
            return -INFINITY
        if self.projective and not is_projective(self.tree, graph.n):
            return -INFINITY
        return <float>min(tree_score(graph, self.tree, scratch) - self.log_total, 0)

    cdef int add_up(self) except -1 nogil:
        """Set `log_total` and `marginals`, on `Wide` numbers if doubles underflow."""
        cdef Graph* graph = &self.batch.graph
        cdef Py_ssize_t word, head, size = graph.n + 1
        cdef double* row
        cdef double best
        self.removed = self.log_total = 0
        for word in range(1, size):
            row = incoming(graph, word)
            best = row[argmax(row, 0, size)]
            if best > -INFINITY:
                self.removed += best
                for head in range(size):
                    row[head] -= best
        if graph.n == 0:
            return 0
        # Sibling scores escape the scaling, and with it the guarantee.
        if graph.siblings == NULL and weigh_trees(self, <double*>self.work):
            return 0
        if not weigh_trees(self, <Wide*>self.work):
            with gil:
                self.batch.refuse(self.projective)
        return 0

    cdef float marginal(self, Py_ssize_t head, Py_ssize_t word) noexcept nogil:
        cdef double value = self.marginals[word * (self.batch.graph.n + 1) + head]
        return <float>min(max(value, 0), 1)


cdef bint weigh_trees(Summer summer, real* weights) noexcept nogil:
    """Set the summer's total and marginals, and return whether they can be trusted."""
    cdef const Graph* graph = &summer.batch.graph
    cdef Py_ssize_t size = graph.n + 1, word, i
    cdef real* shares = weights + size * size
    cdef real* work = shares + size * size
    cdef real total
    cdef double factor, log_factors = 0
    if real is double:
        for i in range(size, size * size):
            weights[i] = exp_of_double(graph.arcs[i])
        for word in range(1, size):
            factor = 1 / max(sum_of(weights + word * size, size), 1)
            log_factors += log(factor)
            for i in range(word * size, word * size + size):
                weights[i] *= factor
    else:
        for i in range(size, size * size):
            set_score(&weights[i], graph.arcs[i])
    if summer.projective:
        total = inside_outside(graph, weights, work, shares)
        if not is_negligible(total):
            for i in range(size, size * size):
                summer.marginals[i] = value_of(shares[i])
    else:
        total = matrix_tree(graph.n, weights, work, summer.marginals)
    summer.log_total = score_of(total) - log_factors
    return not is_negligible(total)
