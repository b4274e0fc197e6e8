"""Cuts text into the units that words are made of, and that no word splits."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport int32_t, uint8_t

from spacy_depcomp.resources.trie cimport Node, Trie

import numpy as np


cdef extern from "Python.h":
    str PyUnicode_FromKindAndData(int kind, const void* buffer, Py_ssize_t size)
    int PyUnicode_4BYTE_KIND

cdef enum Gap:  # what lies before a character
    OPEN  # perhaps the start of a word: the model decides
    CUT  # certainly the start of one
    JOINED  # the same unit

cdef struct Character:
    Py_UCS4 symbol
    Gap gap
    bint starts_own_word


@cython.final
cdef class Units:
    """The units of `folded` text, whitespace aside.

    A unit is one character, or one of the `spans` (start, end, symbol), or one of
    `own_words`. `symbols` has a character that stands for each unit, and a unit is
    a word by itself unless that is alphanumeric. `is_cut` says for each unit whether
    it certainly starts a word.
    """

    cdef readonly str symbols
    cdef readonly bytes is_cut
    cdef str _folded
    cdef Character* _text
    cdef Py_ssize_t _size

    def __cinit__(self, str folded not None, list spans, Trie own_words not None):
        self._folded, self._size = folded, len(folded)
        self._text = <Character*>PyMem_Calloc(self._size + 1, sizeof(Character))
        if self._text == NULL:
            raise MemoryError()
        cdef Py_ssize_t i, start, end
        cdef Py_UCS4 symbol
        for i in range(self._size):
            self._text[i].symbol = folded[i]
        for start, end, symbol in spans:
            if not 0 <= start < end <= self._size:
                raise ValueError(f"The span ({start}, {end}) is not within the text.")
            self._join(start, end, symbol)
        self._cut_round_punctuation()
        if own_words.size > 1:
            self._isolate(folded, own_words)
        self._list_units()

    def __dealloc__(self):
        PyMem_Free(self._text)

    def spans(self):
        """Return where each unit begins and ends in the text. Shape (units, 2)."""
        result = np.empty((len(self.symbols), 2), dtype=np.intp)
        cdef Py_ssize_t[:, ::1] spans = result
        cdef Py_ssize_t i, unit = -1
        for i in range(self._size):
            if self._starts_unit(i):
                unit += 1
                spans[unit, 0], spans[unit, 1] = i, i + 1
            elif unit >= 0 and self._text[i].gap == JOINED:
                spans[unit, 1] = i + 1
        return result

    def matches(self, Trie words not None):
        """Return (start, end, class, class) for each run of units that `words` lists.

        A run has two or more units, and holds none of the `own_words`.
        """
        cdef list found = []
        cdef Py_ssize_t i, j, start = -1, end
        cdef int32_t node
        cdef Node entry
        for i in range(self._size):
            if not self._starts_unit(i):
                continue
            start += 1
            node, end = 0, start
            for j in range(i, self._size):
                node = words.child(node, self._folded[j])
                if node == 0 or self._text[j].starts_own_word:
                    break
                end += self._starts_unit(j)
                entry = words.nodes[node]
                is_run = end > start + 1 and self._text[j + 1].gap != JOINED
                if entry.classes[0] and is_run:
                    found.append((start, end, entry.classes[0], entry.classes[1]))
        return found

    def tokens(self, str text not None, bytes starts_word not None):
        """Return the words and spaces of a Doc, given the units that start words.

        As in spaCy, one space after a word belongs to it, and any other run of
        whitespace is a token.
        """
        if len(text) != self._size or len(starts_word) != len(self.symbols):
            raise ValueError("The text and its words must match the units.")
        cdef const uint8_t* is_first = starts_word
        cdef list words = [], spaces = []
        cdef Py_ssize_t start = 0, end, unit = 0
        cdef bint has_space
        while start < self._size:
            end = start + 1
            if self._starts_unit(start):
                unit += 1
                while end < self._size:
                    if self._starts_unit(end) and not is_first[unit]:
                        unit += 1
                    elif self._text[end].gap != JOINED:
                        break
                    end += 1
            else:
                while end < self._size and not self._starts_unit(end):
                    end += 1
            has_space = end < self._size and text[end] == " "
            words.append(text[start:end])
            spaces.append(has_space)
            start = end + has_space
        return words, spaces

    cdef inline bint _starts_unit(self, Py_ssize_t i) noexcept:
        return self._text[i].gap != JOINED and not self._text[i].symbol.isspace()

    cdef void _join(self, Py_ssize_t start, Py_ssize_t end, Py_UCS4 symbol) noexcept:
        cdef Py_ssize_t i
        self._text[start].symbol = symbol
        for i in range(start + 1, end):
            self._text[i].gap = JOINED

    cdef void _cut_round_punctuation(self) noexcept:
        cdef bint follows_letter = False, is_letter
        cdef Py_ssize_t i
        for i in range(self._size):
            if self._text[i].gap != JOINED:
                is_letter = self._text[i].symbol.isalnum()
                self._text[i].gap = OPEN if is_letter and follows_letter else CUT
                follows_letter = is_letter

    cdef void _isolate(self, str folded, Trie words):
        """Make units of the leftmost, longest matches that split no other unit."""
        cdef Py_ssize_t start = 0, end, i
        cdef int32_t node
        while start < self._size:
            node, end = 0, start
            if self._starts_unit(start):
                for i in range(start, self._size):
                    node = words.child(node, folded[i])
                    if node == 0:
                        break
                    is_word = words.nodes[node].classes[0] > 0
                    if is_word and self._text[i + 1].gap != JOINED:
                        end = i + 1
            if end > start:
                self._join(start, end, self._text[start].symbol)
                self._text[start].gap = self._text[end].gap = CUT
                self._text[start].starts_own_word = True
            start = max(end, start + 1)

    cdef _list_units(self):
        cdef bytearray symbol_buffer = bytearray(self._size * sizeof(Py_UCS4))
        cdef bytearray cut_buffer = bytearray(self._size)
        cdef Py_UCS4* symbols = <Py_UCS4*><char*>symbol_buffer
        cdef char* is_cut = cut_buffer
        cdef Py_ssize_t i, n = 0
        for i in range(self._size):
            if self._starts_unit(i):
                symbols[n], is_cut[n] = self._text[i].symbol, self._text[i].gap == CUT
                n += 1
        self.symbols = (
            PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, symbols, n) if n else ""
        )
        self.is_cut = is_cut[:n]
