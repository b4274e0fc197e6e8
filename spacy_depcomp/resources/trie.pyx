"""The compiled parts of a lexicon: a character trie and a character mapping."""

from libc.stdint cimport int32_t, int64_t, uint32_t

import numpy as np


cdef extern from "Python.h":
    Py_UCS4 Py_UNICODE_TOLOWER(Py_UCS4 character)
    str PyUnicode_FromKindAndData(int kind, const void* buffer, Py_ssize_t size)
    int PyUnicode_4BYTE_KIND

cdef extern from *:
    """
    #ifdef __GNUC__
    #define PREFETCH(address) __builtin_prefetch(address)
    #else
    #define PREFETCH(address)
    #endif
    """
    void PREFETCH(const void* address) nogil

cdef enum:
    N_CODE_POINTS = 0x110000

NODE = np.dtype([("label", "u4"), ("first_child", "i4"), ("classes", "u2", 2)])


cdef class Trie:
    """A trie whose nodes are numbered breadth first, so siblings are adjacent.

    `labels` has the character that leads to each node, and `classes` two numbers for
    each. Node 0 is the root, which is no node's child, so 0 also means "no such node".
    """

    def __cinit__(self, labels, n_children, classes):
        labels = np.array(labels, dtype=np.uint32)
        ends = 1 + np.cumsum(n_children, dtype=np.int64)
        if (
            not 0 < len(labels) == len(ends) == ends[len(ends) - 1]
            or np.min(n_children) < 0
            or np.shape(classes) != (len(labels), 2)
            or labels.max() >= N_CODE_POINTS
        ):
            raise ValueError("the arrays do not describe a trie")
        self.size = len(labels)
        self._storage = nodes = np.zeros(self.size + 1, dtype=NODE)
        nodes["label"][:self.size] = labels
        nodes["first_child"][0], nodes["first_child"][1:] = 1, ends
        for column in range(2):
            nodes["classes"][:self.size, column] = classes[:, column]
        cdef const unsigned char[::1] memory = nodes.view(np.uint8)
        self.nodes = <const Node*>&memory[0]
        # The root has thousands of children, and every search begins there.
        initials = labels[1:ends[0]]
        root_children = np.zeros(initials.max(initial=0) + 1, dtype=np.int32)
        root_children[initials] = np.arange(1, ends[0])
        self._root_children = root_children

    cdef int32_t child(self, int32_t node, uint32_t character) noexcept nogil:
        if node == 0:
            if character < self._root_children.shape[0]:
                return self._root_children[character]
            return 0
        cdef int32_t low = self.nodes[node].first_child
        cdef int32_t size = self.nodes[node + 1].first_child - low
        cdef int32_t half
        if size == 0:
            return 0
        while size > 1:
            half = size // 2
            low += half if self.nodes[low + half].label <= character else 0
            size -= half
        return low if self.nodes[low].label == character else 0

    cdef void prefetch_children(self, int32_t node) noexcept nogil:
        """Start to load the nodes at which a search among these will look first."""
        cdef int64_t first = self.nodes[node].first_child
        cdef int64_t size = self.nodes[node + 1].first_child - first
        cdef int k
        for k in range(16):
            PREFETCH(self.nodes + first + size * k // 16)

    def look_up(
        self, str text not None, const Py_ssize_t[:] starts, const Py_ssize_t[:] ends
    ):
        """Return the classes of each of these stretches of the text, or zeros."""
        found = np.zeros((starts.shape[0], 2), dtype=np.int32)
        cdef int32_t[:, ::1] rows = found
        cdef Py_ssize_t i, at
        cdef int32_t node
        for i in range(min(starts.shape[0], ends.shape[0])):
            node = 0
            for at in range(max(starts[i], 0), min(ends[i], len(text))):
                node = self.child(node, <Py_UCS4>text[at])
                if node == 0:
                    break
            rows[i, 0] = self.nodes[node].classes[0]
            rows[i, 1] = self.nodes[node].classes[1]
        return found


def fold(str text not None, const uint32_t[::1] replacements not None):
    """Lower-case each character, then replace it if the table has an entry for it."""
    if not text:
        return text
    cdef bytearray buffer = bytearray(len(text) * sizeof(uint32_t))
    cdef uint32_t* folded = <uint32_t*><char*>buffer
    cdef Py_ssize_t i
    cdef uint32_t code
    for i in range(len(text)):
        code = Py_UNICODE_TOLOWER(text[i])
        if code < replacements.shape[0] and 0 < replacements[code] < N_CODE_POINTS:
            code = replacements[code]
        folded[i] = code
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, folded, len(text))
