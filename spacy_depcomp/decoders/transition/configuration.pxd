"""A parser's state, as other compiled modules read it."""

from .state cimport State
from .system cimport TransitionSystem


cdef class Configuration:
    cdef TransitionSystem system
    cdef State* state
    cdef int n_labels
    cdef char[::1] statuses
