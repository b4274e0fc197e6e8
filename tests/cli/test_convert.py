import json
from pathlib import Path

import pytest
import spacy
from spacy.tokens import DocBin
from typer.testing import CliRunner

from spacy_depcomp.cli import app

CONLLX = """\
1\t猫\t猫\tNOUN\tNN\t_\t2\tnsubj\t_\t_
2\t睡\t睡\tVERB\tVV\tAspect=Perf\t0\troot\t_\t_
3\t。\t_\tPUNCT\t_\t_\t2\tpunct\t_\t_

"""


@pytest.fixture(autouse=True)
def in_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("a.conll").write_text(CONLLX * 2, "gbk")


def run(*arguments, status=0):
    result = CliRunner().invoke(app, ["convert", *arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_round_trip_through_every_treebank_format():
    run("a.conll", "-o", "b.conllu")
    run("b.conllu", "-o", "c.spacy")
    assert run("c.spacy", "--format", "conllx").stdout == CONLLX * 2


def test_chinese_training_documents_have_no_spaces():
    run("a.conll", "-o", "b.spacy")
    (doc,) = DocBin().from_disk("b.spacy").get_docs(spacy.blank("zh").vocab)
    assert [sentence.text_with_ws for sentence in doc.sents] == ["猫睡。"] * 2


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("text", "猫睡。猫睡。\n"),
        ("lines", "猫睡。\n" * 2),
        ("tokens", "猫 睡 。\n" * 2),
    ],
)
def test_the_words_alone(format, expected):
    assert run("a.conll", "--format", format).stdout == expected


def test_a_file_can_be_converted_in_place():
    expected = run("a.conll").stdout
    run("a.conll", "-o", "a.conll")
    assert Path("a.conll").read_text("utf-8") == expected


@pytest.mark.parametrize(
    ("brackets", "options", "heads"),
    [
        ("(PP (IN on) (NP (NNS mats)))", [], [2, 0]),
        ("(PP (IN on) (NP (NNS mats)))", ["--style", "function"], [0, 1]),
        ("<S>\n((IP (NP (NN 猫)) (VP (VV 睡) (AS 了))))", [], [2, 0, 2]),
    ],
)
def test_brackets_and_their_language_are_recognised(brackets, options, heads):
    Path("trees").write_text(brackets, "utf-8")
    (record,) = json.loads(run("trees", "--format", "json", *options).stdout)
    assert [word["head"] for word in record["words"]] == heads
    assert "X" not in [word["upos"] for word in record["words"]]


@pytest.mark.parametrize("kept", [0, 40])
def test_a_damaged_docbin_is_named(kept):
    run("a.conll", "-o", "b.spacy")
    Path("b.spacy").write_bytes(Path("b.spacy").read_bytes()[:kept])
    assert "b.spacy: not a DocBin" in run("b.spacy", status=1).stderr


def test_a_folder_is_no_output():
    assert "not a folder" in run("a.conll", "-o", "new/", status=1).stderr
