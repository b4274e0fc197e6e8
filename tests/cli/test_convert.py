import json
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc, DocBin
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


@pytest.mark.parametrize(
    "arguments",
    [
        ["a.conll", "-o", "a.conll", "--format", "text"],
        [".", "-o", "a.conll"],
        ["b.ptb", "-o", "b.ptb"],
        ["b.ptb", "--table", "a.conll", "-o", "a.conll"],
        ["c.conll", "-o", "c.conll"],
    ],
)
def test_no_input_is_replaced_by_less(arguments):
    Path("b.ptb").write_text("(NP (NNS mats))")
    Path("c.conll").write_text("1\tw\t_\t_\t_\t_\t0\troot\t0\tROOT\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "would overwrite" in run(*arguments, status=1).stderr
    assert before == {path: path.read_bytes() for path in Path().iterdir()}


def test_ids_are_not_repeated():
    given = ["s", "s", "s-2", None, "4", "7", None, "s"]
    lines = [f"# sent_id = {name}\n" * bool(name) + CONLLX for name in given]
    Path("b.conllu").write_text("".join(lines), "utf-8")
    ids = [s["sent_id"] for s in json.loads(run("b.conllu", "-f", "json").stdout)]
    assert ids == ["s", "s-2", "s-2-2", "4", "4-2", "7", "7-2", "s-3"]


def test_multiword_tokens_survive_a_docbin(tiny_treebank):
    treebank = tiny_treebank.with_name("multiword.conllu")
    run(str(treebank), "-o", "b.spacy")
    assert run("b.spacy").stdout == treebank.read_text("utf-8").replace("= fr", "= ")


@pytest.mark.parametrize("format", ["json", "conllu", "tree", "html", "svg", "text"])
def test_docs_with_no_parse(format):
    nlp = spacy.blank("xx")
    DocBin(docs=map(nlp, ["Cats nap here.", "", " "])).to_disk("b.spacy")
    assert "Cats" in run("b.spacy", "--format", format).stdout


def test_a_docbin_is_tidied_into_rows():
    doc = Doc(spacy.blank("xx").vocab, ["cafe\u0301"], lemmas=["a\tb"], tags=["N N"])
    DocBin(docs=[doc]).to_disk("b.spacy")
    assert "1\tcaf\xe9\ta b\t_\tN_N\t" in run("b.spacy").stdout
