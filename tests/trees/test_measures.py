import numpy as np

from spacy_depcomp.trees.measures import Tally, arc_lengths, has_right_head, valencies


def test_rates():
    tally = Tally(right=3, gold=4, system=6)
    assert (tally.precision, tally.recall, tally.f1) == (50, 75, 60)
    assert Tally(0, 0, 0).f1 == 0


def test_arc_lengths_of_roots_and_unknown_heads():
    assert arc_lengths(np.array([2, 0, -1, 1])).tolist() == [1, 0, -1, 3]


def test_valency_counts_core_arguments_only():
    heads = np.array([2, 0, 4, 2, 2, 7, 5])  # John hit the ball with the bat
    is_core = np.array([1, 1, 0, 1, 0, 0, 0], bool)
    assert valencies(heads, is_core).tolist() == [0, 2, 0, 0, 0, 0, 0]


def test_a_head_with_no_partner_is_not_the_root():
    gold, system = np.array([2, 0]), np.array([0, 1, 1])
    assert has_right_head(gold, system, np.array([0, -1])).tolist() == [False, False]
