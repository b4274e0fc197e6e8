"""No sentence of a dev case reaches a model in training."""

import json
from pathlib import Path
from random import Random

import pytest

from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.training import dev_cases
from spacy_depcomp.training.distil.data import Mixture
from spacy_depcomp.training.generate import generate_documents
from spacy_depcomp.training.parts import run_on_sentences

CASE_FILES = sorted((Path(__file__).parents[2] / "benchmarks").glob("*.jsonl"))


@pytest.fixture
def set_dev_case(tmp_path, monkeypatch):
    def set_dev_case(text):
        (file := tmp_path / "cases.jsonl").write_text(json.dumps({"text": text}))
        hashes = set(dev_cases.hashes_of([file]))
        monkeypatch.setattr(dev_cases, "_known_hashes", lambda: hashes)

    return set_dev_case


@pytest.mark.parametrize("file", CASE_FILES, ids=lambda file: file.stem)
def test_every_case_of_the_benchmarks_is_listed(file):
    hashes = set(dev_cases.hashes_of([file]))
    assert hashes and hashes <= set(dev_cases.HASHES.read_text("ascii").split())


def test_a_sentence_is_known_whatever_its_marks_and_case(set_dev_case):
    set_dev_case("1. The kettle sang. Nobody came!")
    assert dev_cases.is_dev_case("the KETTLE sang")
    assert dev_cases.is_dev_case("“Nobody came.”")
    assert not any(map(dev_cases.is_dev_case, ["The kettle sang again.", "1."]))


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_generated_documents_leave_cases_out(set_dev_case, lang):
    def texts():
        return [
            s.text for document in generate_documents(lang, [], 300) for s in document
        ]

    set_dev_case(longest := max(texts(), key=len))
    remaining = texts()
    assert remaining and longest not in remaining


def test_a_teachers_labels_leave_cases_out(set_dev_case, tiny_treebank):
    first, *others = (sentence.text for sentence in read_treebank(tiny_treebank))
    set_dev_case(first)
    assert [s.text for s in Mixture([tiny_treebank], []).labelled()] == others


def test_run_on_sentences_leave_cases_out(set_dev_case):
    set_dev_case("雨住了。")
    runs = run_on_sentences([["风停了。", "雨住了。", "天晴了。"]], Random(0))
    assert [run.text for run in runs] == ["风停了。", "天晴了。"]
