"""The best projective tree in O(n³): Eisner 1996, and McDonald and Pereira 2006.

The chart keeps no back-pointers. Finding the best split again, for the few spans
of the best derivation, is much cheaper than recording it for all of them.
"""

from libc.math cimport INFINITY

from .batch cimport Batch, Graph, Search
from .chart cimport (
    FACING,
    LANES,
    LEFT_ARC,
    LEFT_TREE,
    RIGHT_ARC,
    RIGHT_TREE,
    Split,
    cell,
    chart_size,
    count_splits,
    fill_inside,
    is_arc,
    rooted_at,
    split,
    split_score,
)
from .semirings cimport Best

cdef enum:
    SPANS_PER_WORD = 6  # no derivation has more


cdef class Eisner(Search):
    def __init__(self):
        self.projective = self.exact = True

    cdef size_t workspace(self, size_t n) noexcept:
        return chart_size(n) * sizeof(Best) + SPANS_PER_WORD * n * sizeof(Py_ssize_t)

    cdef bint run(self, Graph* graph, int* heads, void* work) noexcept nogil:
        return derive(graph, heads, <Best*>work) > 0

    def derivation(self, data, lengths, siblings):
        """Return the first sentence's spans as (head, end, is complete), unordered."""
        cdef Batch batch = Batch(data, lengths, siblings)
        if not batch.advance() or batch.graph.n == 0:
            return []
        cdef Py_ssize_t i, n = batch.graph.n
        cdef Best* chart = <Best*>batch.allocate(self.workspace(n))
        cdef int* heads = <int*>batch.allocate((n + 1) * sizeof(int))
        cdef Py_ssize_t count = derive(&batch.graph, heads, chart)
        if not count:
            batch.refuse(self.projective)
        spans = []
        for i in range(count):
            span = span_at(n, derivation_in(chart, n)[i])
            first, last = span.first, span.first + span.width
            if span.kind != FACING and span.width:
                rightward = span.kind == RIGHT_ARC or span.kind == RIGHT_TREE
                ends = (first, last) if rightward else (last, first)
                spans.append((*ends, not is_arc(span.kind)))
        return spans


cdef struct Span:
    int kind, first, width


cdef inline Span span_at(Py_ssize_t n, Py_ssize_t index) noexcept nogil:
    cdef Py_ssize_t row = index // (n + LANES)
    return Span(<int>(row // n), <int>(index % (n + LANES) + 1), <int>(row % n))


cdef inline Py_ssize_t* derivation_in(Best* chart, Py_ssize_t n) noexcept nogil:
    return <Py_ssize_t*>(chart + chart_size(n))


cdef Py_ssize_t derive(const Graph* graph, int* heads, Best* chart) noexcept nogil:
    """Find the best tree, and list its cells from the top down, after the chart.

    Return their number, which is 0 if there is no tree.
    """
    cdef Py_ssize_t n = graph.n, word, root = 0, done = 0, count = 2
    cdef Py_ssize_t* cells = derivation_in(chart, n)
    cdef const Best* arcs = <Best*>graph.arcs
    cdef double score, best = -INFINITY
    cdef Span span
    cdef Split parts
    fill_inside(graph, arcs, chart)
    for word in range(1, n + 1):
        score = rooted_at(graph, arcs, chart, word).score
        if score > best:
            root, best = word, score
    if not root:
        return 0
    heads[root] = 0
    cells[0] = cell(n, RIGHT_TREE, n - root) + root - 1
    cells[1] = cell(n, LEFT_TREE, root - 1)
    while done < count:
        span = span_at(n, cells[done])
        done += 1
        if span.width == 0:
            continue
        if span.kind == RIGHT_ARC:
            heads[span.first + span.width] = span.first
        elif span.kind == LEFT_ARC:
            heads[span.first] = span.first + span.width
        parts = best_split(graph, chart + span.first - 1, span)
        cells[count] = parts.right + span.first - 1
        cells[count + 1] = parts.left + span.first - 1
        count += 2
    return count


cdef Split best_split(const Graph* graph, const Best* chart, Span span) noexcept nogil:
    """Return the two parts from which a span got its best score."""
    cdef Py_ssize_t k, chosen = 0
    cdef double score, best = -INFINITY
    cdef Split parts
    for k in range(count_splits(graph, span.kind, span.width)):
        parts = split(graph, span.kind, span.width, k)
        score = split_score(graph, span.kind, span.first, span.width, k)
        score = chart[parts.left].score + (score + chart[parts.right].score)
        if score > best:
            chosen, best = k, score
    return split(graph, span.kind, span.width, chosen)
