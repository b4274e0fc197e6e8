"""Beam search (Zhang and Clark 2008)."""

import numpy as np

from libc.stdlib cimport free, realloc

from .scorer cimport LEGAL, ActionScorer
from .state cimport State, copy_state, is_final, new_states, write_tree
from .system cimport TransitionSystem


cdef enum:
    WAIT = -1  # the action of a finished parse while longer ones catch up


cdef struct Link:
    int parent  # a rank in the beam of the step before
    int action
    double score


cdef class Beam:
    """A beam of the `width` best configurations, for up to `capacity` words.

    The caller has checked the arguments against the scorer.
    """

    cdef TransitionSystem system
    cdef ActionScorer scorer
    cdef bint forest
    cdef int width, size, n_steps, n_candidates
    cdef readonly bint pruned  # whether a wider beam might find more
    cdef State* block
    cdef State* states  # best first
    cdef State* successors
    cdef Link* candidates
    cdef Link* trellis  # a row of `width` for the start and for each step
    cdef size_t n_rows
    cdef float[::1] scores
    cdef char[::1] statuses

    def __cinit__(
        self,
        TransitionSystem system not None,
        ActionScorer scorer not None,
        int width,
        int capacity,
        bint forest,
    ):
        self.system, self.scorer, self.width = system, scorer, width
        self.forest = forest
        self.scores = np.zeros(scorer.n_actions + scorer.n_scratch, dtype=np.float32)
        self.statuses = np.zeros(scorer.n_actions, dtype=np.int8)
        self.block = new_states(2 * width, capacity)
        self.states, self.successors = self.block, self.block + width
        self.candidates = resized(NULL, <size_t>width * scorer.n_actions)
        self.n_rows = 2
        self.trellis = resized(NULL, self.n_rows * width)

    def __dealloc__(self):
        free(self.block)
        free(self.candidates)
        free(self.trellis)

    def parse(self, const int[::1] lengths):
        """Return the heads and labels of the best parses, each of shape (words,)."""
        heads, labels = np.empty((2, self.scorer.n_words), dtype=np.int32)
        cdef int[::1] head_view = heads, label_view = labels
        cdef int i, offset = 0
        with nogil:
            for i in range(lengths.shape[0]):
                if lengths[i] > 0:
                    self.search(offset, lengths[i], NULL, 0)
                    write_tree(self.states, &head_view[offset], &label_view[offset])
                offset += lengths[i]
        return heads, labels

    def trees(self, int offset, int n):
        """Return the (heads, labels, score) of one sequence's parses, best first."""
        cdef int[:, ::1] tree
        with nogil:
            self.search(offset, n, NULL, 0)
        found = []
        for rank in range(self.size):
            tree = arrays = np.empty((2, n + 1), dtype=np.int32)
            write_tree(&self.states[rank], &tree[0, 0], &tree[1, 0])
            found.append((*arrays[:, :n], self.row(self.n_steps)[rank].score))
        return found

    def actions(self, int offset, int n, const int[::1] gold=None):
        """Return the actions of the best parse of one sequence.

        Given the `gold` actions, the search stops early when they leave the beam
        (Collins and Roark 2004).
        """
        cdef int step, rank = 0, n_gold = 0 if gold is None else len(gold)
        cdef Link link
        with nogil:
            self.search(offset, n, &gold[0] if n_gold else NULL, n_gold)
        actions = []
        for step in range(self.n_steps, 0, -1):
            link = self.row(step)[rank]
            rank = link.parent
            if link.action != WAIT:
                actions.append(link.action)
        return np.array(actions[::-1], dtype=np.int32)

    cdef Link* row(self, size_t step) noexcept nogil:
        return self.trellis + step * self.width

    cdef int search(
        self, int offset, int n, const int* gold, int n_gold
    ) except -1 nogil:
        cdef int action, gold_rank = 0
        self.system.start(self.states, offset, n, self.forest)
        self.size, self.n_steps, self.pruned = 1, 0, False
        self.trellis[0] = Link(0, WAIT, 0)
        while gold_rank >= 0 and self.expand():
            self.select()
            if n_gold:
                action = gold[self.n_steps - 1] if self.n_steps <= n_gold else WAIT
                gold_rank = self.rank_of(gold_rank, action)
        return 0

    cdef int rank_of(self, int parent, int action) noexcept nogil:
        """Return the rank of the state that `action` made from `parent`, or -1."""
        cdef int rank
        cdef Link* links = self.row(self.n_steps)
        for rank in range(self.size):
            if links[rank].parent == parent and links[rank].action == action:
                return rank
        return -1

    cdef bint expand(self) noexcept nogil:
        """List each way to go on from each state. Return false if all are finished."""
        cdef float* scores = &self.scores[0]
        cdef char* statuses = &self.statuses[0]
        cdef bint unfinished = False, forced
        cdef int rank, a
        cdef double so_far, norm
        cdef State* state
        self.n_candidates = 0
        for rank in range(self.size):
            state, so_far = &self.states[rank], self.row(self.n_steps)[rank].score
            if is_final(state):
                self.propose(rank, WAIT, so_far)
                continue
            unfinished = True
            forced = self.system.mark_legal(state, self.scorer.n_labels, statuses) == 1
            if forced:
                self.propose(rank, self.scorer.best(scores, statuses, LEGAL), so_far)
                continue
            self.scorer.finite_scores(state, scores)
            norm = 0
            if self.scorer.is_local:
                norm = self.scorer.log_sum(scores, statuses, LEGAL)
            for a in range(self.scorer.n_actions):
                if statuses[a] == LEGAL:
                    self.propose(rank, a, so_far + (scores[a] - norm))
        return unfinished

    cdef void propose(self, int parent, int action, double score) noexcept nogil:
        self.candidates[self.n_candidates] = Link(parent, action, score)
        self.n_candidates += 1

    cdef int select(self) except -1 nogil:
        """Take a step with the best candidates, once for each configuration."""
        cdef Link link
        cdef State* state
        self.n_steps += 1
        if <size_t>self.n_steps == self.n_rows:
            self.trellis = resized(self.trellis, 2 * self.n_rows * self.width)
            self.n_rows *= 2
        self.size = 0
        while self.size < self.width and self.n_candidates > 0:
            link = self.pop_best()
            state = &self.successors[self.size]
            copy_state(state, &self.states[link.parent])
            if link.action != WAIT:
                self.system.apply(state, link.action)
            if not is_among(state, self.successors, self.size):
                self.row(self.n_steps)[self.size] = link
                self.size += 1
        self.pruned |= self.n_candidates > 0
        self.states, self.successors = self.successors, self.states
        return 0

    cdef Link pop_best(self) noexcept nogil:
        cdef int i, best = 0
        for i in range(1, self.n_candidates):
            if self.candidates[i].score > self.candidates[best].score:
                best = i
        cdef Link link = self.candidates[best]
        self.n_candidates -= 1
        self.candidates[best] = self.candidates[self.n_candidates]
        return link


cdef bint is_among(const State* state, const State* others, int count) noexcept nogil:
    """Return whether one of `others` is the same configuration as `state`."""
    cdef int i
    for i in range(count):
        if state.arcs_hash == others[i].arcs_hash and (
            is_final(state)
            or (state.depth == others[i].depth and state.ahead == others[i].ahead)
        ):
            return True
    return False


cdef Link* resized(Link* links, size_t count) except NULL nogil:
    links = <Link*>realloc(links, count * sizeof(Link))
    if links == NULL:
        with gil:
            raise MemoryError()
    return links
