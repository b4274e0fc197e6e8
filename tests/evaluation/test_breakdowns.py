import pytest

from spacy_depcomp.evaluation.breakdowns import breakdowns, confusions
from spacy_depcomp.evaluation.comparison import Comparison


def tables_of(gold, system, punctuation=True):
    tables = breakdowns(Comparison(gold, system, punctuation))
    return {table.key: table.to_json() for table in tables}


@pytest.fixture
def tables(worked_pair):
    return tables_of(*worked_pair)


def test_by_relation(tables):
    rows = tables["by_relation"]
    assert list(rows["nmod"]) == ["gold", "system", "precision", "recall", "f1"]
    assert list(rows["nmod"].values()) == [3, 2, 50, 33.33, 40]
    assert list(rows["sbj"].values()) == [1, 2, 50, 100, 66.67]


def test_by_tag(tables):
    assert tables["by_tag"]["NN"] == {"words": 4, "head": 75, "label": 100, "both": 75}
    assert tables["by_tag"]["JJ"] == {"words": 1, "head": 100, "label": 0, "both": 0}


def test_by_arc_length(tables):
    rows = tables["by_arc_length"]
    assert list(rows) == ["root", "1", "2", "3", "4-6"]
    assert rows["1"] == {"gold": 3, "system": 2, "precision": 100, "recall": 66.67}
    assert rows["2"] == {"gold": 1, "system": 2, "precision": 50, "recall": 100}


def test_by_sentence_length_follows_gold_sentences(tree):
    chain = " ".join(map(str, range(11)))
    gold = [tree("a " * 11, chain), tree("b c", "0 1")]
    system = [tree("a " * 11 + "b c", chain + " 11 12")]
    assert tables_of(gold, system)["by_sentence_length"] == {
        "1-10": {"sentences": 1, "words": 2, "uas": 50, "las": 50},
        "11-20": {"sentences": 1, "words": 11, "uas": 100, "las": 100},
    }


def test_punctuation_leaves_every_table(worked_pair):
    tables = tables_of(*worked_pair, punctuation=False)
    assert "p" not in tables["by_relation"]
    assert "PU" not in tables["by_tag"]
    assert "4-6" not in tables["by_arc_length"]
    assert tables["by_sentence_length"]["1-10"]["words"] == 6


def test_confusions(worked_pair):
    assert confusions(Comparison(*worked_pair, True)) == [("nmod", "sbj", 1, 1)]
