import json

import pytest
from typer.testing import CliRunner

from spacy_depcomp.cli import app

SOUND = "Cats/NOUN/2/nsubj chase/VERB/0/root mice/NOUN/2/obj"
CROSSING = "Rain/NOUN/2/nsubj:pass fell/VERB/0/root hissing/VERB/1/acl"


@pytest.fixture
def inspect(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(sentences, *options):
        with open("bank", "w", encoding="utf-8") as file:
            for sentence in sentences:
                for number, word in enumerate(sentence.split(), 1):
                    row = "{}\t{}\t_\t{}\t_\t_\t{}\t{}\t_\t_"
                    print(row.format(number, *word.split("/")), file=file)
                print(file=file)
        return CliRunner().invoke(app, ["inspect", "bank", *options])

    return run


def test_figures(inspect):
    result = inspect([SOUND, CROSSING], "--json")
    found = json.loads(result.stdout)
    assert result.exit_code == 0
    assert (found["sizes"]["sentences"], found["sizes"]["words"]) == (2, 6)
    assert (found["crossing_arcs"], found["crossing_sentences"]) == (16.67, 50)
    assert found["labels"]["nsubj:pass"] == {"words": 1, "percent": 16.67}
    arcs = {name: row["arcs"] for name, row in found["arc_lengths"].items()}
    assert arcs == {"root": 2, "1": 3, "2": 1}
    assert found["valencies"] == {n: {"verbs": 1, "percent": 33.33} for n in "012"}
    assert list(found["frames"]) == ["nsubj + obj", "nsubj", "none"]


def test_the_decoder_suits_the_share_of_crossing_arcs(inspect):
    assert "Decoder: mst" in inspect([SOUND, CROSSING]).stdout
    assert "Decoder: eisner" in inspect([SOUND] * 50 + [CROSSING]).stdout


def test_every_broken_tree_is_listed_with_its_line(inspect):
    broken = ["a/X/2/x b/X/1/x", "a/X/0/x b/X/0/x", "a/X/0/x b/X/9/x", "a/X/_/x"]
    result = inspect([*broken, SOUND])
    causes = [(1, "cycle"), (4, "one root"), (8, "out of range"), (10, "no head")]
    for fault, (line, cause) in zip(result.stderr.splitlines(), causes, strict=True):
        assert f"bank:{line}: " in fault and cause in fault
    assert "broken in 4 of the sentences" in result.stdout
    assert "nsubj + obj" in result.stdout
    assert result.exit_code == 1


def test_unknown_labels_give_no_valencies(inspect):
    assert "no labels of core arguments" in inspect(["a/V/0/x b/N/1/y"]).stdout


def test_an_empty_file(inspect):
    assert inspect([]).stdout == "There are 0 sentences.\n"
    assert json.loads(inspect([], "--json").stdout)["sizes"]["words"] == 0
