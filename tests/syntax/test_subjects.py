"""Subjects that a model chose, and that are stored with the Doc."""

import numpy as np
import pytest
from spacy.tokens import Doc, DocBin

from spacy_depcomp.syntax.clause_roles import clause_roles
from spacy_depcomp.syntax.subjects import MARGIN, keeping_subjects, store_subjects
from spacy_depcomp.syntax.triples import triples

STORED = [("我", 1), ("猫", 0.75), ("你", 1), ("None", 0.5)]
RULES = [("我", None), ("我", None), ("你", None), ("你", None)]


@pytest.fixture
def doc(written):
    doc = written("""我/R/nsubj/1 追/V/ROOT/1 花/N/compound/3 猫/N/obj/1 |
        跑/V/parataxis/1 | 你/R/nsubj/6 看/V/ROOT/6 | 走/V/parataxis/6""")
    assert subjects(doc) == RULES
    columns = np.array([[0, 4, 5, 7], [4, 5, 7, 8], [0, 3, 5, -1]])
    store_subjects(doc, zip(*columns, np.array([1, 0.75, 1, 0.5]), strict=True))
    return doc


def subjects(doc):
    found = [(str(r.subject), r.subject_prob) for r in clause_roles(doc)]
    spans = doc.spans["clauses"]
    assert found == [(str(span._.subject), span._.subject_prob) for span in spans]
    return found


def test_they_travel_with_the_doc(doc):
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    [saved] = DocBin(store_user_data=True).from_bytes(data).get_docs(doc.vocab)
    assert subjects(doc) == subjects(saved) == STORED
    assert subjects(Doc(doc.vocab).from_bytes(doc.to_bytes())) == STORED
    assert subjects(Doc.from_docs([doc, doc])) == 2 * STORED


def test_a_sentence_takes_them_along_though_not_its_clauses(doc):
    found = [list(triples(s.as_doc(copy_user_data=True)))[1] for s in doc.sents]
    assert [str(triple.subject) for triple in found] == ["花猫", "None"]


@pytest.mark.parametrize("edit", ["label", "head", "merge"])
def test_an_edited_sentence_falls_back_on_the_rules(doc, edit):
    if edit == "label":
        doc[2].dep_ = "amod"
    elif edit == "head":
        doc[2].head = doc[1]
    else:
        with doc.retokenize() as retokenizer:
            retokenizer.merge(doc[2:4])
    assert subjects(doc) == RULES[:2] + STORED[2:]


def test_they_can_be_kept_over_a_merge(doc):
    with keeping_subjects(doc), doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:4])
    assert subjects(doc) == [STORED[0], ("花猫", 0.75), *STORED[2:]]


def test_other_clauses_and_a_later_parse_do_not_get_them(doc):
    assert clause_roles(doc, [doc[0:5]])[0].subject_prob is None
    store_subjects(doc, [])
    assert subjects(doc) == RULES


def test_a_sentence_that_is_longer_than_the_margin(written):
    n = 3 * MARGIN
    doc = written("他/R/nsubj/1 跑/V/ROOT/1 " + "| 跑/V/conj/1 " * n)
    store_subjects(doc, [(i, i + 1, i - 1, 0.5) for i in range(2, n + 2)])
    for i in (1, n // 2, n):
        span = doc.spans["clauses"][i]
        assert (span._.subject, span._.subject_prob) == (doc[i], 0.5)
