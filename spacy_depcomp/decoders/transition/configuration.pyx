"""One configuration, for Python code that goes through a parse step by step."""

import numpy as np

from libc.stdlib cimport free

from .scorer cimport CORRECT, ILLEGAL
from .state cimport is_final, new_states
from .system cimport LEFT, RIGHT, Gold, Pair, TransitionSystem, label_of, move_of


cdef class Configuration:
    """A parser's state on `n` words, which follow `offset` others in a batch."""

    def __cinit__(
        self, TransitionSystem system not None, int n, int n_labels=1, int offset=0
    ):
        if n < 0 or offset < 0 or n_labels < 1:
            raise ValueError("Counts cannot be negative, and one label is needed.")
        self.system, self.n_labels = system, n_labels
        self.statuses = np.zeros(system.n_moves + 2 * (n_labels - 1), dtype=np.int8)
        self.state = new_states(1, n)
        system.start(self.state, offset, n, False)

    def __dealloc__(self):
        free(self.state)

    @property
    def stack(self):
        """The words on the stack, from the bottom to the top."""
        return [self.state.stack[i] for i in range(self.state.depth)]

    @property
    def buffer(self):
        """The words in the buffer, from the front to the back."""
        return [self.state.buffer[i] for i in reversed(range(self.state.ahead))]

    @property
    def is_final(self):
        return is_final(self.state)

    def apply(self, int action):
        """Take an action, and return its move's name and the arc that it builds.

        The arc is (head, dependent, label), or None.
        """
        cdef int move = move_of(action, self.system.n_moves)
        cdef Pair pair = self.system.focus(self.state)
        self.system.mark_legal(self.state, self.n_labels, &self.statuses[0])
        is_known = 0 <= action < len(self.statuses)
        if self.is_final or not is_known or self.statuses[action] == ILLEGAL:
            raise ValueError(f"Action {action} is not legal here.")
        self.system.apply(self.state, action)
        arc, label = None, label_of(action, self.system.n_moves)
        if move == LEFT:
            arc = (pair.right, pair.left, label)
        elif move == RIGHT:
            arc = (pair.left, pair.right, label)
        return self.system.moves[move], arc

    def costs(self, const int[::1] heads not None):
        """Return each legal move's cost. `heads` begins with one item of padding."""
        if len(heads) != self.state.n + 1:
            raise ValueError(f"Expected {self.state.n} heads after the padding.")
        return {
            move: self.system.cost(self.state, move, &heads[0])
            for move in range(self.system.n_moves)
            if not self.is_final and self.system.allows(self.state, move)
        }

    def first_correct(self, const int[:, ::1] gold not None):
        """Return the oracle's action. `gold` is heads and labels: shape (2, n + 1)."""
        cdef Py_ssize_t action
        if gold.shape[0] != 2 or gold.shape[1] != self.state.n + 1:
            raise ValueError(f"Expected {self.state.n} heads and as many labels.")
        if not self.is_final:
            self.system.mark_legal(self.state, self.n_labels, &self.statuses[0])
            self.system.mark_correct(
                self.state,
                self.n_labels,
                Gold(&gold[0, 0], &gold[1, 0]),
                &self.statuses[0],
            )
            for action in range(self.statuses.shape[0]):
                if self.statuses[action] == CORRECT:
                    return action
        raise ValueError("No action is correct here.")
