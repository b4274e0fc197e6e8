"""The lattice of candidate words, as the CRF reads it."""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from spacy_depcomp.resources.trie cimport Trie


cdef enum:
    LONGEST = 8  # units in a word
    N_UNIT_FEATURES = 25
    MAX_WORD_FEATURES = 12

cdef enum:  # a unit's role in its word
    FIRST, INNER, LAST, ONLY, N_ROLES

cdef struct Entry:  # what is known about a string
    uint8_t tag, frequency  # in the dictionary
    uint8_t as_word, as_phrase  # in the training text

cdef struct Place:  # what is known about a unit
    Entry entries[LONGEST]  # of the strings that begin here, by length - 1
    int64_t score  # of the dictionary's best path from here to the end
    uint32_t symbol
    uint8_t kind, coarse, fine  # classes of the symbol
    uint8_t room  # the length of the longest word that can begin here
    uint8_t length  # of the word that begins here on that path
    uint8_t position, tag, frequency  # in, and of, the word that covers it there


cdef class Lattice:
    cdef Place* _padded
    cdef Place* places
    cdef readonly Py_ssize_t size

    cdef void _look_up(self, Trie dictionary, Trie seen) noexcept nogil
    cdef void _follow_dictionary(self) noexcept nogil
    cdef void unit_features(self, Py_ssize_t i, uint32_t* out) noexcept nogil
    cdef int word_features(self, Py_ssize_t i, int length, uint32_t* out) noexcept nogil


cdef inline int role_in_word(int offset, int length) noexcept nogil:
    if length == 1:
        return ONLY
    return FIRST if offset == 0 else LAST if offset == length - 1 else INNER


cdef inline bint is_known(Entry entry) noexcept nogil:
    return entry.tag or entry.as_word
