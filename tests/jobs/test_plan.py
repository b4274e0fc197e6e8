from pathlib import Path

import pytest

from spacy_depcomp.jobs.plan import plan


@pytest.fixture(autouse=True)
def in_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def make(*names):
    for path in map(Path, names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()


def targets(inputs, output):
    tasks = plan([Path(name) for name in inputs], Path(output), ".conllu")
    return sorted(task.target.as_posix() for task in tasks)


def test_the_output_mirrors_the_input():
    make("in/a.txt", "in/a.md", "in/x/b.v2.txt", "in/c", "in/.git/d", "in/out/e.conllu")
    assert targets(["in"], "in/out") == [
        "in/out/a.md.conllu",
        "in/out/a.txt.conllu",
        "in/out/c.conllu",
        "in/out/x/b.v2.conllu",
    ]


def test_several_folders_stay_apart():
    make("x/a.txt", "y/a.txt")
    assert targets(["x", "y"], "out") == ["out/x/a.conllu", "out/y/a.conllu"]


@pytest.mark.parametrize(
    ("inputs", "output", "message"),
    [
        (["x"], "x", "cannot be the input folder"),
        (["x/a.conllu"], "x", "would be overwritten"),
        (["x/a.conllu", "y/a.conllu"], "out", "would both be"),
        (["z"], "out", "no files"),
    ],
)
def test_a_job_that_would_lose_files_is_refused(inputs, output, message):
    make("x/a.conllu", "y/a.conllu", "z/.hidden")
    with pytest.raises(ValueError, match=message):
        targets(inputs, output)
