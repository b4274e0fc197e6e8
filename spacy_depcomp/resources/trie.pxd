"""The character trie, as other compiled modules walk it."""

from libc.stdint cimport int32_t, uint16_t, uint32_t


cdef struct Node:  # in one piece, as a search is bound by its cache misses
    uint32_t label
    int32_t first_child
    uint16_t classes[2]


cdef class Trie:
    cdef const Node* nodes  # and one more, which marks the end of the last children
    cdef Py_ssize_t size
    cdef object _storage
    cdef const int32_t[::1] _root_children

    cdef int32_t child(self, int32_t node, uint32_t character) noexcept nogil
    cdef void prefetch_children(self, int32_t node) noexcept nogil
