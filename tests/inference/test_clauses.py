import numpy as np
import pytest
import spacy
from spacy import displacy
from spacy.tokens import Doc, DocBin

import spacy_depcomp
from spacy_depcomp.decoders.arcs import ArcScores
from spacy_depcomp.decoders.clause_scores import blended, within_clauses
from spacy_depcomp.inference.clauses.splitters import rule_splitter
from spacy_depcomp.inference.gold import read_gold
from spacy_depcomp.training.corpus import treebank_reader

RUN_ON = (
    "我喜欢在春天去观赏桃花，在夏天去欣赏荷花，在秋天去看红叶，"
    "但更喜欢在冬天去欣赏雪景。"
)


def clauses(doc):
    return [span.text for span in doc.spans["clauses"]]


def test_the_run_on_sentence(zh, parser_of, mode, assert_trees):
    doc = parser_of(zh, mode["decoder"], hierarchical=True)(zh.make_doc(RUN_ON))
    assert_trees(doc)
    assert len(list(doc.sents)) == 1
    assert "".join(clauses(doc)) == RUN_ON
    assert clauses(doc)[-1] == "但更喜欢在冬天去欣赏雪景。"
    assert doc.spans["clauses"][-1].root.text == "喜欢"


@pytest.mark.parametrize(
    "expected",
    [
        ["他走了"],
        ["，他走了。"],
        ["他走了，"],
        ["他走了，。"],
        ["他走了，，", "我来了。"],
        ["，，"],
        ["他走了,", "我来了;", "她说:", "好。"],
        ["他说“走吧，", "我不走。"],
        ["苹果、香蕉有1,000个，", "12:30送到。"],
    ],
)
def test_candidates(zh, parser_of, mode, assert_trees, expected):
    parser = parser_of(zh, mode["decoder"], splitter=rule_splitter())
    doc = parser(zh.make_doc("".join(expected)))
    assert clauses(doc) == expected
    assert len(list(doc.sents)) == 1
    assert_trees(doc)


def test_no_candidate_in_a_number_that_the_tokenizer_split(zh, parser_of):
    words = ["有", "1", ",", "000", "个"]
    doc = Doc(zh.vocab, words=words, spaces=[False] * 5)
    assert len(clauses(parser_of(zh, splitter=rule_splitter())(doc))) == 1


@pytest.mark.parametrize(
    "expected",
    [
        ["1998年，他搬到了上海，", "开始学习绘画。"],
        ["这座桥（建于明代，重修于清代）已经倒塌，", "政府决定重建。"],
        ["他常说“天道酬勤，功不唐捐”，", "学生都记得。"],
    ],
)
def test_the_learned_splitter(zh, expected):
    assert clauses(zh("".join(expected))) == expected


def test_gold_dividers(tiny_treebank):
    examples = list(treebank_reader(tiny_treebank)(spacy.blank("en")))
    gold = read_gold(examples, ["ROOT", "nsubj"], ",")
    # Between clauses, after an adverbial, between clauses, after a vocative.
    assert gold.divides.tolist() == [1, 0, 1, 0]


def test_a_clause_matrix_has_the_best_outside_head_as_root():
    matrix = np.arange(16.0).reshape(4, 4)
    first, second = within_clauses(ArcScores.of([matrix]), np.array([2, 1], dtype="i"))
    assert first[:, 1:].tolist() == [[13, 14], [5, 6], [9, 10]]
    assert second[0, 1] == 11


def test_links_are_blended_among_their_own_words():
    arcs = ArcScores.of([np.zeros((4, 4))])
    links = ArcScores.of([[[0, 0, 6], [0, 0, 2], [0, 4, 0]]])
    [matrix] = blended(arcs, links, np.array([0, 2]), 0.5)
    assert matrix[[0, 2, 3], 1].tolist() == [-2, 0, 0]
    assert matrix[[0, 1, 2], 3].tolist() == [0, -2, 0]
    assert not matrix[:, 2].any()


def test_a_comma_chain_is_one_tree(zh, zh_parser, assert_trees):
    doc = zh_parser(zh.make_doc("他打开了窗户，" * 400 + "然后走了。"))
    assert len(doc) > 2000 and len(list(doc.sents)) == 1
    assert_trees(doc)


def test_clauses_survive_docbin_and_show_in_displacy(zh):
    doc = zh(RUN_ON)
    [saved] = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(zh.vocab)
    assert clauses(saved) == clauses(doc)
    html = displacy.render(saved, style="span", options={"spans_key": "clauses"})
    assert html.count("CLAUSE") == len(clauses(doc))


def test_flat_parsing_sets_no_clauses():
    assert "clauses" not in spacy_depcomp.load("zh", hierarchical=False)(RUN_ON).spans


def test_a_registered_splitter():
    @spacy.registry.misc("semicolons.v1")
    def semicolons():
        return lambda marks, probabilities: [mark.text == "；" for mark in marks]

    nlp = spacy_depcomp.load("zh", splitter={"@misc": "semicolons.v1"})
    assert clauses(nlp("风停了，雨住了；天晴了。")) == ["风停了，雨住了；", "天晴了。"]


def test_bad_settings(zh, parser_of):
    with pytest.raises(ValueError, match="、"):
        parser_of(zh, clause_marks="，、")
    with pytest.raises(ValueError, match="one answer for each mark"):
        parser_of(zh, splitter=lambda marks, _: [])(zh.make_doc(RUN_ON))


def test_the_splitter_alone(zh, tmp_path):
    nlp = spacy.blank("zh")
    nlp.add_pipe("depcomp_clauses")
    nlp.to_disk(tmp_path)
    for text in (RUN_ON, "1998年，他搬到了上海，开始学习绘画。 他很快乐。", ""):
        [doc] = spacy.load(tmp_path).pipe([text]) if text == RUN_ON else [nlp(text)]
        assert clauses(doc) == clauses(zh(text))
        assert not len(doc) or not doc.has_annotation("DEP")
