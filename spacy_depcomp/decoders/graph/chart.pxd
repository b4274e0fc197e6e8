"""Eisner's chart, for first and second order and for any semiring.

The cells of one kind and width lie side by side, by their first word. So the inner
loops work on several spans at once, in vector registers and with no reduction. Rows
are padded with zeros, so that the last group of spans needs no special case.
"""

from libc.math cimport INFINITY

from .batch cimport Graph, sibling_score
from .semirings cimport fill, plus, semiring, set_score, times


cdef enum:  # The kinds of span, in the order in which each width is filled.
    FACING  # two complete spans, with their heads at the outer ends
    RIGHT_ARC  # incomplete: the first word heads the last
    LEFT_ARC
    RIGHT_TREE  # complete: the first word dominates all others
    LEFT_TREE
    KINDS


cdef enum:
    LANES = 4  # the spans that are filled together


cdef struct Split:
    Py_ssize_t left, right  # the cells of the two parts


cdef inline Py_ssize_t cell(Py_ssize_t n, int kind, Py_ssize_t width) noexcept nogil:
    """Return the index of the span from word 1 to 1 + width. Later spans follow it."""
    return (kind * n + width) * (n + LANES)


cdef inline Py_ssize_t chart_size(Py_ssize_t n) noexcept nogil:
    return cell(n, KINDS, 0)


cdef inline bint is_arc(int kind) noexcept nogil:
    return kind == RIGHT_ARC or kind == LEFT_ARC


cdef inline Py_ssize_t count_splits(
    const Graph* graph, int kind, Py_ssize_t width
) noexcept nogil:
    return 1 if is_arc(kind) and graph.siblings == NULL else width


cdef inline Split split(
    const Graph* graph, int kind, Py_ssize_t width, Py_ssize_t k
) noexcept nogil:
    """Return the two parts of the k-th way to build a span that starts at word 1."""
    cdef Py_ssize_t n = graph.n
    if kind == FACING:
        return meet(n, RIGHT_TREE, k, LEFT_TREE, k + 1, width)
    if kind == RIGHT_TREE:
        return meet(n, RIGHT_ARC, k + 1, RIGHT_TREE, k + 1, width)
    if kind == LEFT_TREE:
        return meet(n, LEFT_TREE, k, LEFT_ARC, k, width)
    if graph.siblings == NULL:
        return meet(n, FACING, width, LEFT_TREE, width, width)
    if kind == RIGHT_ARC:
        if k == 0:
            return meet(n, RIGHT_TREE, 0, LEFT_TREE, 1, width)
        return meet(n, RIGHT_ARC, k, FACING, k, width)
    if k == 0:
        return meet(n, RIGHT_TREE, width - 1, LEFT_TREE, width, width)
    return meet(n, FACING, k, LEFT_ARC, k, width)


cdef inline Split meet(
    Py_ssize_t n,
    int left,
    Py_ssize_t end,
    int right,
    Py_ssize_t start,
    Py_ssize_t width,
) noexcept nogil:
    """Return the cells of a `left` span up to `end` and a `right` one from `start`.

    Both are offsets within the span of this `width` that the two make up.
    """
    cdef Split parts
    parts.left = cell(n, left, end)
    parts.right = cell(n, right, width - start) + start
    return parts


cdef inline double split_score(
    const Graph* graph, int kind, Py_ssize_t first, Py_ssize_t width, Py_ssize_t k
) noexcept nogil:
    """Return the sibling score that the k-th way to build a span adds, or 0."""
    cdef Py_ssize_t last = first + width
    if kind == RIGHT_ARC:
        return sibling_score(graph, first, first + k, last)
    if kind == LEFT_ARC:
        return sibling_score(graph, last, first + k if k else last, first)
    return 0


cdef inline Py_ssize_t arc_index(
    Py_ssize_t n, int kind, Py_ssize_t first, Py_ssize_t width
) noexcept nogil:
    """Return the index of an incomplete span's arc, in a matrix like `Graph.arcs`."""
    return first * (n + 2) + (width * (n + 1) if kind == RIGHT_ARC else width)


cdef inline semiring rooted_at(
    const Graph* graph, const semiring* arcs, const semiring* chart, Py_ssize_t root
) noexcept nogil:
    """Return the semiring sum over the whole trees that have this root."""
    cdef Py_ssize_t n = graph.n
    cdef semiring value = times(
        chart[cell(n, LEFT_TREE, root - 1)],
        chart[cell(n, RIGHT_TREE, n - root) + root - 1],
    )
    cdef semiring extra
    if graph.siblings != NULL:
        set_score(&extra, sibling_score(graph, 0, 0, root))
        value = times(value, extra)
    return times(value, arcs[root * (n + 1)])


cdef inline void fill_inside(
    const Graph* graph, const semiring* arcs, semiring* chart
) noexcept nogil:
    """Fill the chart with each span's value, from the narrowest spans to the widest."""
    cdef Py_ssize_t n = graph.n, width, i
    cdef int kind
    cdef semiring zero, one
    cdef semiring* spans
    set_score(&zero, -INFINITY)
    set_score(&one, 0)
    fill(chart + cell(n, RIGHT_TREE, 0), one, n + LANES)
    fill(chart + cell(n, LEFT_TREE, 0), one, n + LANES)
    for width in range(1, n):
        for kind in range(KINDS):
            spans = chart + cell(n, kind, width)
            if graph.siblings != NULL and is_arc(kind):
                join_siblings(graph, kind, width, chart)
            else:
                join(graph, kind, width, chart)
            if is_arc(kind):
                for i in range(n - width):
                    spans[i] = times(spans[i], arcs[arc_index(n, kind, i + 1, width)])
            fill(spans + n - width, zero, LANES)


cdef inline void join(
    const Graph* graph, int kind, Py_ssize_t width, semiring* chart
) noexcept nogil:
    """Set each span of one kind and width to the sum over its splits.

    The pointers step through the cells that `split` gives for each k.
    """
    cdef Py_ssize_t n = graph.n, row = n + LANES, i = 0, lane, _
    cdef Split first = split(graph, kind, width, 0)
    cdef const semiring* left
    cdef const semiring* right
    cdef semiring sums[LANES]
    while i < n - width:
        left, right = chart + first.left + i, chart + first.right + i
        for lane in range(LANES):
            sums[lane] = times(left[lane], right[lane])
        for _ in range(1, count_splits(graph, kind, width)):
            left, right = left + row, right - row + 1
            for lane in range(LANES):
                sums[lane] = plus(sums[lane], times(left[lane], right[lane]))
        for lane in range(LANES):
            chart[cell(n, kind, width) + i + lane] = sums[lane]
        i += LANES


cdef inline void join_siblings(
    const Graph* graph, int kind, Py_ssize_t width, semiring* chart
) noexcept nogil:
    """Do as `join` does, where each split also has a sibling score."""
    cdef semiring* spans = chart + cell(graph.n, kind, width)
    cdef Py_ssize_t k, i
    cdef semiring value
    cdef Split parts
    for k in range(width):
        parts = split(graph, kind, width, k)
        for i in range(graph.n - width):
            set_score(&value, split_score(graph, kind, i + 1, width, k))
            value = times(chart[parts.left + i], times(value, chart[parts.right + i]))
            spans[i] = plus(spans[i], value) if k else value
