"""The base class of transition systems, and helpers for their oracles."""

from .state cimport ABSENT, ROOT, State, root_is_free


cdef enum:
    SHIFT = 0
    LEFT = 1  # the right word of the pair in focus heads the left one
    RIGHT = 2
    # A system may have a fourth move, which builds no arc.


cdef struct Pair:
    int left
    int right


cdef struct Gold:  # both arrays are indexed by word, so item 0 is never read
    const int* heads
    const int* labels


cdef class TransitionSystem:
    cdef readonly tuple moves
    cdef readonly int n_moves
    cdef readonly bint projective, root_last, dynamic_oracle

    cdef Pair focus(self, const State* state) noexcept nogil
    cdef bint allows(self, const State* state, int move) noexcept nogil
    cdef void advance(self, State* state, int move) noexcept nogil
    cdef int cost(self, const State* state, int move, const int* gold) noexcept nogil

    cdef void start(self, State* state, int offset, int n, bint forest) noexcept nogil
    cdef void apply(self, State* state, int action) noexcept nogil
    cdef int mark_legal(
        self, const State* state, int n_labels, char* statuses
    ) noexcept nogil
    cdef int mark_correct(
        self, const State* state, int n_labels, Gold gold, char* statuses
    ) noexcept nogil


cdef inline int move_of(int action, int n_moves) noexcept nogil:
    return action if action < n_moves else LEFT + (action - n_moves) % 2


cdef inline int label_of(int action, int n_moves) noexcept nogil:
    return 0 if action < n_moves else 1 + (action - n_moves) // 2


cdef inline bint wants(
    const State* state, const int* gold, int head, int word
) noexcept nogil:
    """Return whether head -> word is a gold arc that may still be built."""
    return (
        word > ROOT
        and gold[word] == head
        and state.words[word].head == ABSENT
        and (head != ROOT or root_is_free(state))
    )


cdef inline int links(
    const State* state, const int* gold, int word, const int* others, int count
) noexcept nogil:
    """Return how many gold arcs between the word and the others may still be built."""
    cdef int i, total = 0
    for i in range(count):
        total += wants(state, gold, word, others[i])
        total += wants(state, gold, others[i], word)
    return total


cdef inline int cost_of_removing(
    const State* state, const int* gold, int head, int word
) noexcept nogil:
    """Return how many gold arcs are lost if the word takes this head and is removed."""
    return (
        links(state, gold, word, state.stack, state.depth)
        + links(state, gold, word, state.buffer, state.ahead)
        - wants(state, gold, head, word)
    )
