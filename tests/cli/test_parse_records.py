import csv
import gzip
import io
import json
import unicodedata

import pytest
from typer.testing import CliRunner
from udtools.validator import Validator

from spacy_depcomp.cli import app
from spacy_depcomp.formats.conll import read_treebank

RECORDS = [
    {
        "id": "a 1",
        "body": "  Cats  sleep.\r\n\r\nThe cafe\u0301 isn't open 😀 now.",
        "n": 1,
    },
    {"id": "b", "body": "", "tags": ["x", {"y": None}]},
    {"body": "It rained. " * 1000, "sentences": 3},
]
JSONL = "".join(json.dumps(record) + "\n" for record in RECORDS)


@pytest.fixture(autouse=True)
def in_empty_folder(monkeypatch, tmp_path, en, zh):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.jsonl").write_text(JSONL)
    models = {"en": en, "zh": zh}
    monkeypatch.setattr("spacy_depcomp.pipeline.loading.load", lambda m, **_: models[m])


def run(*arguments, model="en", status=0):
    command = ["parse", "--model", model, *arguments]
    result = CliRunner().invoke(app, command, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_each_record_keeps_its_fields_and_gains_its_words(tmp_path):
    run("a.jsonl", "--field", "body", "-o", "out.jsonl.gz")
    lines = gzip.decompress((tmp_path / "out.jsonl.gz").read_bytes()).splitlines()
    for line, given in zip(lines, RECORDS, strict=True):
        record = json.loads(line)
        words = [w for sentence in record.pop("sentences") for w in sentence["words"]]
        assert list(record.values()) == list(given.values())
        found = [given["body"][word["start"] : word["end"]] for word in words]
        assert "".join(found) == "".join(given["body"].split())
        forms = [word["form"] for word in words]
        assert [unicodedata.normalize("NFC", each) for each in found] == forms


def test_each_record_is_a_document(tmp_path):
    (tmp_path / "b.txt").write_text("Dogs bark.")
    (tmp_path / "c.csv").write_text("body\nBirds sing.")
    for names, expected in (
        (["a.jsonl"], ["a_1", "3"]),
        (["a.jsonl", "b.txt", "c.csv"], ["a_1", "a.jsonl:3", "b.txt", "c.csv:1"]),
    ):
        run(*names, "--field", "body", "-o", "out.conllu")
        ids = [sentence.comment("newdoc") for sentence in read_treebank("out.conllu")]
        assert list(filter(None, ids)) == expected
        validator = Validator(lang="en", level=2, output=None)
        assert validator.validate_files(["out.conllu"]).passed()


def test_a_table_from_excel_comes_back_as_one(tmp_path):
    text = "小猫在窗台上晒太阳。\n我们今天没有去公园。"
    table = f'三月的评论;\r\n编号;正文\r\n1;"{text}"\r\n;\r\n2;\r\n3;好\r\n'
    (tmp_path / "a.csv").write_bytes(table.encode("gb18030"))
    run("a.csv", "--field", "正文", "-o", "out.csv", model="zh")
    output = (tmp_path / "out.csv").read_text("utf-8-sig")
    *rows, last = csv.DictReader(io.StringIO(output))
    assert "".join(row["form"] for row in rows) == text.replace("\n", "")
    assert all(text[int(r["start"]) : int(r["end"])] == r["form"] for r in rows)
    assert (rows[0]["doc_id"], last["doc_id"], last["form"]) == ("1", "3", "好")


def test_a_bad_record_is_reported_and_the_others_are_written(tmp_path):
    (tmp_path / "b.jsonl").write_text('{"text": "A."}\n{"text": \n{"text": "B."}\n')
    result = run("b.jsonl", "-o", "out.json", status=1)
    assert "b.jsonl:2: not valid JSON" in result.stderr
    sentences = json.loads((tmp_path / "out.json").read_bytes())
    assert [(s["doc_id"], s["text"]) for s in sentences] == [("1", "A."), ("3", "B.")]


def test_a_missing_field_lists_the_others_and_writes_nothing():
    result = run("a.jsonl", "--format", "csv", status=1)
    assert "no key 'text'; the keys are 'id', 'body', 'n', 'tags'" in result.stderr
    assert not result.stdout


@pytest.mark.parametrize("kind", ["text", "lines", "tokens"])
def test_other_input_becomes_records(kind):
    output = run("--text", "A b .\n\nC d", "--input", kind, "-f", "jsonl").stdout
    records = list(map(json.loads, output.splitlines()))
    assert [record["text"] for record in records] == ["A b .", "C d"]
    words = [word for each in records[1]["sentences"] for word in each["words"]]
    assert [(word["start"], word["end"]) for word in words] == [(0, 1), (2, 3)]


def test_the_options_that_reach_load(monkeypatch, zh):
    calls = []

    def load(name, **options):
        calls.append((options["words"], options["hierarchical"]))
        return zh

    monkeypatch.setattr("spacy_depcomp.pipeline.loading.load", load)
    for flags in ("--words coarse", "-f clauses", "-f clauses --flat"):
        run("--text", "图书馆", *flags.split(), model="zh")
    assert calls == [("coarse", None), (None, True), (None, False)]
