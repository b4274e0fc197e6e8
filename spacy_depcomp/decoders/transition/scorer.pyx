"""The action scores that a model gives to a transition decoder."""

from libc.math cimport exp, log
from libc.string cimport memset

from .state cimport State

cdef float LIMIT = 1e30


cdef class ActionScorer:
    """The scorer of actions for one batch of `n_words` words, stored end to end.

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
        """Write the `n_actions` scores of a configuration to `scores`."""
        memset(scores, 0, self.n_actions * sizeof(float))

    cdef double learn(
        self, const State* state, float* scores, const char* statuses
    ) noexcept nogil:
        """Learn from the scores just given, and return the loss.

        `statuses` says of each action whether it is ILLEGAL, LEGAL or CORRECT.
        """
        return 0

    cdef void finite_scores(self, const State* state, float* scores) noexcept nogil:
        """Call `score`, and replace NaN and infinities by large finite scores."""
        cdef int a
        self.score(state, scores)
        for a in range(self.n_actions):
            scores[a] = min(scores[a], LIMIT) if scores[a] > -LIMIT else -LIMIT

    cdef int best(
        self, const float* scores, const char* statuses, char at_least
    ) noexcept nogil:
        """Return the best action whose status is `at_least` this, or -1 if none is."""
        cdef int a, best = -1
        for a in range(self.n_actions):
            if statuses[a] >= at_least and (best < 0 or scores[a] > scores[best]):
                best = a
        return best

    cdef double log_sum(
        self, const float* scores, const char* statuses, char at_least
    ) noexcept nogil:
        """Return the log-sum-exp over the actions whose status is `at_least` this."""
        cdef int a
        cdef double total = 0, top = scores[self.best(scores, statuses, at_least)]
        for a in range(self.n_actions):
            if statuses[a] >= at_least:
                total += exp(scores[a] - top)
        return top + log(total)
