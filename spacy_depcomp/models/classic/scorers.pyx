"""The compiled scorers of the sparse and the feed-forward models.

In a table of hashed weights, a feature's weights for its classes lie side by side,
from the feature's index on.
"""

import numpy as np

from libc.math cimport expf, logf
from libc.string cimport memset

from ...decoders.transition.configuration cimport Configuration
from ...decoders.transition.scorer cimport ILLEGAL, ActionScorer
from ...decoders.transition.state cimport State, on_stack
from ...decoders.transition.system cimport TransitionSystem
from .extractor cimport Extractor

from ... import kernels


cdef extern from "../../kernels/vectors.h" nogil:
    void add_scaled(
        int level, Py_ssize_t n, float scale, const float* source, float* target
    )


def class_scores(const float[::1] weights not None, features, int n_classes):
    """Return the summed weights of each row of features. Shape (rows, classes)."""
    highest = features.max(initial=0) + n_classes
    if n_classes < 1 or features.min(initial=0) < 0 or highest > len(weights):
        raise ValueError("A feature lies outside the table of weights.")
    result = np.zeros((len(features), n_classes), dtype=np.float32)
    cdef const int[:, ::1] rows = features
    cdef float[:, ::1] scores = result
    cdef int level = kernels.level()
    cdef Py_ssize_t i, t
    with nogil:
        for i in range(rows.shape[0]):
            for t in range(rows.shape[1]):
                if n_classes == 1:
                    scores[i, 0] += weights[rows[i, t]]
                else:
                    add_scaled(level, n_classes, 1, &weights[rows[i, t]], &scores[i, 0])
    return result


cdef class SparseScorer(ActionScorer):
    """A linear classifier over hashed features. In training it records each step."""

    cdef TransitionSystem system
    cdef Extractor extractor
    cdef const float[::1] weights
    cdef int level
    cdef list fields  # what `score` leaves in its buffer
    cdef bytearray notebook

    def __init__(
        self,
        TransitionSystem system not None,
        int n_labels,
        Extractor extractor not None,
        const float[::1] weights not None,
    ):
        super().__init__(extractor.n_words, system.n_moves, n_labels)
        if len(weights) < extractor.n_buckets - 1 + self.n_actions:
            raise ValueError("The table of weights is too short.")
        self.system, self.extractor, self.weights = system, extractor, weights
        self.level, self.notebook = kernels.level(), bytearray()
        self.fields = [("scores", "f4", (self.n_actions,))]
        self.reserve("features", "i4", extractor.n_templates)

    def notes(self):
        """Return a record of each step since the last call, as a structured array.

        It has the actions' scores and statuses, and the fields from `reserve`.
        """
        taken, self.notebook = self.notebook, bytearray()
        statuses = ("statuses", "i1", (self.n_actions,))
        return np.frombuffer(taken, dtype=[*self.fields, statuses])

    def follow(self, int offset, int n, actions):
        """Record a sentence's given actions, and return those that were not forced."""
        if offset + n > self.n_words:
            raise ValueError("The sentence lies outside the batch.")
        cdef Configuration now = Configuration(self.system, n, self.n_labels, offset)
        cdef float[::1] scores = np.zeros(self.n_actions + self.n_scratch, np.float32)
        chosen = []
        for action in actions:
            if self.system.mark_legal(now.state, self.n_labels, &now.statuses[0]) > 1:
                self.finite_scores(now.state, &scores[0])
                self.learn(now.state, &scores[0], &now.statuses[0])
                chosen.append(action)
            now.apply(action)
        return chosen

    cdef int reserve(self, str name, str dtype, int size) except -1:
        """Add a field to the buffer after the scores, and return where it begins."""
        self.fields.append((name, dtype, (size,)))
        self.n_scratch += size
        return self.n_actions + self.n_scratch - size

    cdef int lag(self, const State* state) noexcept nogil:
        """Return 1 if arcs join the stack's two top words, as in arc-standard."""
        return state.depth > 0 and self.system.focus(state).right == on_stack(state, 0)

    cdef void score(self, const State* state, float* scores) noexcept nogil:
        cdef int* features = <int*>(scores + self.n_actions)
        cdef int t, n = self.n_actions
        self.extractor.read_features(state, self.lag(state), features)
        memset(scores, 0, n * sizeof(float))
        for t in range(self.extractor.n_templates):
            add_scaled(self.level, n, 1, &self.weights[features[t]], scores)

    cdef double learn(
        self, const State* state, float* scores, const char* statuses
    ) noexcept nogil:
        cdef Py_ssize_t size = (self.n_actions + self.n_scratch) * sizeof(float)
        with gil:
            self.notebook += (<char*>scores)[:size] + statuses[:self.n_actions]
        return 0


