"""The steps of project.yml after training, on a treebank with multiword tokens."""

import runpy
from pathlib import Path

from typer.testing import CliRunner

from spacy_depcomp.cli import app

ROOT = Path(__file__).parents[1]
TREEBANK = str(ROOT / "tests" / "data" / "multiword.conllu")


def test_scoring_and_the_report(en, monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("spacy_depcomp.load", lambda *_, **__: en)
    monkeypatch.setattr("os.environ", {})  # The script sets the kernel there.
    monkeypatch.setattr("sys.argv", ["accuracy.py", "en", TREEBANK, "--write", "."])
    runpy.run_path(str(ROOT / "benchmarks" / "accuracy.py"), run_name="__main__")
    assert "words 100.00" in capsys.readouterr().out.splitlines()[0]
    command = ["evaluate", TREEBANK, "eisner.conllu", "--html", "report.html"]
    assert CliRunner().invoke(app, command).exit_code == 0
