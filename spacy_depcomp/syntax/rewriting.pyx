"""Applies rules that relabel and move the arcs of trees. `rewrite_rules.py` reads them.

A word is described by four codes: of its label, its lemma, its UD tag and its fine tag.
"""

cimport cython

import numpy as np

cpdef enum Direction:
    HEAD, CHILD, LEFT, RIGHT, PREVIOUS, NEXT

cpdef enum Move:
    STAY, UNDER, ABOVE, INSTEAD

cpdef enum Code:
    # The codes of the two sides of its head that a word can be on. A root is after.
    BEFORE = 0
    AFTER = 1
    NONE = -1

cdef enum:
    LABEL, LEMMA, POS, TAG
    # spaCy cuts a sentence whose first word's path to the root turns much more often.
    MOST_TURNS = 8


@cython.final
cdef class Step:
    """A step of a path, to a word whose codes and side are all 1 in `accepted`."""

    cdef Direction direction
    cdef bytes accepted
    cdef Step rest

    def __init__(self, Direction direction, bytes accepted, Step rest):
        self.direction, self.accepted, self.rest = direction, accepted, rest


@cython.final
cdef class Rule:
    """What to do with a word that is `accepted`, from which each of the paths in
    `required` leads somewhere, and none of those in `forbidden`.

    `label` is the word's new label, and `demoted` that of a head which it displaces.
    """

    cdef readonly bytes accepted
    cdef tuple required, forbidden
    cdef Step target
    cdef Move move
    cdef int label, demoted

    def __init__(self, accepted, required, forbidden, label, move, target, demoted):
        self.accepted, self.required, self.forbidden = accepted, required, forbidden
        self.label, self.move, self.target, self.demoted = label, move, target, demoted


def rewrite(list stages, int[::1] heads, int[:, ::1] codes, int ignored):
    """Rewrite trees in place, and return the word whose arc each word's is made from.

    `stages[stage][label]` is a tuple of rules, of which a word takes the first that
    fits. `heads` index the words, a root is its own, and `codes` is (words, 4).
    Paths pass over words with the label `ignored`, so whitespace changes nothing.
    """
    cdef Forest forest = Forest(heads, codes, ignored)
    cdef list stage
    cdef int word
    for stage in stages:
        for word in range(heads.shape[0]):
            for rule in <tuple>stage[codes[word, LABEL]]:
                if forest.fits(<Rule>rule, word) and forest.apply(<Rule>rule, word):
                    break
    forest.keep_sentences()
    return np.asarray(forest.sources)


