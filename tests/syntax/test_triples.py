import re
import sys

import pytest
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_depcomp.pipeline.scheme import set_clearnlp_scheme
from spacy_depcomp.syntax.enhanced import deps_cells
from spacy_depcomp.syntax.subjects import store_subjects
from spacy_depcomp.syntax.triples import triples

ENGLISH = {
    "whole phrases": (
        """The/DET/det/1 head/N/nsubj/4 of/P/case/3 sales/N/nmod/1 hired/V/ROOT/4
        Dr./PROPN/nmod:desc/6 Ann/PROPN/obj/4 Lee/PROPN/flat/6 ,/PUNCT/punct/9
        forty/NUM/appos/6""",
        "The head of sales, hired, Dr. Ann Lee",
    ),
    "quotes": (
        'Play/V/ROOT/0 "/PUNCT/punct/2 old/A/amod/4 "/PUNCT/punct/2 songs/N/obj/0',
        'None, Play, " old " songs',
    ),
    "a fronted object on the verb before its own": (
        """What/R/obj/2 Al/N/nsubj/2 tried/V/ROOT/2 to/PART/mark/4 hide/V/xcomp/2""",
        "Al, tried, None; Al, hide, What",
    ),
    "a fronted object that does the infinitive": (
        """Whom/R/obj/2 Al/N/nsubj/2 urge/V/ROOT/2 to/PART/mark/4 sing/V/xcomp/2""",
        "Al, urge, Whom; Whom, sing, None",
    ),
    "a relative pronoun of a complement": (
        """tea/N/ROOT/0 which/R/obj/5 Al/N/nsubj/3 hopes/V/acl:relcl/0 to/PART/mark/5
        buy/V/xcomp/3""",
        "Al, hopes, None; Al, buy, tea",
    ),
    "a shared agent": (
        """It/R/nsubj:pass/2 was/AUX/aux:pass/2 cut/V+VBN/ROOT/2 and/CCONJ/cc/4
        sold/V+VBN/conj/2 by/P/case/6 Al/N/obl:agent/4""",
        "Al, cut, It; Al, sold, It",
    ),
    "a means is no agent": (
        """It/R/nsubj:pass/2 was/AUX/aux:pass/2 cut/V+VBN/ROOT/2 and/CCONJ/cc/4
        sent/V+VBN/conj/2 by/P/case/6 post/N/obl:agent/4""",
        "None, cut, It; None, sent, It",
    ),
    "a deadline is no agent": (
        "It/R/nsubj:pass/2 is/AUX/aux:pass/2 paid/V/ROOT/2 by/P/case/4 noon/N/obl/2",
        "None, paid, It",
    ),
    "conjuncts": (
        """Al/N/nsubj/3 and/CCONJ/cc/2 Bo/N/conj/0 eat/V/ROOT/3 figs/N/obj/3
        but/CCONJ/cc/7 not/PART/advmod/7 eels/N/conj/4""",
        "Al, eat, figs; Al, not eat, eels; Bo, eat, figs; Bo, not eat, eels",
    ),
    "an object on the last verb": (
        "Al/N/nsubj/1 cut/V/ROOT/1 and/CCONJ/cc/3 ate/V/conj/1 it/R/obj/3",
        "Al, cut, it; Al, ate, it",
    ),
    "an intransitive shares no object": (
        "Al/N/nsubj/1 sat=sit/V/ROOT/1 and/CCONJ/cc/3 ate/V/conj/1 it/R/obj/3",
        "Al, sat, None; Al, ate, it",
    ),
    "object control": (
        "Al/N/nsubj/1 told=tell/V/ROOT/1 Bo/N/iobj/1 to/PART/mark/4 go/V/xcomp/1",
        "Al, told, Bo; Bo, go, None",
    ),
    "a purpose": (
        "Al/N/nsubj/1 sold/V/ROOT/1 it/R/obj/1 to/PART/mark/4 eat/V/xcomp/1",
        "Al, sold, it; Al, eat, None",
    ),
    "a relative clause": (
        "Dogs/N/nsubj/3 that/R/obj/2 fear/V/acl:relcl/0 bite/V/ROOT/3",
        "None, fear, Dogs; Dogs, bite, None",
    ),
    "participles": (
        "Smiling/V+VBG/advcl/2 Al/N/nsubj/2 ate/V/ROOT/2 figs/N/obj/2 left/V+VBN/acl/3",
        "Al, Smiling, None; Al, ate, figs; None, left, figs",
    ),
    "no longer": (
        "It/R/nsubj/3 no/D/advmod/2 longer/D/advmod/3 works/V/ROOT/3",
        "It, not works, None",
    ),
    "not only": (
        "It/R/nsubj/3 not/PART/advmod/3 only/D/advmod/3 works/V/ROOT/3",
        "It, works, None",
    ),
    "a negation over or": (
        "Never/D/advmod/1 smoke/V/ROOT/1 or/CCONJ/cc/3 drink/V/conj/1",
        "None, not smoke, None; None, not drink, None",
    ),
    "a semi-modal": (
        "We/R/nsubj/2 are/AUX/cop/2 unable/A/ROOT/2 to/PART/mark/4 pay/V/xcomp/2",
        "We, not pay, None",
    ),
    "adjectives": (
        "It/R/nsubj/2 is/AUX/cop/2 warm/A/ROOT/2 and/CCONJ/cc/4 dry/A/conj/2",
        "It, warm, None; It, dry, None",
    ),
    "a name parsed as two subjects": (
        "Ann/PROPN/nsubj/2 Lee/PROPN/nsubj/2 won/V/ROOT/2",
        "Ann Lee, won, None",
    ),
}
CHINESE = {
    "whole phrases": (
        """副/PART/case/1 经理/N/nsubj/2 走访/V/ROOT/2 市/N/nmod/5 邮政/N/compound/5
        局/PART/obj/2""",
        "副经理, 走访, 市邮政局",
    ),
    "把": ("她/R/nsubj/3 把/P/case/2 灯/N/obl/3 关/V/ROOT/3", "她, 关, 灯"),
    "被": ("鱼/N/nsubj/3 被/AUX/aux:pass/3 猫/N/nsubj/3 吃/V/ROOT/3", "猫, 吃, 鱼"),
    "由": ("桥/N/nsubj/1 由/V/ROOT/1 他/R/nsubj/3 修建/V/ccomp/1", "他, 修建, 桥"),
    "没有": (
        "他/R/nsubj/1 没有/V/ROOT/1 关/V/xcomp/1 门/N/obj/2",
        "他, not 关, 门",
    ),
    "traditional characters": (
        "他/R/nsubj/1 沒有/V/ROOT/1 關/V/xcomp/1 門/N/obj/2",
        "他, not 關, 門",
    ),
    "尚未": (
        "货/N/nsubj/3 尚/D/advmod/2 未/D/advmod/3 到/V/ROOT/3",
        "货, not 到, None",
    ),
    "请勿": ("请勿/V/ROOT/0 挤压/V/xcomp/0 电池/N/obj/1", "None, not 挤压, 电池"),
    "不 on the verb before it": (
        "我/R/nsubj/1 听/V/ROOT/1 不/D/advmod/1 懂/V/conj/1 方言/N/obj/1",
        "我, not 听, 方言",
    ),
    "涉嫌": (
        """涉嫌/V/acl:relcl/3 诈骗/V/xcomp/0 的/PART/mark:rel/0 商贩/N/nsubj/4
        跑/V/ROOT/4""",
        "商贩, 涉嫌, None; 商贩, 诈骗, None; 涉嫌诈骗的商贩, 跑, None",
    ),
    "获得 and a clause": (
        "计划/N/nsubj/1 获得/V/ROOT/1 议会/N/nsubj/3 通过/V/ccomp/1",
        "计划, 获得, 议会通过; 议会, 通过, None",
    ),
    "不断": ("水/N/nsubj/2 不断/D/advmod/2 上涨/V/ROOT/2", "水, 上涨, None"),
    "a complement that negates": (
        "我/R/nsubj/1 看/V/ROOT/1 不/D/advmod/3 懂/V/conj/1 图/N/obj/1",
        "我, not 看, 图",
    ),
    "a pivot": (
        "她/R/nsubj/1 劝/V/ROOT/1 我/R/nsubj/3 戒/V/ccomp/1 烟/N/obj/3",
        "她, 劝, 我; 我, 戒, 烟",
    ),
    "no pivot": (
        "她/R/nsubj/1 认为/V/ROOT/1 我/R/nsubj/3 错/V/ccomp/1",
        "她, 认为, None; 我, 错, None",
    ),
    "a relative clause": (
        """我/R/nsubj/1 种/V/acl:relcl/4 的/PART/mark:rel/1 梨/N/nmod/4 树/N/nsubj/5
        开花/V/ROOT/5""",
        "我, 种, 梨树; 我种的梨树, 开花, None",
    ),
    "a topic": (
        """这/DET/det/1 画/N/nsubj/2 是/V/ROOT/2 她/R/nsubj/4 买/V/ccomp/2
        的/PART/discourse/2""",
        "她, 买, 这画",
    ),
    "a shared subject": (
        "他/R/nsubj/4 洗/V/advcl/4 手/N/obj/1 ，/PUNCT/punct/1 做/V/ROOT/4 饭/N/obj/4",
        "他, 洗, 手; 他, 做, 饭",
    ),
    "a shared object": (
        "他/R/nsubj/3 编写/V/advcl/3 并/D/mark/3 测试/V/ROOT/3 程序/N/obj/3",
        "他, 编写, 程序; 他, 测试, 程序",
    ),
    "a measure is no object": (
        "他/R/nsubj/1 等/V/ROOT/1 三/NUM/nummod/3 天/N/obj/1",
        "他, 等, None",
    ),
    "a coordination that the parser missed": (
        "猫/N/nmod/2 和/CCONJ/cc/2 狗/N/nsubj/3 叫/V/ROOT/3",
        "猫, 叫, None; 狗, 叫, None",
    ),
}
CASES = {**ENGLISH, **{f"zh: {name}": case for name, case in CHINESE.items()}}


