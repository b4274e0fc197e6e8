# cython: boundscheck=True, wraparound=True
"""A Doc's tree as plain lists, which are much quicker to walk than its tokens."""

from libc.stdint cimport int64_t, uint64_t

import re
from bisect import bisect_right
from importlib.resources import files

from spacy import attrs
from spacy.tokens import Doc

from . import clearnlp

cdef enum:
    ORTH, HEAD, DEP, POS, IDX, SENT_START, LEMMA, TAG
    # A path through the tree is followed this far, which keeps the time linear.
    MAX_PATH = 8
    MAX_CACHED = 50_000

COLUMNS = [
    attrs.ORTH, attrs.HEAD, attrs.DEP, attrs.POS, attrs.IDX, attrs.SENT_START,
    attrs.LEMMA, attrs.TAG,
]
# The traditional characters in the rules' words, each with its simplified form.
PAIRS = files(__package__).joinpath("traditional.txt").read_text("utf-8").split()
SIMPLIFIED = str.maketrans(dict(PAIRS))
HAN = re.compile("[\u3400-\u9fff]")
# Whitespace and markup have the label `dep`.
cdef frozenset FILLERS = frozenset({"punct", "dep", ""})
cdef frozenset SUBJECTS = frozenset(
    {"nsubj", "nsubj:pass", "nsubj:cop", "nsubjpass", "csubj", "csubj:pass"}
)
cdef frozenset CLEARNLP_LABELS = frozenset(clearnlp.OWN_LABELS)
# A key stands for the same string in every vocabulary, so one cache serves them all.
cdef dict STRINGS = {}
cdef dict WORDS = {}


def word_set(str words):
    """Return the set of the words that are listed with whitespace between them."""
    return frozenset(words.split())


def parsed_tree(doc, str needed_for):
    """Return a Doc's UD tree, even if it has been converted to the ClearNLP scheme.

    `needed_for` starts the message of the error for a Doc that has no tree.
    """
    if not isinstance(doc, Doc):
        raise TypeError(f"{needed_for} need a parsed Doc, not {type(doc).__name__}.")
    cdef Tree tree = Tree(doc)
    if tree.labels and not any(tree.labels):
        raise ValueError(
            f"{needed_for} need a parse: run the `depcomp` component first."
        )
    is_converted = ("._.", clearnlp.NAME, 0, None) in doc.user_data
    if is_converted or not CLEARNLP_LABELS.isdisjoint(tree.labels):
        if (found := clearnlp.ud_tree(doc)) is not None:
            tree.heads, tree.labels = found
            tree.heirs = clearnlp.heirs_of(doc)
            tree._link()
    return tree


