"""Arc-standard (Nivre 2004): arcs join the two top words of the stack, bottom up."""

from .state cimport ROOT, State, on_stack, shift
from .system cimport (
    LEFT,
    RIGHT,
    SHIFT,
    Pair,
    TransitionSystem,
    cost_of_removing,
    links,
    wants,
)


cdef class ArcStandard(TransitionSystem):
    def __init__(self):
        super().__init__([], projective=True, root_last=False)

    cdef Pair focus(self, const State* state) noexcept nogil:
        return Pair(on_stack(state, 1), on_stack(state, 0))

    cdef bint allows(self, const State* state, int move) noexcept nogil:
        if move == SHIFT:
            return state.ahead > 0
        if on_stack(state, 1) == ROOT:
            return move == RIGHT and (state.ahead == 0 or state.forest)
        return state.depth > 2

    cdef void advance(self, State* state, int move) noexcept nogil:
        if move == SHIFT:
            shift(state)
            return
        if move == LEFT:
            state.stack[state.depth - 2] = on_stack(state, 0)
        state.depth -= 1

    cdef int cost(self, const State* state, int move, const int* gold) noexcept nogil:
        """Return 0 if the static oracle, which builds arcs early, allows the move."""
        cdef int below = on_stack(state, 1), top = on_stack(state, 0)
        if move == LEFT:
            return cost_of_removing(state, gold, top, below)
        if move == RIGHT:
            return cost_of_removing(state, gold, below, top)
        return wants(state, gold, top, below) or (
            links(state, gold, top, state.stack, state.depth) > 0
            and links(state, gold, top, state.buffer, state.ahead) == 0
        )
