from libc.stdint cimport int32_t, uint16_t, uint32_t


cdef class Trie:
    cdef const uint32_t[::1] _labels
    cdef const int32_t[::1] _first_child
    cdef const int32_t[::1] _root_children
    cdef const uint16_t[:, ::1] classes

    cdef int32_t child(self, int32_t node, uint32_t character) noexcept nogil
