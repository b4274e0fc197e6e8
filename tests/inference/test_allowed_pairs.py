import numpy as np
import pytest
from spacy.parts_of_speech import IDS

from spacy_depcomp.inference.allowed_pairs import best_allowed_pairs

LABELS = ["ROOT", "advmod", "obl:unmarked", "conj", "punct"]
ANALYSES = [("ADV", "", ""), ("NOUN", "", ""), ("ADP", "", "ExtPos=ADV|Typo=Yes")]


def choose(odds, scores, head=1, names=LABELS, analyses=ANALYSES, earlier=""):
    """Return the label and the tag of the middle word of a batch's second sentence."""
    odds = np.tile(np.array([-np.inf, *odds], dtype=np.float32), (5, 1))
    scores = np.tile(np.array(scores, dtype=np.float32), (5, 1))
    heads, lengths = np.array([0, 1, 0, head, 1]), np.array([2, 3])
    tagged = np.full(5, IDS[earlier])
    labels, chosen = best_allowed_pairs(
        odds, scores, heads, lengths, names, analyses, tagged
    )
    return names[labels[3]], analyses[chosen[3]][0]


@pytest.mark.parametrize(
    ("odds", "scores", "pair"),
    [
        ([0, -5, -9, -9], [1, 2, -9], ("advmod", "ADV")),
        ([0, -1, -9, -9], [-3, 2, -9], ("obl:unmarked", "NOUN")),
        ([0, -1, -9, -9], [-3, 1, 2], ("advmod", "ADP")),
        ([-4, -2, -9, 0], [0, 2, 0], ("obl:unmarked", "NOUN")),
    ],
)
def test_the_less_certain_of_label_and_tag_gives_way(odds, scores, pair):
    assert choose(odds, scores) == pair


def test_a_conjunct_follows_its_head():
    assert choose([-9, -1, 0, -9], [0, 5, 0], head=1) == ("conj", "NOUN")
    assert choose([-9, -1, 0, -9], [0, 5, 0], head=3) == ("obl:unmarked", "NOUN")


@pytest.mark.parametrize(
    "options",
    [
        {"earlier": "ADV"},
        {"names": ["ROOT", "advmod", "npadvmod", "conj", "punct"]},
        {"analyses": [("", "RB", ""), ("", "NN", ""), ("", "IN", "")]},
    ],
    ids=["earlier tag", "other scheme", "no UD tags"],
)
def test_the_best_label_stays_where_the_rules_do_not_apply(options):
    assert choose([0, -1, -9, -9], [-3, 2, -9], **options)[0] == "advmod"


def test_a_word_with_no_allowed_pair_keeps_its_best():
    assert choose([-np.inf] * 3 + [0], [0, 1, 0]) == ("punct", "NOUN")
