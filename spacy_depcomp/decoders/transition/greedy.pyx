"""The transition loop, for parsing and for training."""

import numpy as np

from libc.stdint cimport uint64_t
from libc.stdlib cimport free

from .scorer cimport CORRECT, LEGAL, ActionScorer
from .state cimport State, is_final, mix, new_states, write_tree
from .system cimport Gold, TransitionSystem


def walk(
    TransitionSystem system not None,
    ActionScorer scorer not None,
    const int[::1] lengths,
    bint forest,
    const int[:, ::1] gold=None,
    double exploration=0,
    uint64_t seed=0,
):
    """Take the best action until each sequence is done. Return heads, labels, loss.

    With `gold` (a row of heads and a row of labels, after one column of padding) the
    scorer learns at each step, and the walk takes the best *correct* action, except
    for a share of the steps, `exploration`. The caller has checked the arguments.
    """
    heads, labels = np.empty((2, scorer.n_words), dtype=np.int32)
    cdef int[::1] head_view = heads, label_view = labels
    cdef float[::1] scores = np.zeros(scorer.n_actions + scorer.n_scratch, np.float32)
    cdef char[::1] statuses = np.zeros(scorer.n_actions, dtype=np.int8)
    cdef bint is_train = gold is not None
    cdef int i, n_legal, n_correct, offset = 0
    cdef char wanted
    cdef double loss = 0
    cdef Gold tree
    cdef State* state = new_states(1, np.max(lengths, initial=0))
    with nogil:
        for i in range(lengths.shape[0]):
            system.start(state, offset, lengths[i], forest)
            if is_train:
                tree = Gold(&gold[0, offset], &gold[1, offset])
            while not is_final(state):
                wanted = LEGAL
                n_legal = system.mark_legal(state, scorer.n_labels, &statuses[0])
                if n_legal > 1:
                    scorer.finite_scores(state, &scores[0])
                if n_legal > 1 and is_train:
                    n_correct = system.mark_correct(
                        state, scorer.n_labels, tree, &statuses[0]
                    )
                    if n_correct < n_legal:
                        loss += scorer.learn(state, &scores[0], &statuses[0])
                    seed = mix(seed)
                    if seed % 1000 >= 1000 * exploration:
                        wanted = CORRECT
                system.apply(state, scorer.best(&scores[0], &statuses[0], wanted))
            if lengths[i] > 0:
                write_tree(state, &head_view[offset], &label_view[offset])
            offset += lengths[i]
        free(state)
    return heads, labels, loss
