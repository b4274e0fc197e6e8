import json

import pytest
from typer.testing import CliRunner

from spacy_depcomp.cli import app

GOLD = """\
# sent_id = tea
1	我	_	PRON	_	_	2	nsubj	_	_
2	喝	_	VERB	_	_	0	root	_	_
3	茶	_	NOUN	_	_	2	宾语	_	_
4	。	_	PUNCT	_	_	2	punct	_	_
"""


@pytest.fixture
def evaluate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*options, system=None):
        (tmp_path / "gold").write_text(GOLD, "utf-8")
        system = system or GOLD.replace("2\tpunct", "3\tpunct")
        (tmp_path / "system").write_text(system, "utf-8")
        return CliRunner().invoke(app, ["evaluate", "gold", "system", *options])

    return run


def test_json(evaluate):
    result = json.loads(evaluate("--json").stdout)
    scores = [result[key] for key in ("uas", "las", "da", "ra", "cm")]
    assert scores == [75, 75, 66.67, 100, 0]
    assert result["words"] == result["sentences"] == result["upos"] == 100
    assert result["by_tag"]["PUNCT"]["head"] == 0
    assert json.loads(evaluate("--json", "--no-punct").stdout)["cm"] == 100


def test_tables_line_up_with_chinese_labels(evaluate):
    lines = evaluate().stdout.splitlines()
    assert lines[1].split()[2:5] == ["75.00", "75.00", "66.67"]
    assert "root         1       1     100.00  100.00  100.00" in lines
    assert "宾语         1       1     100.00  100.00  100.00" in lines


def test_html_comes_beside_the_json(evaluate, tmp_path):
    assert json.loads(evaluate("--json", "--html", "out.html").stdout)["uas"] == 75
    assert "<b>tea</b>, line 2" in (tmp_path / "out.html").read_text("utf-8")


def test_html_never_replaces_an_input(evaluate, tmp_path):
    assert evaluate("--html", "./gold").exit_code == 1
    assert (tmp_path / "gold").read_text("utf-8") == GOLD


def test_different_texts_are_refused_with_the_place(evaluate):
    result = evaluate(system="\n" + GOLD.replace("茶", "水"))
    assert result.exit_code == 1
    assert "gold line 4, sentence 1: '茶' after '我 喝'" in result.stderr
    assert "system line 5, sentence 1: '水'" in result.stderr
