"""The base class of action scorers, as compiled subclasses see it."""

from .state cimport State


cdef enum:  # the status of an action in a configuration
    ILLEGAL = 0
    LEGAL = 1
    CORRECT = 2


cdef class ActionScorer:
    cdef readonly int n_words, n_moves, n_labels, n_actions
    cdef int n_scratch
    cdef bint is_local

    cdef void score(self, const State* state, float* scores) noexcept nogil
    cdef double learn(
        self, const State* state, float* scores, const char* statuses
    ) noexcept nogil
    cdef void finite_scores(self, const State* state, float* scores) noexcept nogil
    cdef int best(
        self, const float* scores, const char* statuses, char at_least
    ) noexcept nogil
    cdef double log_sum(
        self, const float* scores, const char* statuses, char at_least
    ) noexcept nogil
