"""A semi-Markov CRF over a lattice of words (Sarawagi and Cohen, 2004).

A word scores the weights of its own features, plus those of its units' features for
the roles that they have in it. A feature's weights are at its hash in one table.
"""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, exp, fabs, log1p, sqrt
from libc.stdint cimport INT64_MIN, int8_t, int32_t, int64_t, uint8_t, uint32_t

from spacy_depcomp.tokenizers.chinese.lattice cimport (
    LONGEST,
    MAX_WORD_FEATURES,
    N_ROLES,
    N_UNIT_FEATURES,
    Lattice,
    Place,
    is_known,
    role_in_word,
)

import numpy as np

cdef double NEGLIGIBLE = 2e-3  # smaller gradients are skipped, so weights stay sparse
cdef int64_t HOPELESS = 127  # as much as the largest weight

cdef struct Step:
    int64_t score  # of the best path from this unit to the end
    int roles[N_ROLES]
    int length  # of that path's first word


def best_words(
    Lattice lattice not None,
    const int8_t[::1] weights not None,
    const int32_t[::1] bonuses=None,
):
    """Return, for each unit, whether it starts a word. Ties go to the shorter word.

    `bonuses` has another model's score for a word starting at each unit.
    """
    cdef bint has_bonuses = bonuses is not None
    if has_bonuses and bonuses.shape[0] != lattice.size:
        raise ValueError("`bonuses` needs a value for each unit.")
    cdef uint32_t mask = mask_for(weights.shape[0])
    cdef bytearray starts_word = bytearray(lattice.size)
    cdef char* is_first = starts_word
    cdef Step* steps = <Step*>PyMem_Malloc((lattice.size + 1) * sizeof(Step))
    if steps == NULL:
        raise MemoryError()
    cdef Py_ssize_t i
    with nogil:
        steps[lattice.size].score = 0
        # First, and apart, so that these loads need not wait for any choice.
        for i in range(lattice.size):
            weigh_roles(lattice, i, &weights[0], mask, steps + i)
        for i in reversed(range(lattice.size)):
            choose_word(lattice, i, &weights[0], mask, steps + i)
            if has_bonuses:
                steps[i].score += bonuses[i]
        i = 0
        while i < lattice.size:
            is_first[i] = True
            i += steps[i].length
    PyMem_Free(steps)
    return bytes(starts_word)


cdef void weigh_roles(
    Lattice lattice, Py_ssize_t i, const int8_t* weights, uint32_t mask, Step* step
) noexcept nogil:
    cdef uint32_t features[N_UNIT_FEATURES]
    cdef int[N_ROLES] roles = [0, 0, 0, 0]
    cdef const int8_t* row
    cdef int k, role
    lattice.unit_features(i, features)
    for k in range(N_UNIT_FEATURES):
        row = weights + (features[k] * N_ROLES & mask)
        for role in range(N_ROLES):
            roles[role] += row[role]
    step.roles = roles


cdef void choose_word(
    Lattice lattice, Py_ssize_t i, const int8_t* weights, uint32_t mask, Step* step
) noexcept nogil:
    cdef uint32_t features[MAX_WORD_FEATURES]
    cdef const Place* place = lattice.places + i
    cdef int64_t score
    cdef int64_t opening = 0  # the score of a longer word's units before its last
    cdef int k, length
    step.score = INT64_MIN
    for length in range(1, place.room + 1):
        score = opening + step[length - 1].roles[role_in_word(length - 1, length)]
        score += step[length].score
        opening += step[length - 1].roles[role_in_word(length - 1, length + 1)]
        # Most strings are no word. One that no table lists, and that its units put
        # far behind a shorter one, is not worth looking at.
        if score + HOPELESS < step.score and not is_known(place.entries[length - 1]):
            continue
        for k in range(lattice.word_features(i, length, features)):
            score += weights[features[k] & mask]
        if score > step.score:
            step.score, step.length = score, length


cdef uint32_t mask_for(Py_ssize_t size) except 0:
    if not N_ROLES <= size <= 2**30 or size & (size - 1):
        raise ValueError(f"The number of weights must be a power of 2, not {size}.")
    return size - 1


