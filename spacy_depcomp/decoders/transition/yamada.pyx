"""Yamada and Matsumoto 2003: passes from left to right over adjacent subtree roots.

The stack holds the roots that this pass has seen, and ROOT marks the end of a pass.
Moves are named for the way the arc points, so the paper's Right is LEFT-ARC here.
"""

from .state cimport ROOT, State, in_buffer, on_stack, shift, unshift
from .system cimport LEFT, RIGHT, SHIFT, TransitionSystem, cost_of_removing, wants


cdef class Yamada(TransitionSystem):
    def __init__(self):
        super().__init__([], projective=True, root_last=True)

    cdef bint allows(self, const State* state, int move) noexcept nogil:
        cdef bint at_end = in_buffer(state, 0) == ROOT
        if state.depth == 0:
            return move == SHIFT
        if at_end and state.depth == 1:
            return move == LEFT
        if move == SHIFT:
            # The paper gives up after a pass that builds nothing. Here such a pass
            # must build an arc at its last chance.
            return (
                state.n_arcs > state.n_earlier_arcs
                or state.ahead > (1 if state.forest else 2)
            )
        return not at_end or (move == LEFT and state.forest)

    cdef void advance(self, State* state, int move) noexcept nogil:
        if move == RIGHT:
            state.ahead -= 1
            return
        if move == LEFT:
            state.depth -= 1
        elif in_buffer(state, 0) == ROOT:
            while state.depth > 0:
                unshift(state)
            state.n_earlier_arcs = state.n_arcs
        if in_buffer(state, 0) != ROOT:
            shift(state)

    cdef int cost(self, const State* state, int move, const int* gold) noexcept nogil:
        """Return 0 if the static oracle, which builds arcs early, allows the move."""
        cdef int i = on_stack(state, 0), j = in_buffer(state, 0)
        if move == LEFT:
            return cost_of_removing(state, gold, j, i)
        if move == RIGHT:
            return cost_of_removing(state, gold, i, j)
        if wants(state, gold, j, i):
            return cost_of_removing(state, gold, j, i) == 0
        return wants(state, gold, i, j) and cost_of_removing(state, gold, i, j) == 0
