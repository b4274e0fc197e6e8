"""What is written from arrays is what a Doc's tokens and sentences say."""

import csv
import io
import json

import numpy as np
import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, Span

from spacy_depcomp.formats.docs import to_sentences
from spacy_depcomp.formats.names import Format
from spacy_depcomp.formats.sentence import Sentence
from spacy_depcomp.formats.stream.outputs import render
from spacy_depcomp.formats.stream.passages import Passage
from spacy_depcomp.formats.table.columns import decimals, numbers
from spacy_depcomp.pipeline.confidence import rewrite_confidence
from spacy_depcomp.syntax.clause_roles import ClauseRoles
from spacy_depcomp.tokenizers.multiword.records import (
    HiddenWord,
    store_hidden_words,
    store_multiword,
)

VOCAB = spacy.blank("en").vocab
WORDS = ["do", "n't", "'s", "à", "_", '"\\', "猫", "预\n算", "\u0301", "\n", " ", "="]
HIDDEN = HiddenWord(1, True, "o", "DET", "", "Definite=Def", "det")


def written(passages, format):
    return b"".join(render([passages], Format(format))).decode()


def rounded(values):
    return [value and float(f"{value:.4g}") for value in values]


@st.composite
def docs(draw):
    words = draw(st.lists(st.sampled_from(WORDS), max_size=8))
    doc = Doc(
        VOCAB,
        words=words,
        spaces=[draw(st.booleans()) for _ in words],
        lemmas=words,
        heads=[max(i - draw(st.integers(0, 1)), 0) for i in range(len(words))],
        deps=["dep"] * len(words),
    )
    for token in doc:
        if token.text == "à":
            store_multiword(token, "à", ["a", "a"])
            store_hidden_words(token, [HIDDEN])
    return doc


@given(st.lists(docs(), max_size=3), st.sampled_from(["conllu", "json", "csv"]))
def test_a_batch_of_docs_is_written_as_their_sentences_are(batch, format):
    sentences = [sentence for doc in batch for sentence in to_sentences(doc)]
    from_docs = written([Passage(docs=[doc]) for doc in batch], format)
    assert from_docs == written([Passage(sentences)], format)


@given(st.lists(st.floats(0, 1, width=32) | st.just(np.nan)))
def test_probabilities_have_four_digits(values):
    expected = ["" if np.isnan(v) else repr(float(f"{v:.4g}")) for v in values]
    assert decimals(np.array(values, np.float32)).tolist() == expected


@given(st.lists(st.integers(-1, 300)))
def test_numbers(values):
    expected = [str(value).replace("-1", "_") for value in values]
    assert numbers(np.array(values, int), "_").tolist() == expected


@pytest.mark.parametrize("is_edited", [False, True])
def test_probabilities_are_those_of_the_tokens(en, is_edited):
    doc = en("We don't know.\nThe old dog barked at us.")
    if is_edited:
        doc[0].dep_ = "edited"
    records = json.loads(written([Passage(docs=[doc])], "json"))
    found = [
        w[key] for r in records for w in r["words"] for key in ("head_prob", "dep_prob")
    ]
    expected = [p for t in doc if not t.is_space for p in (t._.head_prob, t._.dep_prob)]
    assert found == rounded(expected)
    trees = [sentence._.tree_prob for sentence in doc.sents]
    assert [r["tree_prob"] for r in records] == rounded(trees)


@pytest.fixture
def portuguese():
    """Se chove, ela vai à casa. Its `à` is two words, and a line break is none."""
    doc = Doc(
        spacy.blank("xx").vocab,
        words=["Se", "chove", ",", "\n", "ela", "vai", "à", "casa", "Sim"],
        spaces=[True, False, False, False, True, True, True, True, False],
        heads=[1, 5, 1, 2, 5, 5, 7, 5, 8],
        deps=["mark", "advcl", "punct", "dep", "nsubj", "ROOT", "case", "obl", "ROOT"],
    )
    store_multiword(doc[6], "à", ["a", "a"])
    store_hidden_words(doc[6], [HIDDEN])
    rewrite_confidence(doc, np.arange(1, 10).repeat(3).reshape(-1, 3) / 10)
    doc.spans["clauses"] = [Span(doc, 0, 3), Span(doc, 4, 8), Span(doc, 8, 9)]
    return [Passage(docs=[doc])]


