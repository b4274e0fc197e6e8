"""The recurrence of a bidirectional LSTM over sequences stored end to end.

Sequences advance together, longest first, so those still running are always the
first rows of the state and nothing is padded.
"""

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from .int8 cimport PORTABLE, TILE_ROWS, Multiplier
from .panels cimport PANEL, Rows, multiply_panels

import numpy as np


cdef extern from "lstm.h" nogil:
    void cell_step(
        int level, Py_ssize_t width, const float* input, const float* recurrent,
        float* cell, float* hidden,
    )
    void cell_forward(
        int level, Py_ssize_t width, const float* input, float* gates,
        float* cell, float* hidden,
    )
    void cell_backward(
        int level, Py_ssize_t width, const float* gates, const float* previous_cell,
        const float* d_output, const float* d_hidden, float* d_cell, float* d_gates,
    )


cdef class Product:
    """Multiplies the first rows of `source` by the factors, into those of `target`."""

    cdef int level
    cdef list factors, arrays
    cdef float[:, ::1] source, target
    cdef const float[::1] panels

    def __init__(self, int level, factors, Py_ssize_t n_rows):
        self.level = level
        self.arrays = [_zeros(n_rows, len(factors[0]))]
        self.arrays += [_zeros(n_rows, W.shape[1]) for W in factors]
        self.source, self.target = self.arrays[0], self.arrays[len(factors)]
        if level == PORTABLE or self.target.shape[1] % PANEL:
            self.factors = [np.ascontiguousarray(W) for W in factors]
        else:
            [W] = factors
            self.panels = W.reshape(len(W), -1, PANEL).transpose(1, 0, 2).ravel()

    cdef run(self, Py_ssize_t n):
        cdef Py_ssize_t width = self.source.shape[1]
        if self.factors is None:
            multiply_panels(
                self.level, Rows(&self.source[0, 0], width, width), n,
                &self.panels[0], self.target.shape[1], &self.target[0, 0],
            )
        else:
            for i, W in enumerate(self.factors):
                np.dot(self.arrays[i][:n], W, out=self.arrays[i + 1][:n])


cdef class Schedule:
    """Says which word each sequence reads at each step."""

    cdef int32_t[::1] starts, lengths
    cdef Py_ssize_t n_sequences, n_steps, n_words

    def __init__(self, const int32_t[::1] lengths):
        cdef const Py_ssize_t[::1] order = np.argsort(lengths, kind="stable")
        cdef Py_ssize_t n = lengths.shape[0], i
        cdef int32_t[:, ::1] table = np.empty((3, n), dtype=np.int32)
        self.starts, self.lengths, self.n_sequences = table[0], table[1], n
        for i in range(n):
            table[2, i] = <int32_t>self.n_words
            self.n_words += lengths[i]
        for i in range(n):
            self.starts[n - 1 - i] = table[2, order[i]]
            self.lengths[n - 1 - i] = lengths[order[i]]
        self.n_steps = self.lengths[0] if n else 0

    cdef inline Py_ssize_t running(self, Py_ssize_t step) noexcept nogil:
        cdef Py_ssize_t count = 0
        while count < self.n_sequences and self.lengths[count] > step:
            count += 1
        return count

    cdef inline Py_ssize_t word(
        self, Py_ssize_t sequence, Py_ssize_t step, bint leftward
    ) noexcept nogil:
        if leftward:
            step = self.lengths[sequence] - 1 - step
        return self.starts[sequence] + step


cdef inline void copy(float* target, const float* source, Py_ssize_t n) noexcept nogil:
    memcpy(target, source, n * sizeof(float))


def _zeros(*shape):
    return np.zeros(shape, dtype=np.float32)


