"""The sum over projective trees, and its marginals.

The outside pass is the inside pass differentiated in reverse (Eisner 2016).
"""

from .batch cimport Graph, sibling_score
from .chart cimport (
    KINDS,
    LANES,
    LEFT_TREE,
    RIGHT_TREE,
    Split,
    arc_index,
    cell,
    chart_size,
    count_splits,
    fill_inside,
    is_arc,
    rooted_at,
    split,
    split_score,
)
from .semirings cimport (
    fill,
    inverse,
    plus,
    set_score,
    set_value,
    times,
    weight,
)


cdef inline weight inside_outside(
    const Graph* graph, const weight* arcs, weight* work, weight* marginals
) noexcept nogil:
    """Return the total weight of the projective trees, and fill `marginals`.

    If the total is zero, the marginals mean nothing. `work` holds two charts.
    """
    cdef Py_ssize_t n = graph.n, root, left, right
    cdef weight* inside = work
    cdef weight* outside = work + chart_size(n)
    cdef weight total, share, extra
    fill_inside(graph, arcs, inside)
    set_value(&total, 0)
    fill(outside, total, chart_size(n))
    for root in range(1, n + 1):
        total = plus(total, rooted_at(graph, arcs, inside, root))
    for root in range(1, n + 1):
        left = cell(n, LEFT_TREE, root - 1)
        right = cell(n, RIGHT_TREE, n - root) + root - 1
        share = inverse(total)
        if graph.siblings != NULL:
            set_score(&extra, sibling_score(graph, 0, 0, root))
            share = times(share, extra)
        share = times(share, arcs[root * (n + 1)])
        outside[left] = times(share, inside[right])
        outside[right] = times(share, inside[left])
        marginals[root * (n + 1)] = times(outside[left], inside[left])
        set_value(&marginals[root * (n + 2)], 0)
    fill_outside(graph, arcs, inside, outside, marginals)
    return total


cdef inline void fill_outside(
    const Graph* graph,
    const weight* arcs,
    const weight* inside,
    weight* outside,
    weight* marginals,
) noexcept nogil:
    """Fill `outside` and the arcs' marginals, from the widest spans down."""
    cdef Py_ssize_t n = graph.n, width, i, arc, at
    cdef int kind
    cdef weight* spans
    for width in range(n - 1, 0, -1):
        for kind in range(KINDS - 1, -1, -1):
            at = cell(n, kind, width)
            spans = outside + at
            if is_arc(kind):
                for i in range(n - width):
                    arc = arc_index(n, kind, i + 1, width)
                    marginals[arc] = times(spans[i], inside[at + i])
                    spans[i] = times(spans[i], arcs[arc])
            if graph.siblings != NULL and is_arc(kind):
                unjoin_siblings(graph, kind, width, inside, outside)
            else:
                unjoin(graph, kind, width, inside, outside)


cdef inline void unjoin(
    const Graph* graph,
    int kind,
    Py_ssize_t width,
    const weight* inside,
    weight* outside,
) noexcept nogil:
    """Pass the outside values of one kind and width of span on to their parts."""
    cdef Py_ssize_t n = graph.n, row = n + LANES, i = 0, left, right, lane, _
    cdef Split first = split(graph, kind, width, 0)
    cdef weight wholes[LANES]
    while i < n - width:
        for lane in range(LANES):
            wholes[lane] = outside[cell(n, kind, width) + i + lane]
        left, right = first.left + i, first.right + i
        for _ in range(count_splits(graph, kind, width)):
            add_products(outside + left, &wholes[0], inside + right)
            add_products(outside + right, &wholes[0], inside + left)
            left, right = left + row, right - row + 1
        i += LANES


cdef inline void add_products(
    weight* sums, const weight* a, const weight* b
) noexcept nogil:
    # Storing last shows the compiler that the lanes are independent.
    cdef weight results[LANES]
    cdef Py_ssize_t lane
    for lane in range(LANES):
        results[lane] = plus(sums[lane], times(a[lane], b[lane]))
    for lane in range(LANES):
        sums[lane] = results[lane]


cdef inline void unjoin_siblings(
    const Graph* graph,
    int kind,
    Py_ssize_t width,
    const weight* inside,
    weight* outside,
) noexcept nogil:
    """Do as `unjoin` does, where each split also has a sibling score."""
    cdef Py_ssize_t k, i, left, right
    cdef weight whole
    cdef Split parts
    for k in range(width):
        parts = split(graph, kind, width, k)
        for i in range(graph.n - width):
            set_score(&whole, split_score(graph, kind, i + 1, width, k))
            whole = times(whole, outside[cell(graph.n, kind, width) + i])
            left, right = parts.left + i, parts.right + i
            outside[left] = plus(outside[left], times(whole, inside[right]))
            outside[right] = plus(outside[right], times(whole, inside[left]))