cdef class Learner:
    """Minimises the softmax-margin loss (Gimpel and Smith, 2010) with AdaGrad."""

    cdef readonly object weights
    cdef float[::1] _weights, _squares
    cdef uint32_t _mask
    cdef double _margin, _rate
    # The text in hand, and which features of each of its units escape dropout.
    cdef Lattice _lattice
    cdef const uint8_t[:, ::1] _kept

    def __cinit__(self, Py_ssize_t n_weights, double margin):
        self._mask, self._margin = mask_for(n_weights), margin
        self._weights = self.weights = np.zeros(n_weights, dtype=np.float32)
        self._squares = np.full(n_weights, 0.1, dtype=np.float32)

    def update(self, Lattice lattice not None, list lengths, kept, double rate):
        """Take a step towards the words of the given `lengths`.

        `kept` is a boolean array with a row for each unit and N_FEATURES columns.
        """
        if kept.shape != (lattice.size, N_UNIT_FEATURES + MAX_WORD_FEATURES):
            raise ValueError("`kept` needs a value for each feature of each unit.")
        if sum(lengths) != lattice.size:
            raise ValueError("The words must cover the text.")
        self._lattice, self._kept, self._rate = lattice, kept.view(np.uint8), rate
        gold_words = np.zeros((lattice.size, LONGEST))
        gold_roles = np.zeros((lattice.size, N_ROLES))
        cdef Py_ssize_t start = 0
        cdef int k, length
        for length in lengths:
            if start >= lattice.size or not 0 < length <= lattice.places[start].room:
                raise ValueError(f"No word of {length} units can begin at {start}.")
            gold_words[start, length - 1] = 1
            for k in range(length):
                gold_roles[start + k, role_in_word(k, length)] = 1
            start += length
        scores = self._score(self._margin * (1 - gold_roles))
        self._descend(word_probabilities(scores) - gold_words)

    cdef _score(self, double[:, ::1] roles):
        """Return each word's score by start and length, added to its `roles`."""
        result = np.full((self._lattice.size, LONGEST), -INFINITY)
        cdef double[:, ::1] scores = result
        cdef uint32_t features[N_UNIT_FEATURES + MAX_WORD_FEATURES]
        cdef double score
        cdef Py_ssize_t i
        cdef int k, role, length
        for i in reversed(range(self._lattice.size)):
            self._lattice.unit_features(i, features)
            for k in range(N_UNIT_FEATURES):
                if self._kept[i, k]:
                    for role in range(N_ROLES):
                        roles[i, role] += self._weights[
                            (features[k] * N_ROLES & self._mask) + role
                        ]
            for length in range(1, self._lattice.places[i].room + 1):
                score = 0
                for k in range(length):
                    score += roles[i + k, role_in_word(k, length)]
                for k in range(self._lattice.word_features(i, length, features)):
                    if self._kept[i, N_UNIT_FEATURES + k]:
                        score += self._weights[features[k] & self._mask]
                scores[i, length - 1] = score
        return result

    cdef _descend(self, const double[:, ::1] d_scores):
        cdef double[:, ::1] d_roles = np.zeros((self._lattice.size, N_ROLES))
        cdef uint32_t features[N_UNIT_FEATURES + MAX_WORD_FEATURES]
        cdef double gradient
        cdef Py_ssize_t i
        cdef int k, role, length
        for i in range(self._lattice.size):
            for length in range(1, self._lattice.places[i].room + 1):
                gradient = d_scores[i, length - 1]
                for k in range(length):
                    d_roles[i + k, role_in_word(k, length)] += gradient
                for k in range(self._lattice.word_features(i, length, features)):
                    if self._kept[i, N_UNIT_FEATURES + k]:
                        self._step(features[k], gradient)
            self._lattice.unit_features(i, features)
            for k in range(N_UNIT_FEATURES):
                if self._kept[i, k]:
                    for role in range(N_ROLES):
                        self._step(features[k] * N_ROLES + role, d_roles[i, role])

    cdef inline void _step(self, uint32_t feature, double gradient) noexcept:
        cdef uint32_t slot = feature & self._mask
        if fabs(gradient) > NEGLIGIBLE:
            self._squares[slot] += gradient * gradient
            self._weights[slot] -= self._rate * gradient / sqrt(self._squares[slot])


def word_probabilities(const double[:, ::1] scores not None):
    """Return the marginals of words that are scored by [start, length - 1]."""
    cdef Py_ssize_t i, k, n = scores.shape[0], longest = scores.shape[1]
    cdef double[::1] before = np.full(n + 1, -INFINITY)
    cdef double[::1] after = np.full(n + 1, -INFINITY)
    result = np.zeros((n, longest))
    cdef double[:, ::1] probabilities = result
    cdef double through
    before[0] = after[n] = 0
    for i in reversed(range(n)):
        for k in range(min(longest, n - i)):
            after[i] = log_add(after[i], scores[i, k] + after[i + k + 1])
    for i in range(n):
        for k in range(min(longest, n - i)):
            through = before[i] + scores[i, k]
            before[i + k + 1] = log_add(before[i + k + 1], through)
            probabilities[i, k] = exp(through + after[i + k + 1] - after[0])
    return result


cdef inline double log_add(double a, double b) noexcept nogil:
    if a < b:
        a, b = b, a
    return a if b == -INFINITY else a + log1p(exp(b - a))
