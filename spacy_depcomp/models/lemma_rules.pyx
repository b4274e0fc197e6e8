"""Applies the tables of a `Lemmatizer`, which has a pair of them for each tag."""

# Where several fit equally well, the first is learned.
CASINGS = {
    "lower": str.lower,
    "keep": str,
    "title": str.capitalize,
    "upper": str.upper,
}
WORD_START = "\t"
LONGEST_WORD = 40  # a longer one is its own lemma
NO_EDIT = 0, ""

cdef tuple SHAPES = tuple([f"{WORD_START}{bits:02b}" for bits in range(4)])


def lemma_of(str word not None, tuple tables not None):
    """Return the word's lemma, by the casings and the endings of its tag."""
    cdef dict casings, endings
    cdef Py_ssize_t n_cut
    casings, endings = tables
    if len(word) > LONGEST_WORD:
        return word
    cdef str lower = word.lower()
    casing = casings.get(word) or casings.get(shape(word), "keep")
    cdef str cased = lower if casing == "lower" else CASINGS[casing](word)
    n_cut, added = edit_for(WORD_START + lower, endings) if endings else NO_EDIT
    return (cased[:len(cased) - n_cut] + added) or word


cpdef edit_for(str word, dict endings):
    """Return the edit of the word's longest known ending."""
    cdef Py_ssize_t start
    for start in range(len(word) + 1):
        edit = endings.get(word[start:])
        if edit is not None:
            return edit
    return NO_EDIT


cpdef str shape(str word):
    """Return a key that says whether the word has a capital first, and one later."""
    cdef bint is_capitalized = len(word) and (<Py_UCS4>word[0]).isupper()
    cdef str rest = word[1:]
    return SHAPES[2 * is_capitalized + (rest != rest.lower())]
