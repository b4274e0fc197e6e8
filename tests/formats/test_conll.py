import pytest

from spacy_depcomp.formats.conll import parse_treebank, read_treebank, to_conllu
from spacy_depcomp.io.errors import FormatError

RICH = """\
# newdoc id = d1
# a remark
# sent_id = s1
# text = Ann can't, Bo can
1\tAnn\tAnn\tPROPN\tNNP\t_\t2\tnsubj\t2:nsubj\tNote=a|Note=b
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No
2\tca\tcan\tAUX\tMD\t_\t0\troot\t0:root\t_
3\tn't\tnot\tPART\tRB\t_\t2\tadvmod\t2:advmod\t_
4\t,\t,\tPUNCT\t,\t_\t_\t_\t_\t_
5\tBo\tBo\tPROPN\tNNP\t_\t6\t_\t6.1:nsubj\t_
6\tcan\tcan\tAUX\tMD\t_\t2\tconj\t6.1:aux\t_
6.1\tswim\t_\t_\t_\t_\t_\t_\t2:conj\t_

"""


def row(id, head, form="w"):
    return f"{id}\t{form}\t_\t_\t_\t_\t{head}\tdep\t_\t_\n"


def parse(text, on_fault=None):
    return list(parse_treebank(text.split("\n"), "f", on_fault))


def test_nothing_is_lost():
    assert "".join(map(to_conllu, parse(RICH * 2))) == RICH * 2


def test_properties_describe_the_words():
    (sentence,) = parse(RICH)
    assert sentence.forms == ["Ann", "ca", "n't", ",", "Bo", "can"]
    assert sentence.heads.tolist() == [2, 0, 2, -1, 6, 2]
    assert sentence.labels == ["nsubj", "root", "advmod", None, None, "conj"]
    assert sentence.spaces == [True, False, False, True, True, True]
    assert sentence.text == sentence.comment("text")
    assert sentence.starts_document and sentence.starts_paragraph
    assert sentence.line == 5


@pytest.mark.parametrize(
    "untidy",
    [
        RICH.rstrip(),
        "\n\n" + RICH + "\n \n",
        RICH.replace("\n", " \t\n"),
        RICH.replace("\t", " \t "),
        RICH.replace("\t", "   "),
        RICH.replace("# sent_id", "\n# sent_id"),
    ],
)
def test_untidy_files_read_the_same(untidy):
    assert parse(untidy) == parse(RICH)


@pytest.mark.parametrize("ending", ["", "\t_\t_", "\t0\tHED"])
def test_conllx_becomes_complete_conllu(ending):
    words = [("猫", 2, "SBV"), ("睡", 0, "HED"), ("。", 0, "WP")]
    (sentence,) = parse(
        "".join(
            f"{i}\t{form}\t_\tx\tx\t_\t{head}\t{label}{ending}\n"
            for i, (form, head, label) in enumerate(words, 1)
        )
    )
    sentence.complete("7")
    assert to_conllu(sentence) == (
        "# sent_id = 7\n# text = 猫睡。\n"
        "1\t猫\t_\tx\tx\t_\t2\tSBV\t_\tSpaceAfter=No\n"
        "2\t睡\t_\tx\tx\t_\t0\tHED\t_\tSpaceAfter=No\n"
        "3\t。\t_\tx\tx\t_\t0\tWP\t_\t_\n\n"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\tw\t_\n", "f:1: expected 8 or 10 columns, found 3"),
        (row(1, 0) + "2\tw\t_\t_\t_\t_\t1\tdep\n", "f:2: expected 10 columns, found 8"),
        (row(1, 0) + row(2, 3), "f:2: the head 3 is out of range"),
        (row(1, -1), "f:1: the head -1 is out of range"),
        (row(1, "x"), "f:1: the head 'x' is not a number"),
        (row(1, 1), "f:1: a cycle"),
        ("# c\n" + row(1, 0) + row(2, 3) + row(3, 2), "f:3: a cycle"),
        (row(1, 0) + row(3, 1), "f:2: ids out of order: expected 2, found '3'"),
        (row(1, 0) + row(1, 0), "f:2: .* is a blank line missing"),
        (row(1, 0) + "# c\n", "f:2: a comment inside a sentence"),
        (row("1-3", "_") + row(1, 0) + row(2, 1), "f:1: the range 1-3 does not fit"),
        (row("ID", "HEAD"), "f:1: expected word 1"),
        (row(1, 0, form=""), "f:1: the word's form is empty"),
    ],
)
def test_a_fault_has_its_line_and_cause(text, message):
    with pytest.raises(FormatError, match=message):
        parse(text)


def test_reading_can_go_on_past_faults():
    faults = []
    good = row(1, 0, "good") + "\n"
    text = good + "1\tw\n" + row(2, 0) + "\n" + good + row(1, 1) + "\n" + good
    assert [s.forms for s in parse(text, faults.append)] == [["good"]] * 3
    assert [fault.line for fault in faults] == [3, 8]


def test_valid_edge_cases_come_back_unchanged(shared):
    paths = list((shared / "conllu-cases" / "valid").iterdir())
    assert paths
    for path in paths:
        assert "".join(map(to_conllu, read_treebank(path))) == path.read_text("utf-8")


def test_only_a_whole_item_of_misc_counts():
    (sentence,) = parse(row(1, 0)[:-2] + "CorrectSpaceAfter=No\n" + row(2, 1))
    assert sentence.text == "w w"
