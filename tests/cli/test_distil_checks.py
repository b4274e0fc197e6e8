import pytest
from typer.testing import CliRunner

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.training.distil.checks import check_language

CHINESE, ENGLISH = "小猫在用iPad看书。\n\n", "The cat is on the 猫 mat.\n\n"


def distil(folder, text, teacher):
    (folder / "a.txt").write_text(text, "utf-8")
    arguments = [folder / "a.txt", "--teacher", teacher, "-o", folder / "out"]
    return CliRunner().invoke(app, ["distil", *map(str, arguments), "--epochs", "1"])


@pytest.mark.parametrize(
    ("text", "teacher", "message"),
    [
        (CHINESE, "en", "looks like Chinese; try --teacher zh_trf"),
        (ENGLISH, "zh", "for English, try --teacher en_trf"),
        ("Кошка спит на окне.\n\n", "en", "in another script"),
    ],
)
def test_text_that_the_teacher_cannot_read_is_refused(tmp_path, text, teacher, message):
    result = distil(tmp_path, text * 50, teacher)
    assert result.exit_code == 1 and message in result.stderr
    assert not (tmp_path / "out" / "config.cfg").exists()


@pytest.mark.parametrize(
    ("text", "lang", "n_warnings"),
    [(CHINESE, "zh", 0), (ENGLISH, "en", 0), ("Le chat dort sur le lit. ", "en", 1)],
)
def test_another_language_in_the_same_script(tmp_path, text, lang, n_warnings):
    (tmp_path / "a").write_text(text * 50, "utf-8")
    warnings = []
    check_language([tmp_path / "a"], lang, warnings.append)
    assert len(warnings) == n_warnings


def test_a_little_text_leaves_the_calibration_as_it_was(tmp_path, en):
    result = distil(tmp_path, "The pump moves the oil.\n\n" * 50, "en")
    assert "keeps its earlier calibration" in result.stderr, result.output
    student = spacy_depcomp.load(tmp_path / "out").get_pipe("depcomp")
    assert student.temperatures == en.get_pipe("depcomp").temperatures
