"""project.yml: its commands, its lock file, and the steps after training."""

import runpy
import shlex
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner
from weasel.cli.run import project_run
from weasel.util import get_checksum, load_project_config

from spacy_depcomp.cli import app

ROOT = Path(__file__).parents[1]
TREEBANK = str(ROOT / "tests" / "data" / "multiword.conllu")


def touch(path, text=""):
    file = path if path.suffix else path / "file"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)


@pytest.fixture
def project(tmp_path):
    """The config of a copy of the project, with an empty file for each input."""
    shutil.copy(ROOT / "project.yml", tmp_path)
    config = load_project_config(tmp_path)
    made = {path for c in config["commands"] for path in c.get("outputs", ())}
    for path in (path for c in config["commands"] for path in c.get("deps", ())):
        if not path.startswith(tuple(made)):
            assert path.startswith("assets/") or (ROOT / path).exists()
            touch(tmp_path / path)
    return config


@pytest.fixture
def run(project, tmp_path, monkeypatch):
    """Runs a workflow, whose commands only write their outputs, and names those run."""
    names = []

    def pretend(script, **_):
        [command] = [c for c in project["commands"] if c["script"] == script]
        names.append(command["name"])
        for path in command.get("outputs", ()):
            touch(tmp_path / path, f"run {len(names)}")

    def run(workflow):
        start = len(names)
        project_run(tmp_path, workflow)
        return names[start:]

    monkeypatch.setattr("weasel.cli.run.run_commands", pretend)
    return run


def test_all_runs_again_only_what_a_change_affects(project, run, tmp_path):
    assert run("all") == project["workflows"]["all"]
    assert run("all") == []
    touch(tmp_path / "assets/text/en", "More text.")
    assert run("all") == ["en-student", "en-bundle"]
    touch(tmp_path / "assets/subjects-train.jsonl", "{}")
    assert run("all") == project["workflows"]["all"][:4]


@pytest.mark.parametrize("workflow", ["pipeline", "transformer", "distilled"])
def test_a_workflow_makes_what_its_later_steps_need(project, run, workflow):
    assert run(workflow) == project["workflows"][workflow]


def test_commands_need_no_shell_and_have_valid_arguments(project):
    subcommands = get_command(app).commands
    for line in (line for c in project["commands"] for line in c["script"]):
        # spaCy splits a command in the second way on Windows.
        assert shlex.split(line) == shlex.split(line, posix=False)
        assert not set(line) & set("*?<>|&$")
        match shlex.split(line):
            case ["python", "-m", "spacy_depcomp", name, *arguments]:
                subcommands[name].make_context(name, arguments)
            case ["python", "-m", module, *_]:
                assert find_spec(module)
            case [_, script, *_]:
                assert (ROOT / script).is_file()


def test_assets_have_the_checksums_of_the_treebanks(project, shared):
    for asset in project["assets"]:
        file = shared / "treebanks" / Path(asset["dest"]).name
        if file.name != "zh_gsdsimp-ud-train.conllu":  # Ours is not the original.
            assert asset["checksum"] == get_checksum(file)


def test_scoring_and_the_report(en, monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("spacy_depcomp.load", lambda *_, **__: en)
    monkeypatch.setattr("os.environ", {})  # The script sets the kernel there.
    monkeypatch.setattr("sys.argv", ["accuracy.py", "en", TREEBANK, "--write", "."])
    runpy.run_path(str(ROOT / "benchmarks" / "accuracy.py"), run_name="__main__")
    assert "words 100.00" in capsys.readouterr().out.splitlines()[0]
    command = ["evaluate", TREEBANK, "eisner.conllu", "--html", "report.html"]
    assert CliRunner().invoke(app, command).exit_code == 0
