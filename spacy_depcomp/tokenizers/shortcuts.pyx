"""Quick answers for ordinary words, which spaCy asks many questions of when it first
meets them. For any other word, spaCy's own function or the pattern itself answers."""

cimport cython


cdef extern from "Python.h":
    str PyUnicode_FromKindAndData(int kind, const void* buffer, Py_ssize_t size)
    int PyUnicode_4BYTE_KIND

cdef enum:
    LONGEST_SHAPE = 99  # characters of a word whose shape spaCy spells out
    LONGEST_RUN = 4  # of one character in a shape


# Lexical attributes. The word comes last, for `functools.partial`.

cpdef lower(word):
    """Return the word in lower case, and without a copy if it is so already."""
    cdef Py_UCS4 character
    for character in plain(word):
        if not ("a" <= character <= "z" or "\u3000" <= character <= "\u9fff"):
            return word.lower()
    return word


def false_for_words(getter, word):
    """Return the getter's flag, which only punctuation and signs can have."""
    cdef str text = plain(word)
    return False if text and (<Py_UCS4>text[0]).isalnum() else getter(word)


def false_without(str marks not None, getter, word):
    """Return the getter's flag, which needs one of these characters."""
    cdef Py_UCS4 character, mark
    for character in plain(word):
        for mark in marks:
            if character == mark:
                return getter(word)
    return False if word else getter(word)


def false_unless_begun(frozenset starts not None, Py_ssize_t size, getter, word):
    """Return the getter's flag, which a word of letters needs one of `starts` for."""
    if word.isalpha() and lower(word)[:size] not in starts:
        return False
    return getter(word)


def is_listed(words, word):
    return lower(word) in words


def norm(exceptions, word):
    return exceptions[word] if word in exceptions else lower(word)


def constant(value, word):
    return value


def shape(word):
    cdef str text = plain(word)
    if len(text) > LONGEST_SHAPE:
        return "LONG"
    cdef Py_UCS4 kinds[LONGEST_SHAPE]
    cdef Py_UCS4 kind
    cdef Py_ssize_t size = 0, run = 0
    for kind in text:
        if kind.isalpha():
            kind = "X" if kind.isupper() else "x"
        elif kind.isdigit():
            kind = "d"
        run = run + 1 if size and kind == kinds[size - 1] else 1
        if run <= LONGEST_RUN:
            kinds[size] = kind
            size += 1
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, kinds, size)


cdef inline str plain(word):
    """Return the word as a str: compiled code takes no subclass, such as numpy's."""
    return word if type(word) is str else str.__str__(word)


# The tokenizer's rules

@cython.final
cdef class SignPattern:
    """Stands in for a compiled pattern that finds nothing in a word of ASCII letters.

    Where a word begins with such letters, `finditer` passes over all but the last of
    them. `search` finds a prefix if the pattern begins with ^, and else a suffix.
    """

    cdef readonly str pattern  # spaCy saves this
    cdef object _compiled, _match, _search, _finditer
    cdef bint _is_for_suffixes

    def __init__(self, compiled):
        self.pattern, self._compiled = compiled.pattern, compiled
        self._match, self._search = compiled.match, compiled.search
        self._finditer = compiled.finditer
        self._is_for_suffixes = not self.pattern.startswith("^")

    def __getattr__(self, name):
        return getattr(self._compiled, name)

    def __reduce__(self):
        return SignPattern, (self._compiled,)

    def match(self, word):
        return None if count_letters(word) == len(word) else self._match(word)

    def search(self, word):
        if not self._is_for_suffixes:
            return self.match(word)
        cdef Py_ssize_t start = first_suffix_start(plain(word))
        return None if start == len(word) else self._search(word, start)

    def finditer(self, word):
        cdef Py_ssize_t n = count_letters(word)
        return iter(()) if n == len(word) else self._finditer(word, max(n - 1, 0))


cdef inline Py_ssize_t count_letters(word) except -1:
    """Return how many ASCII letters the word begins with."""
    cdef Py_ssize_t n = 0
    cdef Py_UCS4 character
    for character in plain(word):
        if not is_letter(character):
            break
        n += 1
    return n


cdef Py_ssize_t first_suffix_start(str word) except -1:
    """Return an offset before which no suffix of the word starts.

    A suffix has letters only after a digit, a stop or an apostrophe, but for the n of
    "n't". So it starts after any other letters.
    """
    cdef Py_ssize_t end = len(word), start
    while end:
        start = end
        while start and is_letter(word[start - 1]):
            start -= 1
        if start == end:
            end -= 1
        elif start and (word[start - 1] in ".'’`´" or word[start - 1].isdigit()):
            end = start
        else:
            return end - (end < len(word) and word[end] in "'’")
    return 0


cdef inline bint is_letter(Py_UCS4 character) noexcept:
    return "a" <= character <= "z" or "A" <= character <= "Z"


def longest_unspaced(text):
    """Return the most characters that the text has in a row without a plain space."""
    cdef Py_ssize_t longest = 0, run = 0
    cdef Py_UCS4 character
    for character in plain(text):
        run = 0 if character == " " else run + 1
        longest = max(longest, run)
    return longest