cdef class Tree:
    """The tokens of a Doc, or of a Span that begins at `start`, counted from 0.

    `words` are in lower case and simplified, `tags` are spaCy's ids of the UD tags, and
    `offsets` are in characters. A root is its own head, and so is a token whose head is
    outside the Span. `children` are in order, and leave out punctuation and whitespace.
    `bounds` has each sentence's start, and the last one's end. `table` is (tokens,
    COLUMNS), and `heirs` is what `clearnlp.heirs_of` returns.
    """

    cdef readonly object doc, table
    cdef readonly Py_ssize_t start
    cdef readonly list words, tags, offsets, heads, labels, children, bounds, heirs
    cdef object strings
    cdef const uint64_t[:, :] values
    cdef list known_roles

    def __init__(self, doclike):
        self.doc = doclike.doc
        self.start = 0 if doclike is self.doc else doclike.start
        self.values = self.table = doclike.to_array(COLUMNS)
        self.strings = self.doc.vocab.strings
        self.words, self.tags, self.offsets = [], [], []
        self.heads, self.labels, self.bounds = [], [], [0]
        cdef Py_ssize_t i, head, length = self.values.shape[0]
        for i in range(length):
            head = i + <int64_t>self.values[i, HEAD]
            self.heads.append(head if 0 <= head < length else i)
            self.words.append(self._string(i, ORTH, WORDS))
            self.labels.append(self._string(i, DEP, STRINGS))
            self.tags.append(self.values[i, POS])
            self.offsets.append(self.values[i, IDX])
            if i and self.values[i, SENT_START] == 1:
                self.bounds.append(i)
        self.bounds.append(length)
        self._link()

    cdef str _string(self, Py_ssize_t i, int column, dict cache):
        cdef object key = self.values[i, column]
        cdef str found = cache.get(key)
        if found is None:
            if len(cache) >= MAX_CACHED:
                cache.clear()
            found = self.strings[key]
            if cache is WORDS:
                found = found.lower().translate(SIMPLIFIED)
            cache[key] = found
        return found

    cdef _link(self):
        """Derive `children` from the heads. All leaves share one empty list."""
        cdef Py_ssize_t i, head
        cdef list leaf = []
        self.children = [leaf] * len(self.heads)
        self.known_roles = [None] * len(self.heads)
        for i, head in enumerate(self.heads):
            if head == i or self.labels[i] in FILLERS:
                continue
            if self.children[head] is leaf:
                self.children[head] = [i]
            else:
                (<list>self.children[head]).append(i)

    def copy(self):
        """Return a tree whose arcs can be changed without changing this one."""
        cdef Tree other = Tree.__new__(Tree)
        other.doc, other.start, other.strings = self.doc, self.start, self.strings
        other.table, other.values, other.bounds = self.table, self.values, self.bounds
        other.words, other.tags, other.offsets = self.words, self.tags, self.offsets
        other.heads, other.labels = self.heads[:], self.labels[:]
        other.children, other.known_roles = self.children[:], [None] * len(self.heads)
        return other

    def attach(self, Py_ssize_t i, Py_ssize_t head, str label):
        """Give a word a head and a label. The lists of children are replaced, since a
        copy shares them."""
        cdef Py_ssize_t old = self.heads[i]
        cdef list children = self.children[old][:]
        cdef Py_ssize_t place = bisect_right(children, i)
        if place and children[place - 1] == i:
            del children[place - 1]
        self.children[old] = children
        if head != i:
            children = self.children[head] = self.children[head][:]
            children.insert(bisect_right(children, i), i)
        self.heads[i], self.labels[i] = head, label
        self.known_roles[old] = self.known_roles[head] = None

    def is_chinese(self):
        """Tell whether the text is Chinese. A Doc from a file may not say so."""
        if self.doc.lang_ == "zh":
            return True
        text = "".join(self.words)
        return not text.isascii() and 2 * len(HAN.findall(text)) > len(text)

    def lemma(self, Py_ssize_t i):
        """Return a token's lemma in lower case, or its word if it has no lemma."""
        return self._string(i, LEMMA, WORDS) or self.words[i]

    def fine_tag(self, Py_ssize_t i):
        """Return a token's treebank tag, such as VBN, or "" if it has none."""
        return self._string(i, TAG, STRINGS)

    def with_word(self, frozenset words):
        """Return the tokens that are one of these words."""
        return [i for i, word in enumerate(self.words) if word in words]

    def with_label(self, frozenset labels):
        """Return the tokens that have one of these labels."""
        return [i for i, label in enumerate(self.labels) if label in labels]

    def sentence(self, Py_ssize_t i):
        """Return the start and end of a token's sentence."""
        cdef Py_ssize_t place = bisect_right(self.bounds, i)
        return self.bounds[place - 1], self.bounds[place]

    def roles(self, Py_ssize_t i):
        """Return a word's last child of each label, with any subject as "subject"."""
        cdef dict found = self.known_roles[i]
        if found is None:
            found = self.known_roles[i] = {}
            for child in <list>self.children[i]:
                label = self.labels[<Py_ssize_t>child]
                found["subject" if label in SUBJECTS else label] = child
        return found

    def conjuncts(self, first):
        """Return a word and the later conjuncts of its coordination."""
        cdef list found = [first]
        cdef Py_ssize_t word, child
        for word in found:
            for child in <list>self.children[word]:
                if child > word and <str>self.labels[child] == "conj":
                    found.append(child)
        return found

    def tops(self, Py_ssize_t start, Py_ssize_t end):
        """Return the words of a stretch that have no head in it, less punctuation."""
        cdef Py_ssize_t i, head
        cdef list found = []
        for i in range(start, end):
            head = self.heads[i]
            if head == i or not start <= head < end:
                if self.labels[i] and <str>self.labels[i] != "punct":
                    found.append(i)
        return found

    def path(self, Py_ssize_t i):
        """Return a token and the nearest tokens above it, from the bottom up."""
        cdef list found = [i]
        while self.heads[i] != i and len(found) < MAX_PATH:
            i = self.heads[i]
            found.append(i)
        return found

    def left_edge(self, Py_ssize_t i):
        """Return the first word of a token's subtree."""
        cdef list below
        while (below := self.children[i]) and <Py_ssize_t>below[0] < i:
            i = below[0]
        return i

    def right_edge(self, Py_ssize_t i):
        """Return the last word of a token's subtree."""
        cdef list below
        while (below := self.children[i]) and <Py_ssize_t>below[-1] > i:
            i = below[-1]
        return i
