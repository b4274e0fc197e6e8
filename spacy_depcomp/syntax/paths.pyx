# cython: boundscheck=True, wraparound=True
"""The probability of the arcs that join a predicate to its arguments."""

from libc.math cimport NAN, isnan
from libc.stdint cimport int64_t, uint32_t, uint64_t

from struct import Struct

from .probabilities import HEAD, LABEL, NAME, RECORD, of_token

cdef enum:
    # Columns of `Tree.table`.
    HEAD_OFFSET = 1
    DEP = 2
    IDX = 4

# Of a RECORD: the probabilities of the head and of the label, the head and the label.
cdef object unpack = Struct("<8x2f4xiI").unpack_from
cdef Py_ssize_t SIZE = RECORD.itemsize


cdef class Paths:
    """Reads the probabilities of a whole Doc's tree, without making its tokens."""

    cdef object tree
    cdef list heads, heirs
    cdef const uint64_t[:, :] table
    cdef bytes records  # one for each token, or none if the tokens have changed

    def __init__(self, tree):
        self.tree, self.heads, self.heirs = tree, tree.heads, tree.heirs
        self.table = tree.table
        cdef list stretches = []
        cdef Py_ssize_t n_found = 0, length = len(self.heads)
        data = tree.doc.user_data
        while n_found < length:
            stretch = data.get(("._.", NAME, self.table[n_found, IDX], None))
            if not stretch:
                break
            stretches.append(stretch)
            n_found += len(stretch) // SIZE
        self.records = b"".join(stretches) if n_found == length else b""

    def probability(self, Py_ssize_t predicate, subject, obj):
        """Return the product of the probabilities of the heads on the way from a
        predicate to its subject and its object, and of their labels.

        With neither, it is that of the predicate's head. It is None if any is unknown.
        """
        cdef dict needs_label = {}
        for word in (subject, obj):
            if word is None:
                continue
            if self.heads[word] != predicate:
                above, below = set(self.tree.path(predicate)), set(self.tree.path(word))
                for step in above ^ below:
                    needs_label.setdefault(step, False)
                if word in above:  # the noun of a relative clause
                    continue
            needs_label[word] = True
        cdef double product = 1 if needs_label else self._of_arc(predicate, False)
        for word, with_label in needs_label.items():
            product *= self._of_arc(word, with_label)
        return None if isnan(product) else product

    cdef double _of_arc(self, Py_ssize_t i, bint with_label) except -1:
        """Return the probability of a token's head, and perhaps its label, or NaN."""
        cdef double of_head, of_label
        cdef int64_t distance, head
        cdef uint32_t label
        if self.heirs is not None:
            i = self.heirs[i]
        if self.records:
            of_head, of_label, distance, label = unpack(self.records, i * SIZE)
            head = i + <int64_t>self.table[i, HEAD_OFFSET]
            if (
                distance == <int64_t>(self.table[head, IDX] - self.table[i, IDX])
                and label == <uint32_t>self.table[i, DEP]
            ):
                return of_head * of_label if with_label else of_head
        token = self.tree.doc[i]
        found = of_token(HEAD, token), of_token(LABEL, token) if with_label else 1
        return NAN if None in found else found[0] * found[1]
