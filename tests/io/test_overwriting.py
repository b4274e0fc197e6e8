from pathlib import Path

import pytest

from spacy_depcomp.io.writing import check_outputs


@pytest.fixture(autouse=True)
def files(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/a").touch()
    Path("other").touch()
    Path("link").symlink_to("in/a")


@pytest.mark.parametrize(
    ("output", "source"),
    [("in/../in/a", "in/a"), ("link", "in/a"), ("in/a", "in"), ("in", "link")],
)
def test_an_input_by_any_name_is_spared(output, source):
    with pytest.raises(ValueError, match="would overwrite"):
        check_outputs([output], [None, source])


def test_standard_input_is_spared(monkeypatch):
    with open("in/a") as file:
        monkeypatch.setattr("sys.stdin", file)
        check_outputs(["other", "."], ["-"])
        with pytest.raises(ValueError, match="standard input"):
            check_outputs(["in/a"], ["-"])


def test_other_outputs_pass():
    check_outputs(["other", "in/new", "-", "/dev/null", None], ["in", "/dev/null"])