def facts(doc):
    return [
        f"{t.subject}, {'not ' * t.negated}{t.predicate}, {t.object}"
        for t in triples(doc)
    ]


@pytest.mark.parametrize("name", CASES)
def test_constructions(written, name):
    tree, expected = CASES[name]
    assert facts(written(tree)) == re.split(r";\s+", expected)


@pytest.mark.parametrize(
    ("tree", "arguments", "modal"),
    [
        (
            """We/R/nsubj/2 may/AUX/aux/2 send/V/ROOT/2 Al/N/iobj/2 tea/N/obj/2
            on/P/case/6 Monday/N/nmod/4 out/P/case/9 of/P/fixed/7 pity/N/obl/2""",
            {("", "Al"), ("on", "Monday"), ("out of", "pity")},
            "may",
        ),
        (
            "Al/N/nsubj/4 is/AUX/cop/4 in/P/case/4 old/A/amod/4 Rome/N/ROOT/4",
            {("in", "old Rome")},
            "None",
        ),
        (
            """可以/AUX/aux/5 用/V/advcl/5 手/N/obj/1 把/P/case/4 书/N/obl:patient/5
            放/V/ROOT/5 在/V/mark/5 桌/N/obj/5 上/P/case/7""",
            {("用", "手"), ("在", "桌上")},
            "可以",
        ),
    ],
)
def test_other_arguments_and_modals(written, tree, arguments, modal):
    [triple] = triples(written(tree))
    assert {(a.preposition, a.phrase.text) for a in triple.arguments} == arguments
    assert str(triple.modal) == modal and triple.prob is None


