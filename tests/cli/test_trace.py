# ruff: noqa: E501
import re

import pytest
from typer.testing import CliRunner

from spacy_depcomp.cli import app
from spacy_depcomp.formats.conll import write_treebank
from spacy_depcomp.formats.sentence import Sentence


def trace(*arguments):
    return CliRunner().invoke(app, ["trace", *map(str, arguments)])


def arcs_in(output):
    return {
        int(word): (int(head), label)
        for label, head, word in re.findall(r"(\S+)\(\S+-(\d+), \S+-(\d+)\)", output)
    }


@pytest.fixture
def treebank(tmp_path):
    def treebank(heads):
        words, labels = ["我", "爱", "自然语言处理"], ["nsubj", "root", "obj"]
        with open(tmp_path / "t.conllu", "w", encoding="utf-8") as file:
            write_treebank(
                [Sentence.from_words(words, heads=heads, labels=labels)], file
            )
        return tmp_path / "t.conllu"

    return treebank


def test_oracle(treebank):
    assert trace(treebank([2, 0, 2]), "--decoder", "arc_eager_root_last").stdout == (
        "# 我 爱 自然语言处理\n"
        "step  action     stack              buffer                     new arc\n"
        "0                []                 [我 爱 自然语言处理 ROOT]\n"
        "1     SHIFT      [我]               [爱 自然语言处理 ROOT]\n"
        "2     LEFT-ARC   []                 [爱 自然语言处理 ROOT]     nsubj(爱-2, 我-1)\n"
        "3     SHIFT      [爱]               [自然语言处理 ROOT]\n"
        "4     RIGHT-ARC  [爱 自然语言处理]  [ROOT]                     obj(爱-2, 自然语言处理-3)\n"
        "5     REDUCE     [爱]               [ROOT]\n"
        "6     LEFT-ARC   []                 [ROOT]                     root(ROOT-0, 爱-2)\n"
        "\n"
    )


@pytest.mark.parametrize(
    ("decoder", "head"), [("list_based", 1), ("yamada", 2), ("eisner", 2)]
)
def test_a_crossing_arc_is_lifted_if_it_must_be(treebank, decoder, head):
    output = trace(treebank([2, 0, 1]), "--decoder", decoder).stdout
    assert arcs_in(output) == {1: (2, "nsubj"), 2: (0, "root"), 3: (head, "obj")}


def test_one_sentence(tiny_treebank):
    output = trace(tiny_treebank, "--sentence", 2).stdout
    assert output.startswith("# The dog") and output.count("step") == 1


@pytest.mark.parametrize("decoder", ["arc_standard", "eisner"])
def test_a_model_shows_its_own_parse(en, parser_of, decoder):
    text = "She watched the man with the binoculars."
    doc = parser_of(en, decoder)(en.make_doc(text))
    output = trace("--model", "en", "--text", text, "--decoder", decoder).stdout
    assert arcs_in(output) == {
        t.i + 1: (0 if t.head == t else t.head.i + 1, t.dep_) for t in doc
    }


@pytest.mark.parametrize(
    ("heads", "options", "message"),
    [
        ([2, 0, 2], ["--decoder", "mst"], "mst has no steps to show"),
        ([2, 0, 2], ["--sentence", 2], "fewer than 2 sentences"),
        ([2, 0, 2], ["--text", "x"], "not both"),
        ([2, 0, -1], [], "word 3 has no head"),
    ],
)
def test_errors(treebank, heads, options, message):
    result = trace(treebank(heads), *options)
    assert result.exit_code == 1 and message in result.stderr
