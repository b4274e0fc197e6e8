"""The feature extractor, as the compiled scorers call it."""

from ...decoders.transition.state cimport State


cdef class Extractor:
    cdef const int[:, ::1] atoms, templates, columns, tag_counts
    cdef readonly int n_words, n_atoms, n_templates, n_buckets

    cdef void read_atoms(self, const State* state, int lag, int* values) noexcept nogil
    cdef void read_features(self, const State* state, int lag, int* out) noexcept nogil
    cdef int value(
        self, const State* state, int kind, int argument, int word, int left, int right
    ) noexcept nogil