@cython.final
cdef class Forest:
    """Trees that can be changed. Each word's children are in a list, in their order."""

    cdef int[::1] heads, sources, trees, first_child, next_sibling, previous_sibling
    cdef int[:, ::1] codes
    cdef int ignored

    def __init__(self, int[::1] heads, int[:, ::1] codes, int ignored):
        cdef int word, n = heads.shape[0]
        self.heads, self.codes, self.ignored = heads, codes, ignored
        links = np.full((4, n), NONE, dtype=np.intc)
        self.first_child, self.next_sibling, self.previous_sibling, self.trees = links
        self.sources = np.arange(n, dtype=np.intc)
        for word in range(n - 1, -1, -1):
            self.link(word, heads[word])
        for word in range(n):
            self.find_tree(word)

    cdef int find_tree(self, int word) except -1:
        """Note in `trees` the root of the word, and of each word on the way to it."""
        cdef int top = word, n_steps = 0
        while self.trees[top] == NONE and self.heads[top] != top:
            top, n_steps = self.heads[top], n_steps + 1
            if n_steps > self.heads.shape[0]:
                raise ValueError("The heads form a cycle, so they are not a tree.")
        top = top if self.trees[top] == NONE else self.trees[top]
        while self.trees[word] == NONE:
            self.trees[word], word = top, self.heads[word]
        return 0

    cdef bint fits(self, Rule rule, int word) noexcept:
        if not self.is_accepted(word, rule.accepted):
            return False
        for path in rule.required:
            if self.follow(<Step>path, word) == NONE:
                return False
        for path in rule.forbidden:
            if self.follow(<Step>path, word) != NONE:
                return False
        return True

    cdef inline bint is_accepted(self, int word, const char* accepted) noexcept:
        return (
            accepted[self.codes[word, LABEL]]
            and accepted[self.codes[word, LEMMA]]
            and accepted[self.codes[word, POS]]
            and accepted[self.codes[word, TAG]]
            and accepted[<int>(BEFORE if word < self.heads[word] else AFTER)]
        )

    cdef int follow(self, Step step, int start) noexcept:
        """Return the first word that the path leads to, or NONE."""
        cdef int end, word = self.neighbour(start, step.direction)
        while word != NONE:
            if self.is_accepted(word, step.accepted) and (
                step.direction == HEAD or self.codes[word, LABEL] != self.ignored
            ):
                end = word if step.rest is None else self.follow(step.rest, word)
                if end != NONE:
                    return end
            if step.direction == LEFT:
                word = self.previous_sibling[word]
            elif step.direction == RIGHT or step.direction == CHILD:
                word = self.next_sibling[word]
            else:
                break
        return NONE

    cdef int neighbour(self, int word, Direction direction) noexcept:
        """Return the nearest word in a direction, within the same tree, or NONE."""
        if direction == HEAD:
            return NONE if self.heads[word] == word else self.heads[word]
        if direction == CHILD:
            return self.first_child[word]
        if direction == LEFT:
            return self.previous_sibling[word]
        if direction == RIGHT:
            return self.next_sibling[word]
        cdef int stride = 1 if direction == NEXT else -1, other = word + stride
        cdef int tree = self.trees[word]
        while 0 <= other < self.heads.shape[0] and self.trees[other] == tree:
            if self.codes[other, LABEL] != self.ignored:
                return other
            other += stride
        return NONE

    cdef bint apply(self, Rule rule, int word) noexcept:
        """Apply a rule, and return True, unless the result would not be a tree."""
        cdef int target, head = self.heads[word]
        if head == word:
            return False
        if rule.move == UNDER:
            target = self.follow(rule.target, word)
            if target == NONE or self.dominates(word, target):
                return False
            self.attach(word, target)
        elif rule.move != STAY:
            self.promote(word, rule.demoted)
            while rule.move == INSTEAD and self.first_child[head] != NONE:
                self.attach(self.first_child[head], word)
        if rule.label != NONE and self.heads[word] != word:
            self.codes[word, LABEL] = rule.label
        return True

    cdef void promote(self, int word, int demoted) noexcept:
        """Give a word the arc of its head, which becomes its child with this label."""
        cdef int head = self.heads[word]
        self.attach(word, word if self.heads[head] == head else self.heads[head])
        self.attach(head, word)
        self.codes[word, LABEL] = self.codes[head, LABEL]
        self.codes[head, LABEL] = demoted
        self.sources[word], self.sources[head] = self.sources[head], self.sources[word]

    cdef bint dominates(self, int word, int other) noexcept:
        while other != word and self.heads[other] != other:
            other = self.heads[other]
        return other == word

    cdef void attach(self, int word, int head) noexcept:
        """Take a word from its head's children, and give it another head."""
        cdef int before = self.previous_sibling[word], after = self.next_sibling[word]
        if before != NONE:
            self.next_sibling[before] = after
        elif self.heads[word] != word:
            self.first_child[self.heads[word]] = after
        if after != NONE:
            self.previous_sibling[after] = before
        self.link(word, head)

    cdef void link(self, int word, int head) noexcept:
        """Put a word that is in no list among a head's children."""
        cdef int before = NONE, after = NONE
        self.heads[word] = head
        if head != word:
            after = self.first_child[head]
            while after != NONE and after < word:
                before, after = after, self.next_sibling[after]
            if before == NONE:
                self.first_child[head] = word
            else:
                self.next_sibling[before] = word
            if after != NONE:
                self.previous_sibling[after] = word
        self.previous_sibling[word], self.next_sibling[word] = before, after

    cdef void keep_sentences(self) noexcept:
        """Hang a sentence's first word from the root, if spaCy would lose its path."""
        cdef int first, word, n_turns
        for first in range(self.heads.shape[0]):
            if first and self.trees[first] == self.trees[first - 1]:
                continue
            word, n_turns = first, 0
            while self.heads[word] != word:
                n_turns += (self.heads[word] < word) != n_turns % 2
                word = self.heads[word]
            if n_turns > MOST_TURNS:
                self.attach(first, word)
