from itertools import product

import pytest
from spacy import displacy

from spacy_depcomp.inference.kbest import _best_choices

BINOCULARS = "She watched the man with the binoculars"


def test_both_attachments(en, en_parser):
    trees = en_parser.nbest(en.make_doc(BINOCULARS), 5)
    assert {"watched", "man"} <= {doc[6].head.text for doc, _ in trees}
    assert all("<svg" in displacy.render(doc) for doc, _ in trees)


def test_distinct_trees_with_the_normal_parse_first(zh, zh_parser, assert_trees, arcs):
    doc = zh_parser(zh.make_doc("好。天黑了， 我们打开灯，继续工作。"))
    sentence = list(doc.sents)[1]
    docs, scores = zip(*zh_parser.nbest(sentence, 12), strict=True)
    assert arcs(docs[0]) == arcs(sentence.as_doc())
    assert len({tuple(arcs(tree)) for tree in docs}) == 12
    assert list(scores[1:]) == sorted(scores[1:], reverse=True) and max(scores) <= 1e-4
    for tree in docs:
        assert_trees(tree)


@pytest.mark.parametrize("decoder", ["eisner", "mst"])
def test_all_labelled_trees_of_two_words(en, parser_of, arcs, decoder):
    parser = parser_of(en, decoder)
    every = parser.nbest(en.make_doc("Dogs bark"), 1000)
    assert len(every) == 2 * (len(parser.labels) - 1)
    best = parser.nbest(en.make_doc("Dogs bark"), 7)
    assert [arcs(doc) for doc, _ in best] == [arcs(doc) for doc, _ in every[:7]]


def test_choices_come_best_first():
    options = [[0, -1, -5], [2], [1, 0.5, -3]]
    totals = [total for _, total in _best_choices(options)]
    assert totals == sorted(map(sum, product(*options)), reverse=True)


def test_a_wider_beam(en, parser_of, arcs):
    parser = parser_of(en, "arc_eager", beam_width=8)
    [(first, _)] = parser.nbest(en.make_doc(BINOCULARS), 1)
    assert arcs(first) == arcs(parser(en.make_doc(BINOCULARS)))


def test_refusals(en):
    parser = en.get_pipe("depcomp")
    assert parser.nbest(en(""), 3) == []
    with pytest.raises(ValueError, match="one sentence"):
        parser.nbest(en("I came. You left."), 2)
    with pytest.raises(ValueError, match="from 1 to 1000"):
        parser.nbest(en("Hello"), 0)
    with pytest.raises(ValueError, match="max_length is 200"):
        parser.nbest(en.make_doc("word " * 201), 2)
