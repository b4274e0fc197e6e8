import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from spacy_depcomp.io.fingerprints import model_fingerprint
from spacy_depcomp.jobs.plan import plan
from spacy_depcomp.jobs.resuming import source_name_of, unfinished, write_result
from spacy_depcomp.jobs.settings import JobSettings, locate_model

OUT, RESULT = Path("out"), Path("out/a.conllu")
SETTINGS = JobSettings("en", model_fingerprint="1")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def to_do(folder="jan", **changes):
    tasks = plan([Path(folder)], OUT, ".conllu", source_name_of)
    return unfinished(tasks, OUT, replace(SETTINGS, **changes))


@pytest.fixture(autouse=True)
def after_a_run(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    write("jan/a.txt", "Snow.")
    write("feb/a.txt", "Rain.")
    (task,) = to_do()
    write_result(task, SETTINGS, [b"the parse of January"])


def test_a_result_stands_for_the_same_content_anywhere():
    shutil.copytree("jan", "moved")
    os.utime("jan/a.txt")
    assert not to_do() and not to_do("moved", model="elsewhere")


def test_another_input_model_or_option_is_parsed_anew():
    assert to_do(model_fingerprint="2") and to_do(line_breaks="never")
    assert to_do(dictionary_fingerprint="2") and not to_do(dictionary="moved")
    write("jan/a.txt", "Sleet.")
    assert to_do()


def test_the_result_of_a_file_in_another_folder_is_not_replaced():
    with pytest.raises(ValueError, match="a.conllu: this file is the parse of .*jan"):
        to_do("feb")
    shutil.rmtree("jan")
    assert to_do("feb")


def test_a_file_with_another_suffix_gets_a_result_of_its_own():
    write("jan/a.csv", "text\nHail.")
    (task,) = plan([Path("jan/a.csv")], OUT, ".conllu", source_name_of)
    assert task.target == Path("out/a.csv.conllu")
    write_result(task, SETTINGS, [b"the parse of the table"])
    assert not to_do()
    RESULT.unlink()
    assert plan([task.source], OUT, ".conllu", source_name_of) == [task]


def test_a_worker_killed_between_record_and_result():
    write("jan/a.txt", "Sleet.")
    write_result(to_do()[0], SETTINGS, [b"the parse of the new text"])
    RESULT.write_text("the parse of January")
    assert to_do()


def test_an_edited_result_is_never_overwritten():
    RESULT.write_text("corrected")
    assert not to_do()
    with pytest.raises(ValueError, match="a.conllu: this file has been edited"):
        to_do(line_breaks="never")


def test_only_our_own_files_are_overwritten():
    shutil.rmtree("out/.depcomp")
    with pytest.raises(ValueError, match="no result of an earlier run"):
        to_do()
    write("out/.depcomp.json", "{}")
    assert to_do()


def test_a_model_is_known_by_its_own_files():
    write("m/model-best/config.cfg", "[components.depcomp]")
    write("m/model-best/depcomp/model", "old")
    assert locate_model("m") == str(Path("m/model-best").resolve())
    assert locate_model("en") == "en"
    before = model_fingerprint("m")
    write("m/model-best/notes.txt", "no part of it")
    assert model_fingerprint("m") == before
    write("m/model-best/depcomp/model", "new")
    assert model_fingerprint("m") not in (before, model_fingerprint("en"), None)
