"""The second protocol between a scorer and a decoder: scores for a configuration."""

from libc.math cimport exp, log
from libc.string cimport memset

from .state cimport State

cdef float LIMIT = 1e30


cdef class ActionScorer:
    """Scores the actions for one batch of `n_words` words, stored end to end.

    An action is a move with a label. The first `n_moves` actions are the moves
    themselves, with label 0; each further label adds a LEFT-ARC and a RIGHT-ARC.
    Where there are several labels, 0 is for the arcs from ROOT and no others.

    A subclass overrides `score`, and `learn` if it can be trained.
    """

    def __init__(self, int n_words, int n_moves, int n_labels=1):
        if n_words < 0 or n_moves < 3 or n_labels < 1:
            raise ValueError("A scorer needs at least three moves and one label.")
        self.n_words = n_words
        self.n_moves = n_moves
        self.n_labels = n_labels
        self.n_actions = n_moves + 2 * (n_labels - 1)
        # Floats that the caller keeps after the scores, for the scorer's own use.
        self.n_scratch = 0
        # A local scorer's scores are logits, which the beam normalises at each step.
        self.is_local = True

    cdef void score(self, const State* state, float* scores) noexcept nogil:
        memset(scores, 0, self.n_actions * sizeof(float))

    cdef double learn(
        self, const State* state, float* scores, const char* verdicts
    ) noexcept nogil:
        """Learn from the oracle's verdicts on the scores just given; the loss."""
        return 0

    cdef void finite_scores(self, const State* state, float* scores) noexcept nogil:
        cdef int a
        self.score(state, scores)
        for a in range(self.n_actions):
            scores[a] = min(scores[a], LIMIT) if scores[a] > -LIMIT else -LIMIT

    cdef int best(
        self, const float* scores, const char* verdicts, char at_least
    ) noexcept nogil:
        """The first of the best actions with such a verdict, or -1."""
        cdef int a, best = -1
        for a in range(self.n_actions):
            if verdicts[a] >= at_least and (best < 0 or scores[a] > scores[best]):
                best = a
        return best

    cdef double log_sum(
        self, const float* scores, const char* verdicts, char at_least
    ) noexcept nogil:
        """The log of the summed exponentials of the actions with such a verdict."""
        cdef int a
        cdef double total = 0, top = scores[self.best(scores, verdicts, at_least)]
        for a in range(self.n_actions):
            if verdicts[a] >= at_least:
                total += exp(scores[a] - top)
        return top + log(total)
