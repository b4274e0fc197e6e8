"""The recurrence of a bidirectional LSTM over sequences stored end to end.

Sequences advance together, longest first, so those still running are always the
first rows of the state and nothing is padded.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy

from .int8 cimport PORTABLE, TILE_ROWS, Packed, multiply_int8, view

import numpy as np


cdef extern from "lstm.h" nogil:
    void cell_forward(
        int level, Py_ssize_t width, const float* input, float* gates,
        float* cell, float* hidden,
    )
    void prefetch(const float* values, Py_ssize_t n)
    void cell_backward(
        int level, Py_ssize_t width, const float* gates, const float* previous_cell,
        const float* d_output, const float* d_hidden, float* d_cell, float* d_gates,
    )


cdef extern from "panels.h" nogil:
    enum:
        PANEL
    void multiply_panels(
        const float* rows, Py_ssize_t n_rows, Py_ssize_t n_in,
        const float* panels, Py_ssize_t n_out, float* out,
    )


cdef class Product:
    """The first rows of `source`, times W, into those of `target`, step after step."""

    cdef object W, arrays
    cdef float[:, ::1] source, target
    cdef const float[::1] panels

    def __init__(self, int level, W, Py_ssize_t n_rows):
        n_in, n_out = W.shape
        self.arrays = _zeros(n_rows, n_in), _zeros(n_rows, n_out)
        self.source, self.target = self.arrays
        if level == PORTABLE or n_out % PANEL:
            self.W = np.ascontiguousarray(W)
        else:
            self.panels = W.reshape(n_in, -1, PANEL).transpose(1, 0, 2).ravel()

    cdef run(self, Py_ssize_t n):
        if self.W is not None:
            np.dot(self.arrays[0][:n], self.W, out=self.arrays[1][:n])
        else:
            multiply_panels(
                &self.source[0, 0], n, self.source.shape[1],
                &self.panels[0], self.target.shape[1], &self.target[0, 0],
            )


cdef class Schedule:
    """Which word each sequence reads at each step."""

    cdef int32_t[::1] starts, lengths
    cdef Py_ssize_t n_sequences, n_steps, n_words

    def __init__(self, lengths):
        lengths = np.asarray(lengths, dtype=np.int32)
        order = np.argsort(-lengths, kind="stable")
        self.starts = (np.cumsum(lengths, dtype=np.int32) - lengths)[order]
        self.lengths = lengths[order]
        self.n_sequences = len(lengths)
        self.n_steps = self.lengths[0] if len(lengths) else 0
        self.n_words = lengths.sum()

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
    """The hidden states `[word, direction]`, from the gates' inputs in that shape.

    `W[direction]` maps a hidden state to the gates. With `keep`, also returns what
    `backward` needs: each word's gates, and the state before it.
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
                copy(&out[word, side, 0], &hidden[i, 0], width)
                if keep:
                    copy(&kept_gates[word, side, 0], &gates[i, 0], 4 * width)
    return output, tape


def backward(int level, Schedule plan, const float[:, :, ::1] d_output, W, tape):
    """The gradient of the gates' inputs."""
    cdef Py_ssize_t width = d_output.shape[2]
    cdef Py_ssize_t side, step, i, word, n
    _check(plan, len(d_output))
    cdef const float[:, :, ::1] gates = tape[0], previous_cell = tape[1]
    result = np.empty_like(tape[0])
    cdef float[:, :, ::1] d_inputs = result
    cdef float[:, ::1] d_gates, d_cell, d_hidden
    for side in range(2):
        product = Product(level, W[side].T, plan.n_sequences)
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
    int level, Schedule plan, const float[:, :, ::1] inputs, rows, weights
):
    """As `forward` on `inputs[rows]`, with two quantised matrices and no GIL."""
    cdef const Py_ssize_t[::1] row_of = np.arange(len(inputs), dtype=np.intp)[rows]
    cdef Py_ssize_t width = inputs.shape[2] // 4
    cdef Py_ssize_t side, step, i, word, n, first
    cdef Packed W
    _check(plan, len(row_of))
    output = np.empty((plan.n_words, 2, width), dtype=np.float32)
    cdef float[:, :, ::1] out = output
    cdef float[:, :, ::1] cell = _zeros(2, plan.n_sequences, width)
    cdef float[:, :, ::1] hidden = _zeros(2, plan.n_sequences, width)
    cdef float[:, ::1] gates = _zeros(TILE_ROWS, 4 * width)
    cdef float[::1] no_bias = _zeros(4 * width)
    cdef uint8_t[::1] scratch = np.empty(TILE_ROWS * weights[0].depth, dtype=np.uint8)
    for side in range(2):
        W = view(weights[side])
        with nogil:
            for step in range(plan.n_steps):
                n = plan.running(step)
                for i in range(n):
                    # One tile at a time, so that its gates are still in the cache.
                    first = i - i % TILE_ROWS
                    if i + 1 < n:
                        word = row_of[plan.word(i + 1, step, side)]
                        prefetch(&inputs[word, side, 0], 4 * width)
                    if i == first:
                        multiply_int8(
                            level, &W, &hidden[side, i, 0], min(n - i, TILE_ROWS),
                            &no_bias[0], -INFINITY, &scratch[0], &gates[0, 0],
                        )
                    word = plan.word(i, step, side)
                    cell_forward(
                        level, width, &inputs[row_of[word], side, 0],
                        &gates[i - first, 0], &cell[side, i, 0], &hidden[side, i, 0],
                    )
                    copy(&out[word, side, 0], &hidden[side, i, 0], width)
    return output


cdef _check(Schedule plan, Py_ssize_t n_words):
    if n_words != plan.n_words:
        raise ValueError(f"expected {plan.n_words} words, got {n_words}")
