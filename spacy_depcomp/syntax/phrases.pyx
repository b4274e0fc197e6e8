# cython: boundscheck=True, wraparound=True
"""The noun phrases of a predicate's arguments, and their prepositions."""

from spacy.symbols import ADP, PART, VERB
from spacy.tokens import Span

from .tree import word_set

# These dependents tie a noun to its clause, or make it a predicate.
cdef frozenset OUTSIDE = word_set("""
    case cc cc:preconj mark cop aux nsubj nsubj:pass nsubj:outer csubj expl obl
    obl:unmarked nmod:tmod advcl advcl:relcl ccomp xcomp parataxis conj discourse
    discourse:sp vocative reparandum dislocated orphan list
""")
# These adverbs are about the clause, though they may hang from a noun.
cdef frozenset ADVERBS = word_set("""
    not n't never also then too even especially thus therefore however still really
    now always definitely here there
""")
# An argument with one of these labels is a whole clause.
cdef frozenset CLAUSES = word_set("csubj csubj:pass ccomp")
# The clause after one of these completes it: "the right to vote", "what he said".
cdef frozenset CLAUSE_TAKERS = word_set("""
    ability attempt authority bid capacity chance claim decision desire duty effort fact
    failure freedom idea intention need obligation offer opportunity option permission
    plan power promise proposal refusal request right way willingness
    what whatever whoever those
""")
# What follows one of these marks is an aside.
cdef frozenset ASIDES = word_set(", ， ( （ [ : ： ; ； — —— – --")
cdef frozenset POSSESSORS = word_set("nmod nmod:poss det")
cdef frozenset ET_CETERA = word_set("etc etc. 等 等等")
cdef dict CLOSER_OF = dict(zip("([{“‘«《〈「『【（\"", ")]}”’»》〉」』】）\""))
cdef dict OPENER_OF = {closer: opener for opener, closer in CLOSER_OF.items()}


cdef class Phrases:
    """Finds the phrases of a tree's arguments.

    A phrase has its noun's modifiers, but not its preposition or its later conjuncts.
    Nor has it an English relative clause, or the predicate's own clause.
    """

    cdef object tree, doc
    cdef list words, tags, heads, labels, children
    cdef bint is_chinese
    cdef dict known  # each head's whole phrase, which many predicates may share

    def __init__(self, tree, bint is_chinese):
        self.tree, self.doc, self.is_chinese = tree, tree.doc, is_chinese
        self.words, self.tags, self.heads = tree.words, tree.tags, tree.heads
        self.labels, self.children, self.known = tree.labels, tree.children, {}

    cpdef list of(self, first, Py_ssize_t predicate):
        """Return the head and the Span of each conjunct of an argument. If there is no
        argument, both are None."""
        if first is None:
            return [(None, None)]
        cdef list found = [(first, self._span(first, predicate))]
        if first == predicate or self.labels[first] in CLAUSES:
            return found
        for head in self.tree.conjuncts(first)[1:]:
            is_clause = head == predicate or "subject" in self.tree.roles(head)
            if not (is_clause or self.words[head] in ET_CETERA):
                found.append((head, self._span(head, predicate)))
        return found

    def with_prepositions(self, list arguments, Py_ssize_t predicate):
        """Return the preposition and the Span of each conjunct of these arguments."""
        cdef list found = []
        for first in arguments:
            preposition = ""
            for head, span in self.of(first, predicate):
                preposition = self._preposition(head, span.start) or preposition
                found.append((preposition, span))
        return found

    cdef str _preposition(self, Py_ssize_t noun, Py_ssize_t start):
        """Return the preposition before a noun's phrase, which begins at `start`."""
        cdef Py_ssize_t child
        cdef list words = []
        for child in <list>self.children[noun]:
            if child < start and <str>self.labels[child] == "case":
                words += self.words[child : self.tree.right_edge(child) + 1]
        if self.is_chinese and not words and self.heads[noun] < start:
            # In 放在桌上, the treebank makes 在 a complement of the verb.
            for child in <list>self.children[self.heads[noun]]:
                if self.heads[noun] < child < start and self.labels[child] == "mark":
                    if self.tags[child] in (VERB, ADP):
                        return self.words[child]
        return ("" if self.is_chinese else " ").join(words)

    cdef object _span(self, Py_ssize_t head, Py_ssize_t predicate):
        """Return a head's whole phrase, or the part of it beside the predicate."""
        cdef Py_ssize_t first, last
        if head not in self.known:
            if self.labels[head] in CLAUSES:
                first, last = self.tree.left_edge(head), self.tree.right_edge(head)
            else:
                first, last = self._first(head, -1), self._last(head, -1)
            self.known[head] = first, last, self._quoted(first, last)
        first, last, span = self.known[head]
        if not first <= predicate <= last:
            return span
        return self._quoted(self._first(head, predicate), self._last(head, predicate))

    cdef object _quoted(self, Py_ssize_t first, Py_ssize_t last):
        """Return the Span of some words, with both of a pair of quotes or brackets."""
        cdef list words = self.words
        if first and words[first - 1] in CLOSER_OF:
            first -= CLOSER_OF[words[first - 1]] in words[first : last + 2]
        if last + 1 < len(words) and words[last + 1] in OPENER_OF:
            last += OPENER_OF[words[last + 1]] in words[first:last]
        return Span(self.doc, first, last + 1)

    cdef Py_ssize_t _first(self, Py_ssize_t head, Py_ssize_t predicate) except -1:
        """Return the first word of a phrase that stops short of the predicate."""
        cdef Py_ssize_t child, edge, first = head
        cdef str label
        for child in reversed(<list>self.children[head]):
            if child > head:
                continue
            label = self.labels[child]
            # The Chinese treebank gives a prefix, such as 副 or 老, the label `case`.
            if label in OUTSIDE and not (label == "case" and self.tags[child] == PART):
                break
            if label == "advmod" and self.words[child] in ADVERBS:
                break
            edge = self.tree.left_edge(child) if self.children[child] else child
            if edge <= predicate < head:
                break
            first = edge
        return first

    cdef Py_ssize_t _last(self, Py_ssize_t head, Py_ssize_t predicate) except -1:
        """Return the last word of a phrase that stops short of the predicate."""
        cdef Py_ssize_t child, word = -1, last = head
        while last != word:
            word = last
            for child in <list>self.children[word]:
                if child > word:
                    if word < predicate <= child or not self._is_inside(child, head):
                        break
                    last = child
            if last != word and (<str>self.labels[last]).startswith(("acl", "amod")):
                last = self.tree.right_edge(last)
                return word if word < predicate <= last else last
        return last

    cdef bint _is_inside(self, Py_ssize_t child, Py_ssize_t head) except -1:
        """Tell whether a word that follows its own head is in the phrase of `head`."""
        cdef str label = self.labels[child]
        cdef Py_ssize_t above = self.heads[child]
        if label == "case":  # A possessor that is an argument leaves its 的 or its 's.
            return above != head or self.labels[head] not in POSSESSORS
        if label == "conj" and above != head:
            return True
        if label in OUTSIDE or label == "advmod" and self.words[child] in ADVERBS:
            return False
        if label.startswith(("flat", "nummod")):
            return True
        if self.words[self.tree.left_edge(child) - 1] in ASIDES:
            return False
        if label.startswith("acl") and not self.is_chinese:
            return self.tree.lemma(above) in CLAUSE_TAKERS
        return True