def test_words_that_share_a_token(portuguese):
    first, second = json.loads(written(portuguese, "jsonl"))["sentences"]
    found = [(w["form"], w["head"], w["head_prob"], w["start"]) for w in first["words"]]
    assert found[4:] == [
        ("vai", 0, 0.6, 14),
        ("a", 8, 0.7, 18),
        ("a", 8, None, 18),
        ("casa", 5, 0.8, 20),
    ]
    assert second["words"][0]["head_prob"] == second["tree_prob"] == 0.9


def test_clauses_in_json(portuguese):
    first, second = json.loads(written(portuguese, "json"))
    keys = ["id", "first", "last", "predicate", "subject", "parent", "relation"]
    unknown = dict.fromkeys(["connective", "sense", "subject_prob", "part"])
    assert first["clauses"] + second["clauses"] == [
        dict(zip(keys, values, strict=True)) | unknown
        for values in (
            [1, 1, 3, 2, 4, 2, "advcl"],
            [2, 4, 8, 5, 4, None, None],
            [1, 1, 1, 1, None, None, None],
        )
    ]


def test_a_clause_is_indented_under_its_parent(portuguese):
    assert written(portuguese, "clauses").split("\n") == [
        "2. ela vai à casa  [predicate: vai, subject: ela]",
        "  1. Se chove,  [advcl, predicate: chove, subject: ela]",
        *("", "1. Sim  [predicate: Sim]", "", ""),
    ]
    del portuguese[0].docs[0].spans["clauses"]
    assert written(portuguese, "clauses") == "1. Se chove, ela vai à casa\n\n1. Sim\n\n"


def test_a_clause_shows_its_connective_and_its_sense():
    doc = Doc(
        spacy.blank("zh").vocab,
        words=["如果", "下雨", "，", "比赛", "取消"],
        spaces=[False] * 5,
        pos=["SCONJ", "VERB", "PUNCT", "NOUN", "VERB"],
        heads=[1, 4, 1, 4, 4],
        deps=["mark", "advcl", "punct", "nsubj", "ROOT"],
    )
    doc.spans["clauses"] = [doc[:3], doc[3:]]
    passages = [Passage(docs=[doc])]
    first, _ = json.loads(written(passages, "json"))[0]["clauses"]
    assert (first["connective"], first["sense"]) == ("如果", "condition")
    assert first.keys() >= set(ClauseRoles._fields[1:])
    assert "connective: 如果, sense: condition]" in written(passages, "clauses")


def test_parts_stand_above_their_clauses():
    doc = Doc(
        VOCAB,
        words=["Yes", "Go", "now", "sit", "eat"],
        heads=[0, 1, 1, 1, 3],
        deps=["ROOT", "ROOT", "advmod", "parataxis", "advcl"],
    )
    doc.spans["clauses"] = [doc[:1], doc[1:3], doc[3:4], doc[4:]]
    doc.spans["parts"] = [doc[:1], doc[1:3], doc[3:]]
    passages = [Passage(docs=[doc])]
    _, second = json.loads(written(passages, "json"))
    assert [clause["part"] for clause in second["clauses"]] == [1, 2, 2]
    assert [list(part.values()) for part in second["parts"]] == [[1, 1, 2], [2, 3, 4]]
    assert written(passages, "clauses").splitlines() == [
        *("1. Yes  [predicate: Yes]", ""),
        "Part 1",
        "  1. Go now  [predicate: Go]",
        "Part 2",
        "  2. sit  [parataxis of 1, predicate: sit]",
        "    3. eat  [advcl, predicate: eat]",
        "",
    ]
    page = written(passages, "html")
    assert page.count('class="depcomp-part"') == 2 and "independent parts" in page


def test_a_spreadsheet_gets_no_formula():
    forms = ["=SUM(A1)", "+1", "-", "@a", "'=", "'s", 'a,"b', "a;=1", "_", "猫"]
    sentence = Sentence.from_words(forms, labels=forms)
    sentence.comments.append("# sent_id = =a,b")
    output = written([Passage([sentence], document="=A1")], "csv")
    assert output.startswith("\ufeffdoc_id,") and '"a;=1"' in output
    rows = list(csv.DictReader(io.StringIO(output[1:], newline="")))
    expected = [f"'{form}" for form in forms[:5]] + forms[5:]
    assert [row["form"] for row in rows] == expected
    assert [row["deprel"] or "_" for row in rows] == expected
    assert {(row["doc_id"], row["sent_id"]) for row in rows} == {("'=A1", "'=a,b")}
