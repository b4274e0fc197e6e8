"""Feeding the sentences of a batch to a compiled search, without the GIL.

Inside the searches, `heads[word]` is the head of `word`; `heads[0]` is unused.
"""

from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_FromStringAndSize
from cython cimport floating
from libc.math cimport INFINITY

import numpy as np

# Scaling by a power of two changes no comparison, and no sum of scores can overflow.
cdef double HEADROOM = 2.0 ** -32


class NoTreeError(ValueError):
    """The forbidden arcs leave no tree."""


cdef class Batch:
    """A cursor over checked scores: `advance` loads the next sentence into `graph`.

    It belongs to one call, and owns that call's scratch memory.
    """

    def __init__(self, data, lengths, siblings, bint forest=False, double scale=1):
        cdef Py_ssize_t i, n
        cdef double cells = 0, cube_cells = 0  # cannot overflow, whatever the lengths
        self.lengths = np.ascontiguousarray(lengths, dtype=np.int32)
        for i in range(self.lengths.shape[0]):
            n = self.lengths[i]
            if n < 0:
                raise ValueError(f"A sentence cannot have {n} words.")
            self.words += n
            self.longest = max(self.longest, n + forest)
            cells += (n + 1.0) * (n + 1)
            cube_cells += (n + 1.0) * (n + 1) * (n + 1)
        self.cells = len(data)
        if self.cells != cells:
            raise ValueError(f"Expected {cells:.0f} arc scores, not {len(data)}.")
        self.is_double = data.itemsize > 4
        if self.is_double:
            self.doubles = np.ascontiguousarray(data, dtype=np.float64)
        else:
            self.singles = np.ascontiguousarray(data, dtype=np.float32)
        self.has_siblings = siblings is not None
        if self.has_siblings:
            if len(siblings) != cube_cells:
                raise ValueError(
                    f"Expected {cube_cells:.0f} sibling scores, not {len(siblings)}."
                )
            if not siblings.max(initial=0) < INFINITY:
                raise ValueError("The sibling scores hold NaN or +inf.")
            self.siblings = np.ascontiguousarray(siblings, dtype=np.float32)
        self._buffers = []
        self.graph.forest = forest
        self.graph.scale = scale
        n = self.longest + 1
        self.graph.arcs = <double*>self.allocate(n * n * sizeof(double))

    cdef void* allocate(self, size_t size) except NULL:
        """Return uninitialised memory that lives as long as the batch."""
        buffer = PyByteArray_FromStringAndSize(NULL, size + 1)
        self._buffers.append(buffer)
        return PyByteArray_AS_STRING(buffer)

    cdef int advance(self) except -1 nogil:
        """Load the next sentence into `graph`, and return whether there was one."""
        if self._sentence == self.lengths.shape[0]:
            return False
        cdef Py_ssize_t size = self.lengths[self._sentence] + 1
        cdef bint sound
        self.graph.n = size - 1 + self.graph.forest
        if self.is_double:
            sound = load(&self.doubles[self._cell], &self.graph)
        else:
            sound = load(&self.singles[self._cell], &self.graph)
        if not sound:
            with gil:
                raise ValueError("The arc scores hold NaN or +inf.")
        if self.has_siblings:
            self.graph.siblings = &self.siblings[self._sibling_cell]
        self.skip()
        return True

    cdef void skip(self) noexcept nogil:
        """Pass over the next sentence."""
        cdef Py_ssize_t size = self.lengths[self._sentence] + 1
        self._sibling_cell += self.has_siblings * size * size * size
        self._cell += size * size
        self._sentence += 1

    cdef int refuse(self, bint projective) except -1:
        """Raise `NoTreeError`, with the reason why the current sentence has no tree."""
        cdef Py_ssize_t word, n = self.graph.n
        cdef double* row
        kind = "projective tree" if projective else "tree"
        cause = f"no {kind}" if self.graph.forest else f"no {kind} with one root"
        for word in range(n, 0, -1):
            row = incoming(&self.graph, word)
            if row[argmax(row, 0, n + 1)] == -INFINITY:
                cause = f"word {word - self.graph.forest} no head, and so no tree"
        raise NoTreeError(
            f"The scores are infeasible: the forbidden (-inf) arcs leave {cause}."
        )


