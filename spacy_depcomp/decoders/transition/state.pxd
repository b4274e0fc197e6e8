"""A configuration: a stack, a buffer and the arcs built so far."""

from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc
from libc.string cimport memcpy


cdef enum:
    ROOT = 0
    ABSENT = -1  # no such word, or no head or label yet


cdef struct Dependents:
    int count
    int outermost
    int second


cdef struct Word:
    int head
    int label
    Dependents left
    Dependents right


cdef struct State:
    int n  # words count from 1 to n
    int offset  # how many words of the batch come before them
    bint forest  # whether ROOT may take several dependents
    bint repairing  # the input has run out, and leftover subtrees are being joined
    int n_arcs
    int n_earlier_arcs  # those built before this pass, in a system that makes passes
    uint64_t arcs_hash
    int depth
    int* stack  # the top is stack[depth - 1]
    int ahead
    int* buffer  # the front is buffer[ahead - 1]
    Word* words


cdef inline State* new_states(size_t count, size_t n) except NULL:
    """Allocate `count` states for up to `n` words, in one block for `free`."""
    cdef size_t i, size = n + 1
    cdef State* states = <State*>calloc(
        count, sizeof(State) + size * (sizeof(Word) + 2 * sizeof(int))
    )
    if states == NULL:
        raise MemoryError()
    cdef Word* words = <Word*>(states + count)
    cdef int* cells = <int*>(words + count * size)
    for i in range(count):
        states[i].words = words + i * size
        states[i].stack = cells + 2 * i * size
        states[i].buffer = states[i].stack + size
    return states


cdef inline void copy_state(State* target, const State* source) noexcept nogil:
    cdef State own = target[0]
    target[0] = source[0]
    target.words, target.stack, target.buffer = own.words, own.stack, own.buffer
    memcpy(target.words, source.words, (source.n + 1) * sizeof(Word))
    memcpy(target.stack, source.stack, source.depth * sizeof(int))
    memcpy(target.buffer, source.buffer, source.ahead * sizeof(int))


cdef inline int on_stack(const State* state, int i) noexcept nogil:
    return state.stack[state.depth - 1 - i] if i < state.depth else ABSENT


cdef inline int in_buffer(const State* state, int i) noexcept nogil:
    return state.buffer[state.ahead - 1 - i] if i < state.ahead else ABSENT


cdef inline bint has_head(const State* state, int word) noexcept nogil:
    return word > ROOT and state.words[word].head != ABSENT


cdef inline bint root_is_free(const State* state) noexcept nogil:
    return state.forest or state.words[ROOT].right.count == 0


cdef inline bint is_final(const State* state) noexcept nogil:
    return state.n_arcs == state.n


cdef inline void shift(State* state) noexcept nogil:
    state.ahead -= 1
    state.stack[state.depth] = state.buffer[state.ahead]
    state.depth += 1


cdef inline void unshift(State* state) noexcept nogil:
    state.depth -= 1
    state.buffer[state.ahead] = state.stack[state.depth]
    state.ahead += 1


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    """Return SplitMix64's next value, which serves as a hash and as a random number."""
    x += 0x9E3779B97F4A7C15ULL
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL
    return x ^ (x >> 31)


cdef inline void add_arc(State* state, int head, int word, int label) noexcept nogil:
    cdef Word* parent = &state.words[head]
    cdef Dependents* side = &parent.left if word < head else &parent.right
    cdef int outwards = -1 if word < head else 1
    if side.count == 0 or (word - side.outermost) * outwards > 0:
        side.outermost, side.second = word, side.outermost
    elif side.count == 1 or (word - side.second) * outwards > 0:
        side.second = word
    side.count += 1
    state.words[word].head = head
    state.words[word].label = label
    state.n_arcs += 1
    state.arcs_hash += mix(mix(mix(head) + word) + label)


cdef inline void write_tree(const State* state, int* heads, int* labels) noexcept nogil:
    cdef int i
    for i in range(state.n):
        heads[i] = state.words[i + 1].head
        labels[i] = state.words[i + 1].label
