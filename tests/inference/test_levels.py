"""The three levels, on a model whose scores are set by hand and on the bundled one."""

import re
from dataclasses import replace

import numpy as np
import pytest
from spacy.tokens import Doc, Span

from spacy_depcomp.arrays import head_indices, starts_of
from spacy_depcomp.decoders.arcs import ArcScores
from spacy_depcomp.decoders.clause_scores import skeleton_scores
from spacy_depcomp.decoders.registry import get_decoder
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.inference.clauses.splitters import rule_splitter
from spacy_depcomp.inference.predict import decode
from spacy_depcomp.inference.words import Words
from spacy_depcomp.models.interface import Scores

SENTENCES = [
    "这座博物馆建于1956年，收藏了三万多件文物，每年接待游客约五十万人。",
    "市政府去年批准了扩建方案，新馆将在两年后开放。",
    "馆长张敏曾经在大学任教，后来主持了多次考古发掘。",
    "当地的居民大多以种茶为生，他们的茶叶远销欧洲。",
]
RUN_ON = "".join(SENTENCES).replace("。", "，", len(SENTENCES) - 1)


def texts(doc, key):
    return [span.text for span in doc.spans[key]]


class FixedScores(Scores):
    """A model and its output at once, with the same arc scores for any words."""

    def __init__(self, matrix):
        self.matrix = matrix

    def scores(self, words, lengths):
        return self

    def arcs(self):
        return ArcScores.of([self.matrix])

    def labels(self, heads, proposed=None):
        return np.zeros((len(heads), 2))


@pytest.mark.parametrize("decoder", ["eisner", "mst"])
def test_a_clause_is_parsed_alone_and_keeps_its_arcs(zh, parser_of, decoder):
    """Word 2 is best under word 1 in its clause, but best as the root in the whole."""
    matrix = np.full((5, 5), -20.0)
    for head, word, score in [
        *[(0, 1, -10), (2, 1, 0), (4, 1, -1)],
        *[(0, 2, 3), (1, 2, 5), (2, 3, 0), (2, 4, 0)],
    ]:
        matrix[head, word] = score
    words = Words([Doc(zh.vocab, ["甲", "乙", "，", "丙"], [False] * 4)])
    settings = parser_of(zh, decoder, splitter=rule_splitter()).settings

    def heads(hierarchical):
        chosen = replace(settings, hierarchical=hierarchical)
        return decode(words, np.array([4], "i"), FixedScores(matrix), chosen)[1].heads

    assert heads(False).tolist() == [2, 0, 2, 2]
    assert heads(True).tolist() == [0, 1, 2, 2]


def test_a_join_sees_only_the_spines_and_finds_the_best_tree():
    # Two clauses with one tree each. Words 1 and 5 are inside them.
    head_ids = np.array([2, 2, 2, 2, 4, 4, 4])
    matrix = np.random.default_rng(0).normal(size=(8, 8))
    members, arcs = skeleton_scores(ArcScores.of([matrix]), head_ids)
    assert members.tolist() == [0, 2, 3, 4, 6]
    eisner = get_decoder("eisner")
    joined = head_ids.copy()
    joined[members] = members[head_indices(eisner.parse(arcs), arcs.lengths)]
    inner = np.flatnonzero(head_ids != np.arange(7))
    matrix[head_ids[inner] + 1, inner + 1] += 100
    whole = ArcScores.of([matrix])
    assert joined.tolist() == head_indices(eisner.parse(whole), whole.lengths).tolist()


@pytest.mark.parametrize("decoder", ["eisner", "mst", "arc_eager", "arc_standard"])
def test_each_part_is_parsed_as_a_sentence(zh, parser_of, assert_trees, decoder):
    parser = parser_of(zh, decoder)
    doc = parser(zh.make_doc(RUN_ON))
    assert_trees(doc)
    assert len(list(doc.sents)) == 1 and len(doc.spans["parts"]) >= 3
    assert "".join(texts(doc, "parts")) == "".join(texts(doc, "clauses")) == RUN_ON
    assert {p.start for p in doc.spans["parts"]} < {
        c.start for c in doc.spans["clauses"]
    }
    same = []
    for part in doc.spans["parts"]:
        words = [token.text for token in part[:-1]]
        assert sum(t.head == t or t.head not in part for t in part[:-1]) == 1
        alone = parser(Doc(zh.vocab, [*words, "。"], [False] * len(part)))
        same += [
            ours.head.i - part.start == token.head.i
            for ours, token in zip(part, alone[:-1], strict=False)
            if token.head != token
        ]
    assert np.mean(same) > 0.95


