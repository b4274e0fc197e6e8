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
    """A word that is in lower case already, or Chinese, is not copied."""
    cdef Py_UCS4 character
    for character in plain(word):
        if not ("a" <= character <= "z" or "\u3000" <= character <= "\u9fff"):
            return word.lower()
    return word


def false_for_words(getter, word):
    """For a flag that only punctuation and signs have."""
    cdef str text = plain(word)
    return False if text and (<Py_UCS4>text[0]).isalnum() else getter(word)


def false_without(str marks not None, getter, word):
    """For a flag that needs one of these characters."""
    cdef Py_UCS4 character, mark
    for character in plain(word):
        for mark in marks:
            if character == mark:
                return getter(word)
    return False if word else getter(word)


def false_unless_begun(frozenset starts not None, Py_ssize_t size, getter, word):
    """For a flag that a word of letters has only if it has one of these `starts`."""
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
    """Compiled code takes no subclass of str, such as numpy's."""
    return word if type(word) is str else str.__str__(word)


# The tokenizer's rules

@cython.final
cdef class SignPattern:
    """Stands in for a compiled pattern that finds nothing in a word of ASCII letters.

    Where a word begins with such letters, `search` and `finditer` pass over all but the
    last of them. So a match may start no earlier, unless the pattern begins with ^.
    """

    cdef readonly str pattern  # spaCy saves this
    cdef object _compiled, _match, _search, _finditer
    cdef bint _is_anchored

    def __init__(self, compiled):
        self.pattern, self._compiled = compiled.pattern, compiled
        self._match, self._search = compiled.match, compiled.search
        self._finditer = compiled.finditer
        self._is_anchored = self.pattern.startswith("^")

    def __getattr__(self, name):
        return getattr(self._compiled, name)

    def __reduce__(self):
        return SignPattern, (self._compiled,)

    def match(self, word):
        return None if count_letters(word) == len(word) else self._match(word)

    def search(self, word):
        cdef Py_ssize_t n = count_letters(word)
        if n == len(word):
            return None
        return self._search(word, 0 if self._is_anchored else max(n - 1, 0))

    def finditer(self, word):
        cdef Py_ssize_t n = count_letters(word)
        return iter(()) if n == len(word) else self._finditer(word, max(n - 1, 0))


cdef inline Py_ssize_t count_letters(word) except -1:
    """How many ASCII letters the word begins with."""
    cdef Py_ssize_t n = 0
    cdef Py_UCS4 character
    for character in plain(word):
        if not ("a" <= character <= "z" or "A" <= character <= "Z"):
            break
        n += 1
    return n