cdef bint load(const floating* scores, Graph* graph) noexcept nogil:
    """Copy the scores into the graph, transposed. Return whether all are below +inf.

    A forest is a tree under a stand-in for ROOT, so searches know only of trees.
    """
    cdef Py_ssize_t head, word, shift = graph.forest, size = graph.n + 1 - shift
    cdef double scale = graph.scale
    cdef double* row
    cdef bint sound = True
    if graph.forest:
        for head in range(graph.n + 1):
            incoming(graph, 1)[head] = -INFINITY
            incoming(graph, head)[0] = -INFINITY
        incoming(graph, 1)[0] = 0
    for word in range(1, size):
        row = incoming(graph, word + shift) + shift
        for head in range(size):
            row[head] = scale * scores[head * size + word]
            sound &= (row[head] < INFINITY) | (head == word)
        row[word] = -INFINITY
    return sound


cdef class Search:
    """One way to find a tree. Subclasses give `workspace` and `run`."""

    cdef size_t workspace(self, size_t n) noexcept:
        """Return how many bytes `run` needs for up to n words."""
        return 0

    cdef bint run(self, Graph* graph, int* heads, void* work) noexcept nogil:
        """Fill `heads` for one or more words, and return whether there is a tree."""
        return False

    def parse(self, data, lengths, siblings, bint forest):
        """Return the heads of all the sentences, end to end. Shape (words,)."""
        cdef Batch batch = Batch(data, lengths, siblings, forest, HEADROOM)
        cdef Graph* graph = &batch.graph
        cdef void* work = batch.allocate(self.workspace(batch.longest))
        cdef int* heads = <int*>batch.allocate(2 * (batch.longest + 1) * sizeof(int))
        cdef int* scratch = heads + batch.longest + 1
        cdef bint shortcut = self.exact and not batch.has_siblings
        cdef Py_ssize_t word, done = 0
        result = np.empty(batch.words, dtype=np.int32)
        cdef int[::1] output = result
        with nogil:
            while batch.advance():
                if graph.n == 0:
                    continue
                if not (
                    shortcut
                    and take_best_heads(graph, heads)
                    and is_tree(heads, graph.n, scratch)
                    and (not self.projective or is_projective(heads, graph.n))
                ) and not self.run(graph, heads, work):
                    with gil:
                        batch.refuse(self.projective)
                for word in range(1 + forest, graph.n + 1):
                    output[done] = heads[word] - forest
                    done += 1
        return result


cdef bint take_best_heads(const Graph* graph, int* heads) noexcept nogil:
    """Give each word its best head. Return false once that cannot make a tree."""
    cdef Py_ssize_t word, head
    for word in range(1, graph.n + 1):
        head = argmax(incoming(graph, word), 0, graph.n + 1)
        if incoming(graph, word)[head] == -INFINITY:
            return False
        if 0 < head < word and heads[head] == word:
            return False
        heads[word] = <int>head
    return True


cdef bint is_tree(const int* heads, Py_ssize_t n, int* scratch) noexcept nogil:
    """Return whether there is one root and no cycle. `scratch` holds n + 1 ints."""
    cdef int start, word, roots = 0
    cdef int* reached_from = scratch
    for word in range(1, n + 1):
        reached_from[word] = 0
        roots += heads[word] == 0
    for start in range(1, n + 1):
        word = start
        while word and not reached_from[word]:
            reached_from[word] = start
            word = heads[word]
        if word and reached_from[word] == start:
            return False
    return roots == 1


cdef bint is_projective(const int* heads, Py_ssize_t n) noexcept nogil:
    """Return whether each word under an arc has its head under that arc too."""
    cdef int word, inner, left, right
    for word in range(1, n + 1):
        left, right = min(word, heads[word]), max(word, heads[word])
        for inner in range(left + 1, right):
            if not left <= heads[inner] <= right:
                return False
    return True
