"""The compiled loops of the default model's action classifier."""

import numpy as np

from libc.math cimport exp
from libc.stdlib cimport abs

from ...decoders.transition.scorer cimport CORRECT, LEGAL, ActionScorer
from ...decoders.transition.state cimport (
    ROOT,
    State,
    has_head,
    in_buffer,
    on_stack,
    root_is_free,
)


cdef enum:
    SLOTS = 4  # s2, s1, s0, b0
    FAR = 8
    # Where each kind of learned vector begins in `extras`.
    EMPTY_SLOT = 0
    ROOT_SLOT = EMPTY_SLOT + SLOTS
    FLAGS = ROOT_SLOT + SLOTS
    STACK_GAP = FLAGS + 8
    BUFFER_GAP = STACK_GAP + FAR + 1
    EXTRAS = BUFFER_GAP + FAR + 1
    INPUTS = SLOTS + 3

N_SLOTS = SLOTS
N_EXTRAS = EXTRAS


cdef class SlotScorer(ActionScorer):
    """A scorer that gives `W @ relu(the sum of a configuration's vectors) + b`.

    `slots` has the shape (words, 4, width), and `W` the shape (moves, width).
    """

    cdef const float[:, :, ::1] slots
    cdef const float[:, ::1] extras, W
    cdef const float[::1] b
    cdef int width

    def __init__(self, slots, extras, W, b):
        n_moves, width = W.shape
        shapes = slots.shape[1:], extras.shape, b.shape
        if width == 0 or shapes != ((SLOTS, width), (EXTRAS, width), (n_moves,)):
            raise ValueError(
                f"Expected slots of shape (words, {SLOTS}, {width}), not {slots.shape}."
            )
        super().__init__(len(slots), n_moves)
        self.slots, self.extras, self.W, self.b = slots, extras, W, b
        self.width = width
        self.n_scratch = 2 * width  # the hidden layer, and its gradient

    cdef void score(self, const State* state, float* scores) noexcept nogil:
        cdef float* hidden = scores + self.n_actions
        cdef const float* vector
        cdef int i, k, width = self.width
        cdef Py_ssize_t[INPUTS] rows
        find_rows(state, rows)
        for k in range(width):
            hidden[k] = 0
        for i in range(INPUTS):
            vector = row_of(rows[i], &self.slots[0, 0, 0], &self.extras[0, 0], width)
            for k in range(width):
                hidden[k] += vector[k]
        for k in range(width):
            hidden[k] = max(hidden[k], <float>0)
        for i in range(self.n_actions):
            scores[i] = self.b[i] + dot(&self.W[i, 0], hidden, width)


cdef class SlotLearner(SlotScorer):
    """A scorer that also sums the gradients of the correct moves' log loss."""

    cdef readonly tuple gradients
    cdef float[:, :, ::1] d_slots
    cdef float[:, ::1] d_extras, d_W
    cdef float[::1] d_b

    def __init__(self, slots, extras, W, b):
        super().__init__(slots, extras, W, b)
        self.gradients = tuple([np.zeros_like(x) for x in (slots, extras, W, b)])
        self.d_slots, self.d_extras, self.d_W, self.d_b = self.gradients

    cdef double learn(
        self, const State* state, float* scores, const char* statuses
    ) noexcept nogil:
        cdef int i, k, width = self.width
        cdef float* hidden = scores + self.n_actions
        cdef float* d_hidden = hidden + width
        cdef float* vector
        cdef float d_score
        cdef double legal = self.log_sum(scores, statuses, LEGAL)
        cdef double correct = self.log_sum(scores, statuses, CORRECT)
        cdef Py_ssize_t[INPUTS] rows
        for k in range(width):
            d_hidden[k] = 0
        for i in range(self.n_actions):
            if statuses[i] >= LEGAL:
                d_score = exp(scores[i] - legal)
                if statuses[i] == CORRECT:
                    d_score -= exp(scores[i] - correct)
                self.d_b[i] += d_score
                add_scaled(&self.d_W[i, 0], hidden, d_score, width)
                add_scaled(d_hidden, &self.W[i, 0], d_score, width)
        for k in range(width):
            d_hidden[k] *= <float>(hidden[k] > 0)
        find_rows(state, rows)
        for i in range(INPUTS):
            vector = <float*>row_of(
                rows[i], &self.d_slots[0, 0, 0], &self.d_extras[0, 0], width
            )
            add_scaled(vector, d_hidden, 1, width)
        return legal - correct


cdef void find_rows(const State* state, Py_ssize_t* rows) noexcept nogil:
    """Write the rows of a configuration's vectors, counting the extras, then slots."""
    cdef int i, s1 = on_stack(state, 1), s0 = on_stack(state, 0)
    cdef int b0 = in_buffer(state, 0)
    cdef int[SLOTS] words = [on_stack(state, 2), s1, s0, b0]
    for i in range(SLOTS):
        if words[i] > ROOT:
            rows[i] = EXTRAS + <Py_ssize_t>(state.offset + words[i] - 1) * SLOTS + i
        else:
            rows[i] = (ROOT_SLOT if words[i] == ROOT else EMPTY_SLOT) + i
    rows[SLOTS] = (
        FLAGS + has_head(state, s0) + 2 * has_head(state, s1) + 4 * root_is_free(state)
    )
    rows[SLOTS + 1] = STACK_GAP + gap(s1, s0)
    rows[SLOTS + 2] = BUFFER_GAP + gap(s0, b0)


cdef inline int gap(int left, int right) noexcept nogil:
    """Return the bucket of the distance between two words, or 0 if one is no word."""
    if left <= ROOT or right <= ROOT:
        return 0
    cdef int distance = abs(right - left)
    return distance if distance < 5 else min(4 + distance // 5, <int>FAR)


cdef inline const float* row_of(
    Py_ssize_t row, const float* slots, const float* extras, int width
) noexcept nogil:
    return extras + row * width if row < EXTRAS else slots + (row - EXTRAS) * width


cdef inline void add_scaled(float* y, const float* x, float a, int n) noexcept nogil:
    cdef int k
    for k in range(n):
        y[k] += a * x[k]


cdef inline float dot(const float* x, const float* y, int n) noexcept nogil:
    # Eight running sums, since a compiler may not reorder one sum to vectorise it.
    cdef float[8] sums = [0, 0, 0, 0, 0, 0, 0, 0]
    cdef int k
    cdef float total = 0
    for _ in range(n // 8):
        for k in range(8):
            sums[k] += x[k] * y[k]
        x += 8
        y += 8
    for k in range(n % 8):
        total += x[k] * y[k]
    for k in range(8):
        total += sums[k]
    return total
