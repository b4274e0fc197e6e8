"""Arc-eager (Nivre 2003), with the dynamic oracle of Goldberg and Nivre 2012.

The plain system can run out of input with headless words on the stack. As in Nivre
and Fernández-González 2014, each then goes back to the buffer, where it may not be
shifted past another word, so the classifier has to attach it.
"""

from .state cimport (
    ABSENT,
    ROOT,
    State,
    has_head,
    in_buffer,
    on_stack,
    shift,
    unshift,
)
from .system cimport LEFT, RIGHT, SHIFT, TransitionSystem, links, wants


cdef class ArcEager(TransitionSystem):
    def __init__(self, root_last):
        super().__init__(
            ["REDUCE"], projective=True, root_last=root_last, dynamic_oracle=True
        )

    cdef bint allows(self, const State* state, int move) noexcept nogil:
        cdef int i = on_stack(state, 0), j = in_buffer(state, 0)
        if move == SHIFT:
            return j > ROOT and (i == ABSENT or not state.repairing)
        if move == LEFT:
            return i > ROOT and j != ABSENT and not has_head(state, i)
        if move == RIGHT:
            return i != ABSENT and j > ROOT
        # The one root stays on the stack, so that later words can still find a head.
        return has_head(state, i) and (state.words[i].head != ROOT or state.forest)

    cdef void advance(self, State* state, int move) noexcept nogil:
        if move == SHIFT or move == RIGHT:
            shift(state)
        else:
            state.depth -= 1
        if in_buffer(state, 0) > ROOT or (self.root_last and state.forest):
            return
        if state.depth > 1 and not has_head(state, on_stack(state, 0)):
            unshift(state)
            state.repairing = True

    cdef int cost(self, const State* state, int move, const int* gold) noexcept nogil:
        """Return how many gold arcs the move puts out of reach."""
        cdef int i = on_stack(state, 0), j = in_buffer(state, 0), k, lost
        if move == SHIFT:
            return links(state, gold, j, state.stack, state.depth)
        if move == RIGHT:
            lost = links(state, gold, j, state.stack, state.depth)
            for k in range(state.ahead - 1):
                lost += wants(state, gold, state.buffer[k], j)
                if i == ROOT and not state.forest:
                    lost += wants(state, gold, ROOT, state.buffer[k])
            return lost - wants(state, gold, i, j)
        lost = links(state, gold, i, state.buffer, state.ahead)
        if state.repairing:  # words on the stack will meet each other again
            lost += links(state, gold, i, state.stack, state.depth)
        return lost - wants(state, gold, j, i)
