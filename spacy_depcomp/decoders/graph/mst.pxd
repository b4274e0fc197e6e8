"""The Chu-Liu-Edmonds search, as other searches call it."""

from .batch cimport Graph, Search


cdef class ChuLiuEdmonds(Search):
    cdef size_t workspace(self, size_t n) noexcept
    cdef bint run(self, Graph* graph, int* heads, void* work) noexcept nogil
