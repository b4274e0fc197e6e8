"""The base class of transition systems."""

from libc.limits cimport INT_MAX

from .scorer cimport CORRECT, ILLEGAL, LEGAL
from .state cimport (
    ABSENT,
    ROOT,
    Dependents,
    State,
    Word,
    add_arc,
    in_buffer,
    on_stack,
    shift,
)


cdef class TransitionSystem:
    """A set of moves. A subclass gives `focus`, `allows`, `advance` and `cost`.

    Legal moves must always lead to a tree: no search checks for dead ends.
    """

    def __init__(self, moves, *, projective, root_last, dynamic_oracle=False):
        self.moves = ("SHIFT", "LEFT-ARC", "RIGHT-ARC", *moves)
        self.n_moves = len(self.moves)
        self.projective = projective
        self.root_last = root_last
        self.dynamic_oracle = dynamic_oracle

    cdef Pair focus(self, const State* state) noexcept nogil:
        """Return the two words that an arc move would join."""
        return Pair(on_stack(state, 0), in_buffer(state, 0))

    cdef bint allows(self, const State* state, int move) noexcept nogil:
        return False

    cdef void advance(self, State* state, int move) noexcept nogil:
        """Update the stack and the buffer, after the move's arc has been added."""

    cdef int cost(self, const State* state, int move, const int* gold) noexcept nogil:
        """Return a move's cost. The oracle takes the legal moves that cost least."""
        return 0

    cdef void start(self, State* state, int offset, int n, bint forest) noexcept nogil:
        """Set `state` to the first configuration of a sentence of n words."""
        cdef int i
        cdef Dependents none = Dependents(0, ABSENT, ABSENT)
        state.n, state.offset, state.forest = n, offset, forest
        state.repairing = False
        state.n_arcs = state.n_earlier_arcs = state.depth = 0
        state.arcs_hash = 0
        state.ahead = n + 1
        for i in range(n + 1):
            state.words[i] = Word(ABSENT, ABSENT, none, none)
            state.buffer[i] = (n + self.root_last - i) % (n + 1)
        if not self.root_last:
            shift(state)

    cdef void apply(self, State* state, int action) noexcept nogil:
        cdef int move = move_of(action, self.n_moves)
        cdef int label = label_of(action, self.n_moves)
        cdef Pair pair = self.focus(state)
        if move == LEFT:
            add_arc(state, pair.right, pair.left, label)
        elif move == RIGHT:
            add_arc(state, pair.left, pair.right, label)
        self.advance(state, move)

    cdef int mark_legal(
        self, const State* state, int n_labels, char* statuses
    ) noexcept nogil:
        """Set each action's status to LEGAL or ILLEGAL. Return how many are legal."""
        cdef Pair pair = self.focus(state)
        cdef int move, label, count = 0
        cdef bint allowed, labelled
        for move in range(self.n_moves):
            allowed = self.allows(state, move)
            labelled = False
            if n_labels > 1 and (move == LEFT or move == RIGHT):
                labelled = (pair.right if move == LEFT else pair.left) != ROOT
                for label in range(1, n_labels):
                    statuses[action_of(move, label, self.n_moves)] = (
                        LEGAL if allowed and labelled else ILLEGAL
                    )
            statuses[move] = LEGAL if allowed and not labelled else ILLEGAL
            count += allowed * (n_labels - 1 if labelled else 1)
        return count

    cdef int mark_correct(
        self, const State* state, int n_labels, Gold gold, char* statuses
    ) noexcept nogil:
        """Set the status of the oracle's actions to CORRECT, and return how many."""
        cdef Pair pair = self.focus(state)
        cdef int[4] costs, labels
        cdef int a, move, least = INT_MAX, count = 0
        for move in range(self.n_moves):
            labels[move] = ABSENT  # any will do
            if self.allows(state, move):
                costs[move] = self.cost(state, move, gold.heads)
                least = min(least, costs[move])
        if n_labels > 1 and pair.left > ROOT and pair.right > ROOT:
            if gold.heads[pair.left] == pair.right:
                labels[LEFT] = gold.labels[pair.left]
            if gold.heads[pair.right] == pair.left:
                labels[RIGHT] = gold.labels[pair.right]
        for a in range(self.n_moves + 2 * (n_labels - 1)):
            move = move_of(a, self.n_moves)
            if statuses[a] == LEGAL and costs[move] == least:
                if labels[move] <= 0 or labels[move] == label_of(a, self.n_moves):
                    statuses[a] = CORRECT
                    count += 1
        return count


cdef inline int action_of(int move, int label, int n_moves) noexcept nogil:
    return n_moves + 2 * (label - 1) + move - LEFT
