"""Covington's method as Nivre 2008 gives it, which builds crossing arcs.

The front of the buffer meets the earlier words from right to left. The stack is
the first list, of those it has yet to meet; the second list is the words between
the two. ROOT comes last. If several words have no head by then, the classifier
joins them in pairs from the right, and the one that remains is the root.
"""

from .state cimport ABSENT, ROOT, State, has_head, in_buffer, on_stack, unshift
from .system cimport LEFT, RIGHT, SHIFT, TransitionSystem, links, wants


cdef class ListBased(TransitionSystem):
    def __init__(self):
        super().__init__(["NO-ARC"], projective=False, root_last=True)

    cdef bint allows(self, const State* state, int move) noexcept nogil:
        cdef int i = on_stack(state, 0), j = in_buffer(state, 0)
        if move == LEFT:
            return i != ABSENT and may_attach(state, j, i)
        if move == RIGHT:
            return i != ABSENT and j != ROOT and may_attach(state, i, j)
        # NO-ARC past the last word of the list would only be a slower SHIFT.
        return not state.repairing and (move == SHIFT or state.depth > 1)

    cdef void advance(self, State* state, int move) noexcept nogil:
        cdef int i, j = in_buffer(state, 0)
        if state.repairing or (move == SHIFT and j == state.n):
            gather_headless(state)
        elif move == SHIFT:
            for i in range(state.depth, j):  # the lists are joined again
                state.stack[i] = i + 1
            state.depth = j
            state.ahead -= 1
        else:
            state.depth -= 1

    cdef int cost(self, const State* state, int move, const int* gold) noexcept nogil:
        """Return 0 if the static oracle allows the move.

        It shifts once the buffer's front has no gold arc left to a word on the stack.
        """
        cdef int i = on_stack(state, 0), j = in_buffer(state, 0)
        cdef int pending = links(state, gold, j, state.stack, state.depth)
        if move == SHIFT:
            return pending
        if move == LEFT:
            return gold[i] != j and (gold[i] != ABSENT or gold[j] == i)
        if move == RIGHT:
            return gold[j] != i and (gold[j] != ABSENT or gold[i] == j)
        if wants(state, gold, i, j) or wants(state, gold, j, i):
            return 1
        return pending == 0 and gold[j] != ABSENT


cdef bint may_attach(const State* state, int head, int word) noexcept nogil:
    """Return whether the word has no head, and the arc would close no cycle."""
    while has_head(state, head):
        head = state.words[head].head
    return head != word and not has_head(state, word)


cdef void gather_headless(State* state) noexcept nogil:
    """Put the words that still have no head on the stack, so that they are joined."""
    cdef int word
    state.repairing = True
    state.depth, state.ahead = 0, 1
    for word in range(1, state.n + 1):
        if not has_head(state, word):
            state.stack[state.depth] = word
            state.depth += 1
    if state.depth > 1 and not state.forest:
        unshift(state)