def test_the_probability_is_that_of_the_arcs_and_goes_with_an_edit(en):
    doc = en("Dogs chase cats. The farmer sold the horse.")
    subject, object = doc[5]._, doc[8]._
    expected = subject.head_prob * subject.dep_prob * object.head_prob * object.dep_prob
    assert [triple.prob for triple in triples(doc)][1] == pytest.approx(expected)
    alone = doc[4:].as_doc(copy_user_data=True)
    assert next(triples(alone)).prob == pytest.approx(expected)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:4])
    assert [triple.prob for triple in triples(doc)] == [None, pytest.approx(expected)]
    alone[1].dep_ = "csubj"
    assert next(triples(alone)).prob is None


def test_a_stored_subject_is_used_with_its_probability(zh):
    doc = zh("我买了电脑，很贵。")
    computer, start = (next(t.i for t in doc if t.text == w) for w in ("电脑", "，"))
    clause = doc[start + 1 :]
    doc.spans["clauses"] = [doc[: clause.start], clause]
    probabilities = []
    for subject, prob in ((computer, 0.8), (None, 0.4)):
        store_subjects(doc, [(clause.start, clause.end, subject, prob)])
        *_, triple = triples(doc)
        assert str(triple.subject) == ("None" if subject is None else "电脑")
        probabilities.append(triple.prob)
    assert probabilities[0] == pytest.approx(2 * probabilities[1])


def test_the_clearnlp_scheme_changes_nothing(en):
    doc = en("The horse that we bought from a farmer is in the barn.")
    before = facts(doc), [triple.prob for triple in triples(doc)], deps_cells(doc)
    set_clearnlp_scheme([doc])
    assert "pobj" in {token.dep_ for token in doc} and None not in before[1]
    assert (facts(doc), [t.prob for t in triples(doc)], deps_cells(doc)) == before
    doc.user_data.clear()
    with pytest.raises(ValueError, match="Universal Dependencies"):
        triples(doc)


def test_a_tree_with_no_tags_and_a_doc_with_no_tree(en):
    words, deps = ["Hunde", "jagen", "Katzen"], ["nsubj", "root", "obj"]
    assert facts(Doc(Vocab(), words, heads=[1] * 3, deps=deps)) == [", ".join(words)]
    assert facts(en("")) == facts(en(" \n")) == []
    with pytest.raises(ValueError, match="need a parse"):
        triples(en.make_doc("No tree"))


@pytest.mark.parametrize("verb", ["run", "跑"])
@pytest.mark.parametrize("label", ["conj", "xcomp", "advcl"])
def test_a_subject_is_shared_down_a_chain_of_any_depth(written, verb, label):
    n, noun = 2 * sys.getrecursionlimit(), "we" if verb.isascii() else "我"
    chain = " ".join(f"{verb}/V/{label}/{i}" for i in range(1, n))
    found = list(triples(written(f"{noun}/R/nsubj/1 {verb}/V/ROOT/1 {chain}")))
    assert len(found) == n and {triple.subject.text for triple in found} == {noun}


def test_any_tree_gives_phrases_and_no_empty_one(odd_docs):
    found = [triple for doc in odd_docs for triple in triples(doc)]
    phrases = [p for t in found for p in (t.subject, t.object) if p is not None]
    phrases += [argument.phrase for triple in found for argument in triple.arguments]
    assert phrases and all(map(len, phrases))
