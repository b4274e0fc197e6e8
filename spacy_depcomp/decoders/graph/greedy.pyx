"""The three greedy searches of Xin et al. 2009. None is sure to find the best tree.

`offers` holds each word's best allowed head, which is sought again only when it is no
longer allowed.

The paper has no forbidden arcs. They can lead a greedy search into a dead end although
a tree exists, and then the exact search takes over.
"""

from libc.math cimport INFINITY

from .batch cimport Graph, incoming
from .mst cimport ChuLiuEdmonds


cdef class Greedy(ChuLiuEdmonds):
    def __init__(self):
        self.exact = False

    cdef bint grow(self, Graph* graph, int* heads, int* work) noexcept nogil:
        """Fill `heads`, which start as -1, or fail. `work` holds 2 (n + 1) ints."""
        return False

    cdef bint run(self, Graph* graph, int* heads, void* work) noexcept nogil:
        cdef Py_ssize_t word
        for word in range(graph.n + 1):
            heads[word] = -1
        if self.grow(graph, heads, <int*>work):
            return True
        return ChuLiuEdmonds.run(self, graph, heads, work)


cdef class UpToDown(Greedy):
    """From the word with the best ROOT arc, attach the best unattached word."""

    cdef bint grow(self, Graph* graph, int* heads, int* work) noexcept nogil:
        cdef int* offers = work
        cdef int word, newest, _
        cdef double* row
        for word in range(1, graph.n + 1):
            offers[word] = 0
        for _ in range(graph.n):
            newest = take_best_offer(graph, heads, offers)
            if not newest:
                return False
            for word in range(1, graph.n + 1):
                row = incoming(graph, word)
                if not offers[word] or row[newest] > row[offers[word]]:
                    offers[word] = newest
        return True


cdef class DownToUp(Greedy):
    """Join two headless words; the dependent can then head nothing more."""

    cdef bint grow(self, Graph* graph, int* heads, int* work) noexcept nogil:
        return join_subtrees(graph, heads, work, only_roots=True)


cdef class GreedyTree(Greedy):
    """Give a headless word any head that closes no cycle."""

    cdef bint grow(self, Graph* graph, int* heads, int* work) noexcept nogil:
        return join_subtrees(graph, heads, work, only_roots=False)


cdef bint join_subtrees(
    const Graph* graph, int* heads, int* work, bint only_roots
) noexcept nogil:
    """Attach one subtree to another until one is left. Return whether that worked."""
    cdef int* offers = work
    cdef int* root_of = work + graph.n + 1
    cdef int word, joined, root, _
    for word in range(1, graph.n + 1):
        offers[word] = root_of[word] = word
    for _ in range(graph.n - 1):
        for word in range(1, graph.n + 1):
            if heads[word] >= 0:
                continue
            if not may_head(offers[word], word, root_of, only_roots):
                offers[word] = best_head(graph, word, root_of, only_roots)
        joined = take_best_offer(graph, heads, offers)
        if not joined:
            return False
        root = root_of[heads[joined]]
        for word in range(1, graph.n + 1):
            if root_of[word] == joined:
                root_of[word] = root
    heads[root_of[1]] = 0
    return incoming(graph, root_of[1])[0] > -INFINITY


cdef inline bint may_head(
    int head, int word, const int* root_of, bint only_roots
) noexcept nogil:
    return root_of[head] != word and (root_of[head] == head or not only_roots)


cdef int best_head(
    const Graph* graph, int word, const int* root_of, bint only_roots
) noexcept nogil:
    """Return the best head for `word`, or `word` itself if no head is allowed."""
    cdef const double* row = incoming(graph, word)
    cdef int head, best = word
    for head in range(1, graph.n + 1):
        if row[head] > row[best] and may_head(head, word, root_of, only_roots):
            best = head
    return best


cdef int take_best_offer(
    const Graph* graph, int* heads, const int* offers
) noexcept nogil:
    """Attach the headless word whose offered head scores best. Return it, or 0."""
    cdef int word, chosen = 0
    cdef double best = -INFINITY
    for word in range(1, graph.n + 1):
        if heads[word] < 0 and incoming(graph, word)[offers[word]] > best:
            chosen, best = word, incoming(graph, word)[offers[word]]
    if chosen:
        heads[chosen] = offers[chosen]
    return chosen
