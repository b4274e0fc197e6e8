"""The manual's examples run and print what it shows, and its links lead somewhere.

A page's blocks run in order, in one folder. A `text` block right after a `python` one
is its output, and a block whose first line names a file becomes that file. The commands
of `sh` blocks need data or hours, so only their options are checked. A block that loads
one of spaCy's own pipelines runs alone, and is skipped where that is not installed.
"""

import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from spacy_depcomp.cli import app

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(
    r"^```(\w*) ?(\S*)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL
)
STOCK_PIPELINE = re.compile(r'spacy\.load\("(\w+_core_\w+)"')
STOCK_EXAMPLES = [
    pytest.param(stock[1], code, shown, id=f"{page.name}-{stock[1]}")
    for page in PAGES
    for _, _, code, shown in BLOCK.findall(page.read_text("utf-8"))
    if (stock := STOCK_PIPELINE.search(code))
]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read(page):
    return page.read_text("utf-8")


def lines(text):
    """Return the lines, without the percentages that any retraining would change."""
    text = re.sub(r"\(\d+%\)", "(%)", text)
    return [line.rstrip() for line in text.strip("\n").splitlines()]


def run_command(command):
    name, *arguments = shlex.split(command)
    assert name == "depcomp"
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def check_options(script):
    commands = get_command(app).commands
    for name, rest in re.findall(r"\bdepcomp (\w+)([^\n|#]*)", script):
        known = {o for p in commands[name].params for o in p.opts + p.secondary_opts}
        assert {word for word in rest.split() if re.match(r"--?\w", word)} <= known


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(read(page))], ids=lambda p: p.name
)
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, file, code, shown in BLOCK.findall(read(page)):
        if file:
            Path(file).write_text(code, encoding="utf-8")
        elif language == "python" and not STOCK_PIPELINE.search(code):
            exec(compile(code, page.name, "exec"), names)
            assert lines(capsys.readouterr().out) == lines(shown)
        elif language == "console":
            for step in re.split(r"^\$ ", code, flags=re.MULTILINE)[1:]:
                command, _, output = step.partition("\n")
                assert lines(run_command(command)) == lines(output)
        elif language == "sh":
            check_options(code)


@pytest.mark.parametrize(("pipeline", "code", "shown"), STOCK_EXAMPLES)
def test_examples_in_stock_pipelines(pipeline, code, shown, capsys):
    pytest.importorskip(pipeline, reason=f"spaCy's {pipeline} is not installed")
    exec(code, {})
    assert lines(capsys.readouterr().out) == lines(shown)


@every_page
def test_links(page):
    text = read(page)
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", read(target).lower(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles
            ]
    for picture in re.findall(r'<img src="([^"]*)"', text):
        assert (page.parent / picture).is_file()


def test_each_bundled_label_has_an_example(en, zh):
    text = read(ROOT / "docs" / "labels.md")
    rows = re.findall(r"^\| `(\S+)` \|.*\| (.*) \| (.*) \|$", text, re.MULTILINE)
    for column, nlp in enumerate((en, zh), 1):
        shown = {row[0] for row in rows if row[column] != "–"}
        assert shown == set(nlp.get_pipe("depcomp").labels)
