"""One sentence's arc scores, as the compiled searches read them."""

cdef struct Graph:
    Py_ssize_t n  # words
    double* arcs  # see `incoming`; the diagonal is minus infinity
    const float* siblings  # NULL in a first-order graph
    bint forest  # word 1 is a stand-in for ROOT, and the true words follow it
    double scale  # what the scores are multiplied by; `arcs` already are


cdef inline double* incoming(const Graph* graph, Py_ssize_t word) noexcept nogil:
    """Return the n + 1 scores of the arcs into `word`, by head."""
    return graph.arcs + word * (graph.n + 1)


cdef inline double sibling_score(
    const Graph* graph, Py_ssize_t head, Py_ssize_t previous, Py_ssize_t word
) noexcept nogil:
    """Return the score of `word` as the next dependent of `head` after `previous`."""
    cdef Py_ssize_t shift = graph.forest, size = graph.n + 1 - shift
    if graph.siblings == NULL or head < shift or word == shift:
        return 0
    return graph.scale * graph.siblings[
        ((head - shift) * size + previous - shift) * size + word - shift
    ]


cdef inline Py_ssize_t argmax(
    const double* values, Py_ssize_t start, Py_ssize_t end
) noexcept nogil:
    """Return the index of the first highest value in a range that is not empty."""
    cdef Py_ssize_t i, best = start
    cdef double highest = values[start]
    for i in range(start + 1, end):
        best = i if values[i] > highest else best
        highest = values[i] if values[i] > highest else highest
    return best


cdef bint is_tree(const int* heads, Py_ssize_t n, int* scratch) noexcept nogil
cdef bint is_projective(const int* heads, Py_ssize_t n) noexcept nogil


cdef class Batch:
    cdef const int[::1] lengths
    cdef const float[::1] singles
    cdef const double[::1] doubles
    cdef const float[::1] siblings
    cdef bint is_double, has_siblings
    cdef Py_ssize_t words, cells, longest
    cdef Py_ssize_t _sentence, _cell, _sibling_cell
    cdef list _buffers
    cdef Graph graph

    cdef void* allocate(self, size_t size) except NULL
    cdef int advance(self) except -1 nogil
    cdef void skip(self) noexcept nogil
    cdef int refuse(self, bint projective) except -1


cdef class Search:
    cdef readonly bint projective, exact

    cdef size_t workspace(self, size_t n) noexcept
    cdef bint run(self, Graph* graph, int* heads, void* work) noexcept nogil
