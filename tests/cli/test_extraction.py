"""`--enhanced` and `--format triples`."""

import csv
import io
import json
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc
from typer.testing import CliRunner
from udtools.validator import Validator

from spacy_depcomp.cli import app
from spacy_depcomp.formats.names import Format
from spacy_depcomp.formats.stream.outputs import render
from spacy_depcomp.formats.stream.passages import Passage
from spacy_depcomp.tokenizers.multiword.records import (
    HiddenWord,
    store_hidden_words,
    store_multiword,
)

TREEBANK = """\
# sent_id = a
# text = Hi
1 Hi hi INTJ _ _ 0 root _ _

# sent_id = b
# text = Ann can't sing or buy tea in Rome
1 Ann Ann PROPN _ _ 4 nsubj _ _
2-3 can't _ _ _ _ _ _ _ _
2 ca can AUX MD _ 4 aux _ _
3 n't not PART _ _ 4 advmod _ _
4 sing sing VERB _ _ 0 root _ _
4.1 sing sing VERB _ _ _ _ 4:conj _
5 or or CCONJ _ _ 6 cc _ _
6 buy buy VERB _ _ 4 conj _ _
7 tea tea NOUN _ _ 6 obj 4.1:obj _
8 in in ADP _ _ 9 case _ _
9 Rome Rome PROPN _ _ 6 obl _ _

"""


@pytest.fixture(autouse=True)
def in_empty_folder(monkeypatch, tmp_path, en):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("spacy_depcomp.pipeline.loading.load", lambda *_, **__: en)
    Path("a.conllu").write_text(TREEBANK)


def run(command, status=0):
    result = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def deps(conllu):
    return [line.split("\t")[8] for line in conllu.split("\n") if "\t" in line]


def test_a_treebank_gets_its_enhanced_graph():
    assert deps(run("convert a.conllu --enhanced").stdout) == [
        *("0:root", "4:nsubj|6:nsubj", "_", "4:aux", "4:advmod", "0:root", "6:cc"),
        *("4:conj:or", "6:obj", "9:case", "6:obl:in"),
    ]
    assert "overwrite" in run("convert a.conllu --enhanced -o a.conllu", 1).stderr
    assert "no DEPS" in run("convert a.conllu --enhanced -f csv", 1).stderr


def test_words_that_share_a_token_have_arcs_of_their_own():
    doc = Doc(
        spacy.blank("xx").vocab,
        words=["Vai", "\n", "à", "casa"],
        heads=[0, 0, 3, 0],
        deps=["ROOT", "dep", "case", "obl"],
    )
    store_multiword(doc[2], "à", ["a", "a"])
    store_hidden_words(doc[2], [HiddenWord(1, True, "o", "DET", "", "", "det")])
    output = b"".join(render([[Passage(docs=[doc])]], Format.conllu, enhanced=True))
    assert deps(output.decode()) == ["0:root", "_", "4:case", "4:det", "1:obl:a"]


def test_a_parse_with_the_enhanced_graph_is_valid():
    Path("b.txt").write_text("We don't want\nto go.  She sang and\n left.\n\nIt's  ok.")
    run("parse -m en a.conllu b.txt --enhanced -o out.conllu")
    assert deps(Path("out.conllu").read_text()).count("0:root") >= 4
    assert (
        Validator(lang="en", level=2, output=None)
        .validate_files(["out.conllu"])
        .passed()
    )


def test_the_triples_of_a_treebank():
    output = run("convert a.conllu -f triples").stdout
    *_, row = csv.DictReader(io.StringIO(output[1:]))
    keys = "sent_id", "subject", "predicate", "object", "arguments", "prob"
    assert [row[key] for key in keys] == ["b", "Ann", "buy", "tea", "in Rome", ""]


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.jsonl"])
def test_a_table_of_texts_becomes_a_table_of_triples(name):
    text = "Hello!\n\nThe cafe\u0301 didn't sell the  old chairs."
    Path("a.csv").write_text(f'id,text\n=7,"{text}"\n', "utf-8")
    assert not run(f"parse -m en a.csv -f triples -o {name}").stderr
    lines = Path(name).read_text("utf-8-sig").splitlines()
    if name == "out.jsonl":
        *_, row = map(json.loads, lines)
    else:
        *_, row = csv.DictReader(lines, delimiter=",\t"[name == "out.tsv"])
    found = [
        text[int(row[f"{role}_start"]) : int(row[f"{role}_end"])]
        for role in ("subject", "predicate", "object")
    ]
    assert found == ["The cafe\u0301", "sell", "the  old chairs"]
    assert (row["sent_id"], str(row["negated"]).upper()) == ("2", "TRUE")
    assert row["doc_id"] == ("=7" if name == "out.jsonl" else "'=7")
