"""Every word that a text might hold, and the features by which each is judged.

Saved weights are found by these features' hashes: to change one is to change the
segmenter's saved format.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint32_t, uint64_t

from spacy_depcomp.resources.trie cimport Trie

MAX_LENGTH = LONGEST
N_FEATURES = N_UNIT_FEATURES + MAX_WORD_FEATURES

cdef enum:
    CONTEXT = 2  # how many units a feature looks to either side
    WORD_COST = 26  # the binary logarithm of the dictionary's total count
    MAX_GUESSED = 4  # an unlisted word that is longer gets the cheap features only

cdef enum:
    SIGN, DIGITS, NUMERAL, LETTER, HAN


cdef class Lattice:
    """The units of a text, with what three tables say of them.

    `dictionary` has a word's tag and log frequency, `seen` how often a string was a
    word and a whole phrase in training, and `characters` two clusters for each.
    """

    def __cinit__(
        self,
        str symbols not None,
        bytes is_cut not None,
        Trie dictionary not None,
        Trie seen not None,
        Trie characters not None,
    ):
        if len(symbols) != len(is_cut):
            raise ValueError("`is_cut` needs one value for each symbol.")
        self.size = len(symbols)
        self._padded = <Place*>PyMem_Calloc(self.size + 2 * CONTEXT, sizeof(Place))
        if self._padded == NULL:
            raise MemoryError()
        self.places = self._padded + CONTEXT
        cdef Place* place
        cdef Py_ssize_t i
        cdef Py_UCS4 symbol
        cdef int32_t node
        cdef int room = 0
        for i in reversed(range(-CONTEXT, self.size + CONTEXT)):
            place = self.places + i
            # The ends of the text look like the ends of any other sentence.
            symbol = symbols[i] if 0 <= i < self.size else "。"
            node = characters.child(0, symbol)
            place.symbol, place.kind = symbol, kind_of(symbol)
            place.coarse = characters.nodes[node].classes[0]
            place.fine = characters.nodes[node].classes[1]
            if 0 <= i < self.size:
                place.room = min(room + 1, <int>LONGEST)
                room = 0 if is_cut[i] else place.room
        with nogil:
            self._look_up(dictionary, seen)
            self._follow_dictionary()

    def __dealloc__(self):
        PyMem_Free(self._padded)

    cdef void _look_up(self, Trie dictionary, Trie seen) noexcept nogil:
        cdef Place* place
        cdef Py_ssize_t i
        cdef int32_t node
        cdef int k
        for i in range(self.size):
            place, node = self.places + i, 0
            dictionary.prefetch_children(dictionary.child(0, place[CONTEXT].symbol))
            for k in range(place.room):
                node = dictionary.child(node, place[k].symbol)
                if node == 0:
                    break
                place.entries[k].tag = dictionary.nodes[node].classes[0]
                place.entries[k].frequency = dictionary.nodes[node].classes[1]
            node = 0
            for k in range(place.room):
                node = seen.child(node, place[k].symbol)
                if node == 0:
                    break
                place.entries[k].as_word = seen.nodes[node].classes[0]
                place.entries[k].as_phrase = seen.nodes[node].classes[1]

    cdef void _follow_dictionary(self) noexcept nogil:
        """Mark the segmentation whose words are likeliest by the dictionary alone."""
        cdef Place* place
        cdef Py_ssize_t i
        cdef int64_t score
        cdef int k, length
        for i in reversed(range(self.size)):
            place = self.places + i
            place.score = INT64_MIN
            for k in range(place.room):
                score = place.entries[k].frequency - WORD_COST + place[k + 1].score
                if (k == 0 or place.entries[k].frequency) and score > place.score:
                    place.score, place.length = score, k + 1
        place = self.places
        while place < self.places + self.size:
            length = place.length
            for k in range(length):
                place[k].position = 8 * min(length, 5) + 2 * min(k, 3) + (
                    k == length - 1
                )
                place[k].tag = place.entries[length - 1].tag
                place[k].frequency = place.entries[length - 1].frequency
            place += length

    cdef void unit_features(self, Py_ssize_t i, uint32_t* out) noexcept nogil:
        """Write the features that weigh each role that unit `i` can have."""
        cdef const Place* here = self.places + i
        cdef const Place* left = here - 1
        cdef const Place* right = here + 1
        cdef const Place* far_left = here - 2
        cdef const Place* far_right = here + 2
        cdef int repeats = (
            (here.symbol == left.symbol)
            + 2 * (here.symbol == right.symbol)
            + 4 * (here.symbol == far_left.symbol)
            + 8 * (here.symbol == far_right.symbol)
        )
        # How common the four two-unit strings round this unit are as words.
        cdef int before = far_left.entries[1].frequency
        cdef int ending = left.entries[1].frequency
        cdef int starting = here.entries[1].frequency
        cdef int after = right.entries[1].frequency
        cdef int listed = (
            (before > 0) + 2 * (ending > 0) + 4 * (starting > 0) + 8 * (after > 0)
        )
        out[0] = key(0, here.symbol)
        out[1] = key(1, left.symbol)
        out[2] = key(2, right.symbol)
        out[3] = key(3, far_left.symbol)
        out[4] = key(4, far_right.symbol)
        out[5] = key(5, left.symbol, here.symbol)
        out[6] = key(6, here.symbol, right.symbol)
        out[7] = key(7, left.kind, here.kind, right.kind, repeats)
        out[8] = key(8, here.position, here.tag)
        out[9] = key(9, here.position, here.frequency)
        out[10] = key(10, here.position, here.symbol)
        out[11] = key(11, here.position, left.position, right.position)
        out[12] = key(12, here.position, here.tag, left.position, left.tag)
        out[13] = key(13, here.position, here.tag, right.position, right.tag)
        out[14] = key(14, (ending + 1) // 2, (starting + 1) // 2)
        out[15] = key(15, before // 4, ending // 4, starting // 4, after // 4)
        out[16] = key(16, here.symbol, listed)
        out[17] = key(17, left.entries[1].as_word, here.entries[1].as_word)
        out[18] = key(18, left.entries[0].tag, here.entries[0].tag)
        out[19] = key(19, here.entries[0].tag, right.entries[0].tag)
        out[20] = key(20, left.coarse, left.kind, here.coarse, here.kind)
        out[21] = key(21, here.coarse, here.kind, right.coarse, right.kind)
        out[22] = key(22, here.position, here.fine)
        out[23] = key(23, here.position, left.fine)
        out[24] = key(24, here.position, right.fine)

    cdef int word_features(
        self, Py_ssize_t i, int length, uint32_t* out
    ) noexcept nogil:
        """Write the features of the word that would begin at `i`. Return how many."""
        cdef const Place* first = self.places + i
        cdef const Place* last = first + length - 1
        cdef const Place* left = first - 1
        cdef const Place* right = last + 1
        cdef Entry word = first.entries[length - 1]
        cdef bint listed = word.tag > 0
        cdef uint32_t spelling = 0
        cdef int k
        out[0] = key(32, length, word.tag)
        out[1] = key(33, length, first.coarse, last.coarse, listed)
        out[2] = key(34, length, 8 * left.kind + first.kind, 8 * last.kind + right.kind)
        if not (is_known(word) or length <= MAX_GUESSED):
            return 3
        out[3] = key(35, length, word.frequency)
        out[4] = key(36, length, word.tag, word.frequency // 3, word.as_word > 0)
        out[5] = key(37, length, word.as_word, listed)
        out[6] = key(38, length, word.as_phrase, word.frequency // 4)
        out[7] = key(39, length, first.symbol, listed)
        out[8] = key(40, length, last.symbol, listed)
        out[9] = key(41, length, left.symbol, word.tag)
        out[10] = key(42, length, right.symbol, word.tag)
        if not is_known(word):
            return 11
        for k in range(length):
            spelling = key(43, spelling, first[k].symbol)
        out[11] = spelling
        return 12


cdef inline int kind_of(Py_UCS4 symbol) noexcept:
    if symbol in "零〇一二两三四五六七八九十百千万亿":
        return NUMERAL
    if not symbol.isalnum():
        return SIGN
    return HAN if symbol >= 0x3400 else DIGITS if symbol in "01" else LETTER


cdef inline uint32_t key(
    uint64_t template, uint64_t a, uint64_t b=0, uint64_t c=0, uint64_t d=0
) noexcept nogil:
    cdef uint64_t mixed = (
        template * 0x9E3779B97F4A7C15ULL
        + a * 0xC2B2AE3D27D4EB4FULL
        + b * 0x165667B19E3779F9ULL
        + c * 0xD6E8FEB86659FD93ULL
        + d * 0xFF51AFD7ED558CCDULL
    )
    return ((mixed ^ (mixed >> 32)) * 0xBF58476D1CE4E5B9ULL) >> 32
