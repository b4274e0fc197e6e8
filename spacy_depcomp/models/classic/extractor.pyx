"""The one feature extractor: templates and a configuration in, hashed features out.

A candidate arc is read as a configuration too, with its head on the stack and its
dependent in the buffer. `templates.py` compiles templates to the tables used here.
"""

import numpy as np

from libc.stdint cimport uint64_t
from libc.stdlib cimport abs, free

from ...decoders.transition.state cimport (
    ABSENT,
    ROOT,
    State,
    Word,
    in_buffer,
    mix,
    new_states,
    on_stack,
)
from ...decoders.transition.system cimport TransitionSystem


cdef enum:
    ATOMS = 512
    STEPS = 3
    FIRST_WORD = 2  # the row of a batch's first word, after those of ABSENT and ROOT

cdef enum:  # the fields of an atom
    IN_BUFFER, DEPTH, KIND, ARGUMENT, PATH

cdef enum:  # the steps of a path, in the order of STEP_NAMES, after none
    STAY, PREVIOUS, NEXT, HEAD, LEFTMOST, LEFTMOST_2, RIGHTMOST, RIGHTMOST_2

cdef enum:  # the kinds of value, in the order of KIND_NAMES
    COLUMN, ROW, LABEL, N_LEFT, N_RIGHT, DISTANCE, SPAN, DIRECTION, BETWEEN

MAX_ATOMS, MAX_STEPS = ATOMS, STEPS
STEP_NAMES = ("", "prev", "next", "head", "left", "left2", "right", "right2")
KIND_NAMES = (
    "column", "row", "label", "n_left", "n_right", "D", "span", "direction", "between"
)
# Xin et al. train on the pairs whose dependent - head lies in this window.
cdef int LEAST_D = -13, MOST_D = 15
WINDOW = (LEAST_D, MOST_D)


cdef class Extractor:
    """The features of one batch, as indices below `n_buckets`, a power of two.

    `columns` has the values of ABSENT, of ROOT and of each word, and `tag_counts`
    has, for the same rows, how many words so far have each tag.
    """

    def __init__(self, atoms, templates, columns, tag_counts, int n_buckets):
        kinds, arguments = atoms[:, KIND], atoms[:, ARGUMENT]
        if (
            len(atoms) > ATOMS
            or atoms.shape[1] != PATH + STEPS
            or atoms.min(initial=0) < 0
            or templates.max(initial=-1) >= len(atoms)
            or not FIRST_WORD <= len(columns) == len(tag_counts)
            or (arguments[kinds == COLUMN] >= columns.shape[1]).any()
            or (arguments[kinds == BETWEEN] >= tag_counts.shape[1]).any()
            or n_buckets < 1
        ):
            raise ValueError("The templates ask for values that the words lack.")
        self.atoms, self.templates = atoms, templates
        self.columns, self.tag_counts = columns, tag_counts
        self.n_words, self.n_buckets = len(columns) - FIRST_WORD, n_buckets
        self.n_atoms, self.n_templates = len(atoms), len(templates)

    def of_arcs(self, pairs):
        """Return the features of arcs, in an array of shape (arcs, templates).

        A row of `pairs` holds a sentence's offset and length, a head and a dependent.
        """
        offsets, lengths = pairs[:, 0], pairs[:, 1]
        if (
            pairs.min(initial=0) < 0
            or (offsets + lengths > self.n_words).any()
            or (pairs[:, 2:4].max(axis=1) > lengths).any()
        ):
            raise ValueError("An arc lies outside its sentence.")
        result = np.empty((len(pairs), self.n_templates), dtype=np.int32)
        cdef const int[:, :] arcs = pairs
        cdef int[:, ::1] features = result
        cdef int longest = lengths.max(initial=0)
        cdef Py_ssize_t i
        cdef TransitionSystem no_moves = TransitionSystem.__new__(TransitionSystem)
        cdef State* state = new_states(1, longest)
        no_moves.start(state, 0, longest, False)
        state.depth = state.ahead = 1
        with nogil:
            for i in range(arcs.shape[0] if self.n_templates else 0):
                state.offset, state.n = arcs[i, 0], arcs[i, 1]
                state.stack[0], state.buffer[0] = arcs[i, 2], arcs[i, 3]
                self.read_features(state, 0, &features[i, 0])
            free(state)
        return result

    cdef void read_features(self, const State* state, int lag, int* out) noexcept nogil:
        """Write each template's hashed feature to `out`."""
        cdef int[ATOMS] values
        cdef int t, k
        cdef uint64_t key
        self.read_atoms(state, lag, values)
        for t in range(self.n_templates):
            key = t + 1
            for k in range(self.templates.shape[1]):
                if self.templates[t, k] < 0:
                    break
                key = key * 0x9E3779B97F4A7C15ULL + values[self.templates[t, k]]
            out[t] = mix(key) & (self.n_buckets - 1)

    cdef void read_atoms(self, const State* state, int lag, int* values) noexcept nogil:
        """Write each atom's value to `values`.

        `lag` is 1 if the top of the stack is to count as the buffer's front.
        """
        cdef int a, k, word
        cdef int left = place(state, False, 0, lag), right = place(state, True, 0, lag)
        cdef const int* atom
        for a in range(self.n_atoms):
            atom = &self.atoms[a, 0]
            word = place(state, atom[IN_BUFFER], atom[DEPTH], lag)
            for k in range(PATH, PATH + STEPS):
                if atom[k] == STAY or word == ABSENT:
                    break
                word = step(state, word, atom[k])
            values[a] = self.value(state, atom[KIND], atom[ARGUMENT], word, left, right)

    cdef int value(
        self, const State* state, int kind, int argument, int word, int left, int right
    ) noexcept nogil:
        """Return one kind of value of `word`, or of the pair `left` and `right`."""
        cdef int row = word + 1 + (state.offset if word > ROOT else 0)
        cdef int gap = right - left, sign = 1 if gap > 0 else -1
        if kind == COLUMN:
            return self.columns[row, argument]
        if kind == ROW:
            return row
        if kind <= N_RIGHT:
            if word == ABSENT:
                return 0
            if kind == LABEL:
                return state.words[word].label + 1
            if kind == N_LEFT:
                return state.words[word].left.count
            return state.words[word].right.count
        if left <= ROOT or right <= ROOT or gap == 0:
            return 0
        if kind == DISTANCE:
            return min(max(gap, LEAST_D), MOST_D)
        if kind == SPAN:
            return gap if abs(gap) <= 5 else sign * (6 if abs(gap) <= 10 else 7)
        if kind == DIRECTION:
            return sign
        return min(
            2,
            self.tag_counts[state.offset + max(left, right), argument]
            - self.tag_counts[state.offset + min(left, right) + 1, argument],
        )


cdef inline int place(
    const State* state, bint is_ahead, int depth, int lag
) noexcept nogil:
    """Return the word at this depth of the stack, or if `is_ahead` of the buffer."""
    if not is_ahead:
        return on_stack(state, depth + lag)
    return on_stack(state, 0) if depth < lag else in_buffer(state, depth - lag)


cdef inline int step(const State* state, int word, int way) noexcept nogil:
    """Return the neighbour, head or dependent of `word` that `way` names."""
    cdef const Word* links = &state.words[word]
    if way == PREVIOUS:
        return word - 1 if word > 1 else ABSENT
    if way == NEXT:
        return word + 1 if ROOT < word < state.n else ABSENT
    if way == HEAD:
        return links.head
    if way <= LEFTMOST_2:
        return links.left.outermost if way == LEFTMOST else links.left.second
    return links.right.outermost if way == RIGHTMOST else links.right.second