def forward(int level, Schedule plan, const float[:, :, ::1] inputs, W, bint keep):
    """Return the hidden states `[word, direction]`, from gates' inputs in that shape.

    `W[direction]` has the factors that map a hidden state to the gates. With `keep`,
    also returns what `backward` needs: each word's gates, and the state before it.
    """
    cdef Py_ssize_t width = inputs.shape[2] // 4, n_kept = plan.n_words * keep
    cdef Py_ssize_t side, step, i, word, n
    _check(plan, len(inputs))
    output = np.empty((plan.n_words, 2, width), dtype=np.float32)
    tape = [np.empty((n_kept, 2, k * width), dtype=np.float32) for k in (4, 1, 1)]
    cdef float[:, :, ::1] out = output
    cdef float[:, :, ::1] kept_gates = tape[0], kept_cell = tape[1]
    cdef float[:, :, ::1] kept_hidden = tape[2]
    cdef float[:, ::1] gates, cell, hidden
    for side in range(2):
        product = Product(level, W[side], plan.n_sequences)
        hidden, gates = product.source, product.target
        cell = _zeros(plan.n_sequences, width)
        for step in range(plan.n_steps):
            n = plan.running(step)
            product.run(n)
            for i in range(n):
                word = plan.word(i, step, side)
                if keep:
                    copy(&kept_cell[word, side, 0], &cell[i, 0], width)
                    copy(&kept_hidden[word, side, 0], &hidden[i, 0], width)
                    cell_forward(
                        level, width, &inputs[word, side, 0],
                        &gates[i, 0], &cell[i, 0], &hidden[i, 0],
                    )
                    copy(&kept_gates[word, side, 0], &gates[i, 0], 4 * width)
                else:
                    cell_step(
                        level, width, &inputs[word, side, 0],
                        &gates[i, 0], &cell[i, 0], &hidden[i, 0],
                    )
                copy(&out[word, side, 0], &hidden[i, 0], width)
    return output, tape


def backward(int level, Schedule plan, const float[:, :, ::1] d_output, W, tape):
    """Return the gradient of the gates' inputs."""
    cdef Py_ssize_t width = d_output.shape[2]
    cdef Py_ssize_t side, step, i, word, n
    _check(plan, len(d_output))
    cdef const float[:, :, ::1] gates = tape[0], previous_cell = tape[1]
    result = np.empty_like(tape[0])
    cdef float[:, :, ::1] d_inputs = result
    cdef float[:, ::1] d_gates, d_cell, d_hidden
    for side in range(2):
        product = Product(level, [W[side].T], plan.n_sequences)
        d_gates, d_hidden = product.source, product.target
        d_cell = _zeros(plan.n_sequences, width)
        for step in reversed(range(plan.n_steps)):
            n = plan.running(step)
            for i in range(n):
                word = plan.word(i, step, side)
                cell_backward(
                    level, width, &gates[word, side, 0], &previous_cell[word, side, 0],
                    &d_output[word, side, 0], &d_hidden[i, 0],
                    &d_cell[i, 0], &d_gates[i, 0],
                )
                copy(&d_inputs[word, side, 0], &d_gates[i, 0], 4 * width)
            product.run(n)
    return result


def forward_int8(
    int level, Schedule plan, const float[:, ::1] X, projection, bias, recurrent
):
    """Run `forward` on `X @ projection + bias`, with quantised weights and no GIL.

    A tile of sequences is read to its end before the next is begun, and a word's
    gates are computed just when they are needed, so they never leave the cache.
    """
    cdef Multiplier from_word = Multiplier(level, [projection], bias, X.shape[1])
    cdef Multiplier from_state
    cdef Py_ssize_t n_gates = from_word.n_out // 2, width = n_gates // 4
    cdef Py_ssize_t side, start, first, step
    cdef int i, n
    _check(plan, len(X))
    output = np.empty((plan.n_words, 2, width), dtype=np.float32)
    cdef float[:, :, ::1] out = output
    cdef float* cells = <float*>from_word.allocate(TILE_ROWS * width * sizeof(float))
    cdef const float* words[TILE_ROWS]
    cdef float* states[TILE_ROWS]
    for side in range(2):
        from_state = Multiplier(level, recurrent[side], None, width)
        with nogil:
            start, first = side * n_gates, 0
            while first < plan.n_sequences:
                n = <int>min(plan.n_sequences - first, TILE_ROWS)
                memset(cells, 0, TILE_ROWS * width * sizeof(float))
                for i in range(n):
                    memset(from_state.results[i], 0, n_gates * sizeof(float))
                for step in range(plan.lengths[first]):
                    while plan.lengths[first + n - 1] <= step:
                        n -= 1
                    for i in range(n):
                        words[i] = &X[plan.word(first + i, step, side), 0]
                    from_word.run(words, n, start, start + n_gates)
                    if step:
                        from_state.run(<const float**>states, n, 0, n_gates)
                    for i in range(n):
                        states[i] = &out[plan.word(first + i, step, side), side, 0]
                        cell_step(
                            level, width, from_word.results[i] + start,
                            from_state.results[i], cells + i * width, states[i],
                        )
                first += TILE_ROWS
    return output


cdef _check(Schedule plan, Py_ssize_t n_words):
    if n_words != plan.n_words:
        raise ValueError(f"expected {plan.n_words} words, got {n_words}")