def test_each_part_is_read_afresh(zh):
    doc = zh(RUN_ON)
    for part in doc.spans["parts"]:
        words = [token.text for token in part[:-1]]
        alone = zh(Doc(zh.vocab, [*words, "。"], [False] * len(part)))
        for ours, token in zip(part, alone[:-1], strict=False):
            if ours.head != ours and part.start <= ours.head.i < part.end:
                assert ours._.head_prob == pytest.approx(token._.head_prob, abs=0.02)


def test_levels_mend_run_on_sentences(zh, parser_of, shared):
    path = shared / "treebanks" / "zh_gsdsimp-ud-dev.conllu"
    sentences = [s for s in read_treebank(path) if s.forms[-1] == "。"][:200]
    lengths = np.array(list(map(len, sentences)))
    gold = head_indices(np.concatenate([s.heads for s in sentences]), lengths)
    words = np.array([form for s in sentences for form in s.forms], dtype=object)
    words[lengths.cumsum() - 1] = "，"
    docs = [
        Doc(
            zh.vocab,
            list(run),
            [False] * len(run),
            sent_starts=[1] + [-1] * (len(run) - 1),
        )
        for run in np.split(words, starts_of(lengths)[4::4])
    ]
    stretch = (words == "，").cumsum()
    is_across = (stretch != stretch[gold]) & ~np.isin(words, list("，。"))
    flat, levels = (
        (parser_of(zh, hierarchical=on).predict(docs).head_indices == gold)[
            is_across
        ].mean()
        for on in (False, True)
    )
    assert levels > flat + 0.04


def test_a_very_long_sentence_is_parsed_as_any_other(zh, assert_trees):
    doc = zh((RUN_ON[:-1] + "，") * 20 + SENTENCES[0])
    assert len(doc) > 1000 and len(list(doc.sents)) == 1
    assert_trees(doc)
    assert all(0 <= token._.head_prob <= 1.001 for token in doc)
    assert max(map(len, doc.spans["parts"])) < 100


def test_kbest_and_constraints_start_from_the_levels(zh, zh_parser, arcs, assert_trees):
    for text in (RUN_ON, "快递很快 包装也结实 下次还买"):
        doc = zh_parser(zh.make_doc(text))
        trees = [tree for tree, _ in zh_parser.nbest(doc, 4)]
        assert arcs(trees[0]) == arcs(doc)
        assert len({tuple(arcs(tree)) for tree in trees}) == 4
        kept = zh_parser.parse(zh.make_doc(text), heads={0: doc[0].head.i})
        assert arcs(kept) == arcs(doc)
        changed = zh_parser.parse(zh.make_doc(text), root=len(doc) - 2)
        assert changed[-2].dep_ == "ROOT"
        assert_trees(changed)


@pytest.mark.parametrize("gap", [" ", "\u3000", "～", "😋😋", "😋 "])
def test_a_gap_divides_clauses_as_a_comma_does(zh, gap):
    text = "教练很专业，器材比较新，我办了年卡"
    doc, with_commas = zh(text.replace("，", gap)), zh(text)

    def words(doc):
        return [(t.text, t.head.text, t.dep_) for t in doc if t.is_alpha]

    assert doc.text == text.replace("，", gap) and words(doc) == words(with_commas)
    assert [re.sub(r"\W", "", x) for x in texts(doc, "clauses")] == text.split("，")


@pytest.mark.parametrize(
    "text",
    [
        "教练 很 专业 器材 比较 新",
        "中华人民共和国 成立 了",
        "我用 Python 写了 3 个脚本",
        "全程需要三～五天",
        "教练很专业\n器材比较新",
    ],
)
def test_other_spaces_are_no_gaps(zh, parser_of, arcs, text):
    doc, unmarked = zh(text), parser_of(zh, clause_marks="；")(zh.make_doc(text))
    assert arcs(doc) == arcs(unmarked)
    assert texts(doc, "clauses") == texts(unmarked, "clauses")


def test_retokenizing_moves_only_our_spans(zh):
    ours, other = zh(RUN_ON), Doc(zh.vocab, list("abcdef"))
    parts = texts(ours, "parts")
    other.spans["clauses"] = [Span(other, *x, "CLAUSE") for x in [(0, 3), (1, 2)]]
    for doc in (ours, other):
        with doc.retokenize() as retokenizer:
            retokenizer.merge(doc[4:6])
    assert texts(ours, "parts") == parts
    assert texts(other, "clauses") == ["a b c", "b"]
