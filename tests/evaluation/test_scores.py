import pytest
from pytest import approx

from spacy_depcomp.evaluation.scores import score


def five(scores):
    return [s / 100 for s in (scores.uas, scores.las, scores.da, scores.ra, scores.cm)]


def test_worked_example(worked_pair):
    assert five(score(*worked_pair)) == approx([6 / 7, 5 / 7, 5 / 6, 1, 0])


def test_worked_example_without_punctuation(worked_pair):
    scores = score(*worked_pair, punctuation=False)
    assert five(scores) == approx([5 / 6, 4 / 6, 4 / 5, 1, 0])


def test_gold_tags_decide_what_is_punctuation(tree):
    gold = [tree("up 5 % !", "0 3 1 1", tags="ADV NUM SYM PUNCT")]
    system = [tree("up 5 % !", "0 3 1 2", tags="ADV NUM PUNCT SYM")]
    assert five(score(gold, system)) == approx([3 / 4, 3 / 4, 2 / 3, 1, 0])
    assert five(score(gold, system, punctuation=False)) == [1] * 5


def test_a_sentence_of_punctuation_alone_is_not_a_free_match(tree):
    gold = [tree("Dogs bark", "2 0"), tree("...", "0")]
    system = [tree("Dogs bark", "0 1"), tree("...", "0")]
    assert five(score(gold, system))[3:] == [0.5, 0.5]
    assert five(score(gold, system, punctuation=False))[3:] == [0, 0]


def test_an_extra_root_is_a_wrong_root(tree):
    assert score([tree("Dogs bark", "2 0")], [tree("Dogs bark", "0 0")]).ra == 0


def test_unknown_gold_heads_are_not_scored_and_unknown_system_heads_are_wrong(tree):
    whole, part = [tree("Big dogs bark", "2 3 0")], [tree("Big dogs bark", "-1 3 0")]
    assert five(score(part, whole)) == five(score(part, part)) == [1] * 5
    assert five(score(whole, part)) == approx([2 / 3, 2 / 3, 1 / 2, 1, 0])


def test_different_words_and_sentences(tree):
    gold = [tree("我 喝 绿茶", "2 0 2"), tree("好", "0")]
    system = [tree("我 喝 绿 茶 好", "2 0 4 2 2")]
    scores = score(iter(gold), iter(system))
    assert five(scores) == approx([4 / 9, 4 / 9, 2 / 5, 1 / 2, 0])
    assert (scores.words, scores.sentences) == approx((600 / 9, 0))


@pytest.mark.parametrize(
    "gold, system, message",
    [
        ("a b", "a c", "gold sentence 1: 'b' after 'a'\n  system sentence 1: 'c'"),
        ("a b", "a", "system ends after sentence 1"),
        ("a", "a b", "gold ends after sentence 1"),
        ("a", "", "system's treebank has no sentences"),
        ("", "a", "gold treebank has no heads"),
    ],
)
def test_treebanks_that_cannot_be_compared(tree, gold, system, message):
    with pytest.raises(ValueError, match=message):
        score([tree(gold, "0 1")], [tree(system, "0 1")])
