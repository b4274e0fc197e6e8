"""Clauses' predicates, subjects and parents, and clauses under retokenizing."""

import pickle
from time import process_time

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy import displacy
from spacy.tokens import Doc, Span

from spacy_depcomp.syntax.clause_roles import ClauseRoles, clause_roles

NLP = spacy.blank("xx")
NLP.add_pipe("depcomp")
TICKET = """她/{}/nsubj 到/{} 车站/1/obj ，/1/punct | 发现/{} 票/6/nsubj 丢/4/ccomp
    ，/4/punct | 只/9/advmod 买/{} 。/9/punct"""
ROOT_FIRST = TICKET.format(1, "1/ROOT", "1/conj", "4/parataxis")


def parse(tree):
    """Return a Doc from words written text/index of head/label. | divides clauses."""
    clauses = [[word.split("/") for word in part.split()] for part in tree.split("|")]
    words, heads, deps = map(list, zip(*sum(clauses, []), strict=True))
    heads = list(map(int, heads))
    doc, spans, start = Doc(NLP.vocab, words, heads=heads, deps=deps), [], 0
    for clause in clauses:
        spans.append(Span(doc, start, start := start + len(clause), "CLAUSE"))
    doc.spans["clauses"] = spans
    return doc


def roles(doc, name):
    values = [getattr(span._, name) for span in doc.spans["clauses"]]
    assert values == [getattr(found, name) for found in clause_roles(doc)]
    if name == "parent":
        values = [None if span is None else span._.predicate for span in values]
    return [None if value is None else str(value) for value in values]


def texts(doc):
    return [span.text for span in doc.spans["clauses"]]


@pytest.mark.parametrize(
    ("tree", "parents", "relations"),
    [
        (ROOT_FIRST, [None, "到", "发现"], [None, "conj", "parataxis"]),
        (
            TICKET.format(9, "9/advcl", "9/advcl", "9/ROOT"),
            ["买", "买", None],
            ["advcl", "advcl", None],
        ),
        (
            TICKET.format(1, "4/advcl", "4/ROOT", "6/conj"),
            ["发现", None, "发现"],
            ["advcl", None, "conj"],
        ),
    ],
)
def test_a_subject_is_shared_however_the_clauses_link(tree, parents, relations):
    doc = parse(tree)
    assert roles(doc, "predicate") == ["到", "发现", "买"]
    assert roles(doc, "subject") == ["她"] * 3
    assert (roles(doc, "parent"), roles(doc, "relation")) == (parents, relations)


@pytest.mark.parametrize(
    ("tree", "predicates", "subjects"),
    [
        # A long shared subject is not the predicate.
        ("那/2/det 新/2/amod 人/4/nsubj 笑/4/advcl | 走/4/ROOT", "笑走", "人人"),
        ("到/2/advcl | 她/2/nsubj 哭/2/ROOT", "到哭", "她她"),
        (
            "他/1/nsubj 病/4/advcl | 睡/4/advcl | 我/4/nsubj 忙/4/ROOT",
            "病睡忙",
            "他他我",
        ),
        ("象/2/nsubj 鼻/2/nsubj:pass 长/2/ROOT", "长", "鼻"),
        ("他/1/nsubj 来/1/ROOT | 走/2/ROOT", "来走", ["他", None]),
        ("跑/1/csubj | 好/1/ROOT", "跑好", [None, "跑"]),
    ],
)
def test_subjects(tree, predicates, subjects):
    doc = parse(tree)
    assert roles(doc, "predicate") == list(predicates)
    assert roles(doc, "subject") == list(subjects)


@pytest.mark.parametrize(
    ("tree", "predicate", "subject"),
    [
        ("鱼/N/nsubj/3 被/AUX/aux:pass/3 猫/N/nsubj/3 吃/V/ROOT/3", "吃", "鱼"),
        ("他/R/nsubj/1 没有/V/ROOT/1 关/V/xcomp/1 门/N/obj/2", "关", "他"),
        ("他/R/nsubj/1 没有/V/ROOT/1 钱/N/obj/1", "没有", "他"),
        ("桥/N/nsubj/1 由/V/ROOT/1 他/R/nsubj/3 修建/V/ccomp/1", "修建", "桥"),
        ("由/V/ROOT/0 他/R/nsubj/2 管/V/ccomp/0 账/N/obj/2", "管", "他"),
    ],
)
def test_function_words_are_no_predicates_and_agents_no_subjects(
    written, tree, predicate, subject
):
    doc = written(tree)
    doc.spans["clauses"] = [doc[:]]
    assert roles(doc, "predicate") + roles(doc, "subject") == [predicate, subject]


@pytest.mark.parametrize(
    ("tree", "subjects"),
    [
        (
            "她/R/nsubj/1 养/V/ROOT/1 只/N/clf/3 猫/N/obj/1 | 乖/A/parataxis/1",
            ["她", "猫"],
        ),
        ("下/V/advcl/3 雪/N/obj/0 | 他/R/nsubj/3 滑/V/ROOT/3", [None, "他"]),
        ("推/V/advcl/2 | 门/N/nsubj/2 开/V/ROOT/2", [None, "门"]),
        (
            "我/R/nsubj/1 来/V/advcl/4 | 菜/N/nsubj/3 香/A/advcl/4 | 喜欢/V/ROOT/4",
            ["我", "菜", "我"],
        ),
    ],
)
def test_a_subject_must_suit_the_clause_that_shares_it(written, tree, subjects):
    assert roles(written(tree), "subject") == subjects