cdef class FeedForwardScorer(SparseScorer):
    """A scorer that adds a network's output to any sparse scores.

    The first layer is worked out beforehand, as Chen and Manning do: it is the sum of
    `words[row, place]` over the places of words, and of `labels[label, place]` over
    the places of labels, which `inputs` reads in that order. Each of the other
    `layers` is a matrix with the bias as its last row, and so is `perceptron`.
    """

    cdef Extractor inputs
    cdef const float[:, :, ::1] words, labels
    cdef const float[:, ::1] second, output, perceptron
    cdef bint cube
    cdef int inputs_at, layers_at, legal_at, width, n_hidden

    def __init__(self, system, n_labels, extractor, weights, Extractor inputs not None):
        super().__init__(system, n_labels, extractor, weights)
        if inputs.n_words != self.n_words:
            raise ValueError("The two extractors read different batches.")
        self.inputs = inputs
        self.inputs_at = self.reserve("inputs", "i4", inputs.n_atoms)

    def set_network(self, words, labels, layers, bint cube, perceptron):
        width = words.shape[2]
        expected = [(width + 1, width), (width + 1, self.n_actions)][-len(layers):]
        n_features = width * len(layers) + self.n_actions
        if (
            self.width > 0
            or [layer.shape for layer in layers] != expected
            or len(words) != self.n_words + 2
            or labels.shape[::2] != (self.n_labels + 1, width)
            or self.inputs.n_atoms != words.shape[1] + labels.shape[1]
            or perceptron is not None
            and perceptron.shape != (n_features + 1, self.n_actions)
        ):
            raise ValueError("The network's layers do not fit each other.")
        self.words, self.labels, self.cube = words, labels, cube
        self.second, self.output = layers[0], layers[len(layers) - 1]
        self.perceptron, self.is_local = perceptron, perceptron is None
        self.width, self.n_hidden = width, width * len(layers)
        self.layers_at = self.reserve("layers", "f4", n_features)
        self.legal_at = self.reserve("legal", "i4", self.n_actions // 4 + 1)

    cdef void score(self, const State* state, float* scores) noexcept nogil:
        cdef int* inputs = <int*>(scores + self.inputs_at)
        cdef float* first = scores + self.layers_at
        cdef float* last = first + self.n_hidden - self.width
        cdef int i, n_places, width = self.width
        cdef const float* vector
        cdef char* statuses
        SparseScorer.score(self, state, scores)
        self.inputs.read_atoms(state, self.lag(state), inputs)
        if width == 0:
            return
        n_places = self.words.shape[1]
        memset(first, 0, self.n_hidden * sizeof(float))
        for i in range(self.inputs.n_atoms):
            if i < n_places:
                vector = &self.words[inputs[i], i, 0]
            else:
                vector = &self.labels[inputs[i], i - n_places, 0]
            add_scaled(self.level, width, 1, vector, first)
        self.activate(first)
        if last != first:
            self.add_affine(first, width, &self.second[0, 0], last, width)
            self.activate(last)
        self.add_affine(last, width, &self.output[0, 0], scores, self.n_actions)
        if not self.is_local:
            # Training never pushed the illegal actions' scores down.
            statuses = <char*>(scores + self.legal_at)
            self.system.mark_legal(state, self.n_labels, statuses)
            for i in range(self.n_actions):
                scores[i] = -1e30 if statuses[i] == ILLEGAL else scores[i]
            log_softmax(scores, self.n_actions, first + self.n_hidden)
            self.add_affine(
                first,
                self.n_hidden + self.n_actions,
                &self.perceptron[0, 0],
                scores,
                self.n_actions,
            )

    cdef void activate(self, float* x) noexcept nogil:
        cdef int k
        if self.cube:
            for k in range(self.width):
                x[k] *= x[k] * x[k]
        else:
            for k in range(self.width):
                x[k] = max(x[k], <float>0)

    cdef void add_affine(
        self, const float* x, int n_in, const float* W, float* y, int n_out
    ) noexcept nogil:
        cdef int k
        for k in range(n_in):
            if x[k] != 0:
                add_scaled(self.level, n_out, x[k], W + k * n_out, y)
        add_scaled(self.level, n_out, 1, W + n_in * n_out, y)


cdef void log_softmax(float* scores, int n, float* probabilities) noexcept nogil:
    """Turn the scores into log-probabilities in place, and fill `probabilities`.

    Those too small to matter are zero, so that the next layer can skip them.
    """
    cdef int a
    cdef float top = scores[0], total = 0
    for a in range(n):
        top = max(top, scores[a])
    for a in range(n):
        probabilities[a] = expf(scores[a] - top) if scores[a] > top - 7 else 0
        total += probabilities[a]
    top += logf(total)
    for a in range(n):
        probabilities[a] /= total
        scores[a] -= top
