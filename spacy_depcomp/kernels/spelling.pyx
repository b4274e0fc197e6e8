"""Hashes of the parts of a word's spelling. Saved models depend on these values."""

from libc.stdint cimport int32_t, uint64_t

import numpy as np

cdef uint64_t SEED = 0xCBF29CE484222325
cdef enum:
    LONGEST_RUN = 4
    TOP_BITS = 15


cdef inline uint64_t mix(uint64_t state, uint64_t value) noexcept:
    state = (state ^ value) * <uint64_t>0x9E3779B97F4A7C15
    return state ^ (state >> 29)


cdef uint64_t hash_of(str text, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef uint64_t state = SEED
    cdef Py_ssize_t i
    for i in range(start, end):
        state = mix(state, <Py_UCS4>text[i])
    return state


cdef uint64_t shape_of(str text, str folded, Py_ssize_t start, Py_ssize_t end) noexcept:
    """Hash a word's `shape_` as in spaCy, with a class for letters without case."""
    cdef uint64_t state = SEED
    cdef Py_UCS4 char, kind, previous = 0
    cdef Py_ssize_t i, run = 0
    for i in range(start, end):
        char = text[i]
        if char.isupper():
            kind = "X"
        elif char.islower():
            kind = "x"
        elif char.isalpha():
            kind = "c"
        elif char.isdigit():
            kind = "d"
        else:
            kind = folded[i]
        run = run + 1 if kind == previous else 1
        previous = kind
        if run <= LONGEST_RUN:
            state = mix(state, kind)
    return state


def spelling_keys(
    str text not None,
    str folded not None,
    const Py_ssize_t[::1] ends,
    const int32_t[::1] affixes,
    const int32_t[::1] characters,
):
    """Return the hashes of each word, its shape, its affixes and its characters.

    The words lie end to end in `text`. A negative affix length or character position
    counts from the word's end. A part that the word is too short to have is 0.
    """
    cdef Py_ssize_t n_affixes = affixes.shape[0], end = 0, i, j, start, size, at
    result = np.zeros((len(ends), 2 + n_affixes + len(characters)), dtype=np.uint64)
    cdef uint64_t[:, ::1] keys = result
    for i in range(ends.shape[0]):
        start, end = end, ends[i]
        if not start <= end <= min(len(text), len(folded)):
            raise ValueError(f"word {i} does not lie within the text")
        keys[i, 0] = hash_of(folded, start, end)
        keys[i, 1] = shape_of(text, folded, start, end)
        for j in range(n_affixes):
            size = abs(affixes[j])
            if size <= end - start:
                at = start if affixes[j] > 0 else end - size
                keys[i, 2 + j] = hash_of(folded, at, at + size)
        for j in range(characters.shape[0]):
            at = characters[j] + (start if characters[j] >= 0 else end)
            if start <= at < end:
                keys[i, 2 + n_affixes + j] = hash_of(folded, at, at + 1)
    return result


cdef class KeyIndex:
    """Finds hashes in a sorted array, from a table of where their top bits begin."""

    cdef const uint64_t[::1] keys
    cdef const int32_t[::1] firsts

    def __init__(self, keys):
        self.keys = keys
        tops = np.arange(2**TOP_BITS, dtype=np.uint64) << np.uint64(64 - TOP_BITS)
        self.firsts = np.searchsorted(keys, tops).astype(np.int32)

    def __reduce__(self):
        return KeyIndex, (np.array(self.keys),)

    def find(self, wanted):
        """The position of each key, or -1."""
        cdef const uint64_t[::1] queries = wanted.ravel()
        result = np.empty(queries.shape[0], dtype=np.int32)
        cdef int32_t[::1] found = result
        cdef Py_ssize_t i, at, n = self.keys.shape[0]
        with nogil:
            for i in range(queries.shape[0]):
                at = self.firsts[queries[i] >> (64 - TOP_BITS)]
                while at < n and self.keys[at] < queries[i]:
                    at += 1
                found[i] = at if at < n and self.keys[at] == queries[i] else -1
        return result.reshape(wanted.shape)