def test_the_extensions_agree_with_the_function_on_any_tree(odd_docs):
    for doc in odd_docs[:300]:
        for clause, *values in clause_roles(doc):
            found = [getattr(clause._, name) for name in ClauseRoles._fields[1:]]
            assert list(map(repr, found)) == list(map(repr, values))


def test_they_follow_edits_and_saving():
    doc = Doc(NLP.vocab).from_bytes(parse(ROOT_FIRST).to_bytes())
    assert roles(doc, "parent") == [None, "到", "发现"]
    doc[9].head, doc[9].dep_, doc[5].head = doc[1], "conj", doc[4]
    assert roles(doc, "parent") == [None, "到", "到"]
    assert roles(doc, "relation") == [None, "conj", "conj"]
    assert roles(doc, "subject") == ["她", "票", "她"]


def test_other_spans_and_unparsed_docs_have_none():
    doc = parse(ROOT_FIRST)
    assert doc[1:4]._.predicate is None and doc[0:2]._.subject is None
    bare = NLP.make_doc("a b")
    assert bare[:]._.parent is None and clause_roles(bare) == []
    assert clause_roles(bare, [bare[:]]) == [(bare[:], *[None] * 7)]


@pytest.mark.parametrize("is_star", [True, False])
def test_linear_time(is_star):
    def seconds(n):
        links = (f"| v/{1 if is_star else i}/conj" for i in range(1, n))
        doc = parse(f"s/1/nsubj v/1/ROOT {' '.join(links)}")
        spans = doc.spans["clauses"]
        assert spans[20]._.subject.text == "s"
        start = process_time()
        for i in range(n - 30, n):
            assert spans[i]._.parent and spans[i]._.predicate
        return process_time() - start

    assert seconds(5000) < 5 * seconds(300) + 0.01


@st.composite
def trees(draw):
    order = draw(st.permutations(range(draw(st.integers(2, 9)))))
    words = {}
    for rank, i in enumerate(order):
        head = draw(st.sampled_from(order[:rank])) if rank else i
        label = draw(st.sampled_from(["nsubj", "conj", "punct"])) if rank else "ROOT"
        words[i] = f"{'|' * (i > 0 and draw(st.booleans()))} w{i}/{head}/{label}"
    return " ".join(words[i] for i in sorted(words))


@settings(max_examples=100, derandomize=True, deadline=None)
@given(trees())
def test_the_clauses_of_any_tree_form_a_tree(tree):
    found = clause_roles(parse(tree))
    for clause, predicate, subject, *_ in found:
        assert predicate in clause and (subject is None or subject != predicate)
        for _ in found:
            clause = None if clause is None else clause._.parent
        assert clause is None


@pytest.mark.parametrize(
    ("merged", "expected"),
    [
        ((0, 2), ["她 到 车站 ，", "发现 票 丢 ，", "只 买 。"]),
        ((3, 5), ["她 到 车站 ， 发现", "票 丢 ，", "只 买 。"]),
        ((3, 8), ["她 到 车站 ， 发现 票 丢 ，", "只 买 。"]),
    ],
)
@pytest.mark.parametrize("is_loaded", [False, True])
def test_merging(merged, expected, is_loaded):
    doc = parse(ROOT_FIRST)
    doc = Doc(NLP.vocab).from_bytes(doc.to_bytes()) if is_loaded else doc
    group = doc.spans["clauses"]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[slice(*merged)])
    assert [span.text for span in group] == expected
    saved = Doc(NLP.vocab).from_bytes(doc.to_bytes())
    for copy in (saved, doc.copy(), pickle.loads(pickle.dumps(doc))):
        assert texts(copy) == expected and roles(copy, "predicate")[-1] == "买"
    html = displacy.render(doc, style="span", options={"spans_key": "clauses"})
    assert html.count("CLAUSE") == len(expected)


def test_splitting():
    doc = parse(ROOT_FIRST)
    with doc.retokenize() as retokenizer:
        retokenizer.split(doc[2], ["车", "站"], [(doc[2], 1), doc[1]])
    assert texts(doc) == texts(parse(ROOT_FIRST))
    assert roles(doc, "predicate") == ["到", "发现", "买"]


def test_another_group_of_that_name_is_left_alone():
    doc = NLP.make_doc("a b c d")
    doc.spans["clauses"] = [doc[0:2], doc[1:2]]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:4])
    assert texts(doc) == ["a b", "b"]


def test_in_the_bundled_pipeline(zh):
    doc = zh("她到了车站，发现票丢了，只能再买一张。")
    assert roles(doc, "subject") == ["她"] * 3
    before = texts(doc)
    assert texts(spacy.pipeline.merge_noun_chunks(doc).copy()) == before
