"""The bundled pipelines score above floors, and earlier releases' keep their scores."""

import io
import json
import runpy
import subprocess
import zipfile
from pathlib import Path

import pytest

import spacy_depcomp
from spacy_depcomp.evaluation.scores import score
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import to_doc, to_sentences
from spacy_depcomp.training.distil.export import raw_text_scores

ROOT = Path(__file__).parents[1]
TREEBANKS = {"zh": "zh_gsdsimp", "en": "en_ewt"}
# The transformers are scored on the first sentences alone.
N_SENTENCES = 100
# LAS on gold words, LAS from raw text, and the share of the everyday cases that hold.
FLOORS = {
    "zh": (83.8, 80.3, 0.95),
    "en": (90.0, 88.0, 0.91),
    "zh_trf": (86.5, 84.5, 0.95),
    "en_trf": (92.6, 92.0, 0.95),
}
# The share of unstated subjects that are right. The rules alone get 0.62.
SUBJECT_FLOORS = {"zh": 0.72, "zh_trf": 0.76}
# LAS on gold words; then LAS and sentence F1 from raw text.
RELEASED = [
    ("c562a5e", "zh", 78.65, 74.38, 99.10),
    ("c562a5e", "en", 87.54, 85.34, 88.45),
    ("d32cd3a", "zh", 82.93, 79.21, 99.10),
    ("d32cd3a", "en", 89.18, 87.10, 88.94),
    ("d32cd3a", "zh_trf", 84.85, 81.93, 100),
    ("d32cd3a", "en_trf", 93.73, 92.36, 98.49),
]


def load(name, source=None):
    if name.endswith("_trf"):
        pytest.importorskip("tokenizers", reason="needs the encoder extra")
    return spacy_depcomp.load(source or name)


def scores_of(nlp, name, shared):
    gold = list(
        read_treebank(shared / "treebanks" / f"{TREEBANKS[nlp.lang]}-ud-test.conllu")
    )
    gold = gold[:N_SENTENCES] if name.endswith("_trf") else gold
    docs = nlp.pipe(to_doc(nlp.vocab, [sentence], annotated=False) for sentence in gold)
    on_words = score(gold, [sentence for doc in docs for sentence in to_sentences(doc)])
    return on_words, raw_text_scores(nlp, gold)


@pytest.mark.parametrize("name", FLOORS)
def test_treebank_scores(shared, name):
    on_words, raw = scores_of(load(name), name, shared)
    assert on_words.las > FLOORS[name][0] and raw.las > FLOORS[name][1]


@pytest.mark.parametrize("name", FLOORS)
def test_everyday_cases(name):
    """These need no treebank, so the weights are scored wherever the tests run."""
    nlp, faults = load(name), runpy.run_path(ROOT / "benchmarks/everyday.py")["faults"]
    lines = (ROOT / "benchmarks/everyday.jsonl").read_bytes().splitlines()
    cases = [case for case in map(json.loads, lines) if case["lang"] == nlp.lang]
    docs = nlp.pipe(case["text"] for case in cases)
    holds = [not any(faults(*pair)) for pair in zip(cases, docs, strict=True)]
    assert sum(holds) / len(holds) > FLOORS[name][2]


@pytest.mark.parametrize("name", SUBJECT_FLOORS)
def test_unstated_subjects(shared, name):
    lines = (shared / "cases/subjects-dev.jsonl").read_bytes().splitlines()
    cases = list(map(json.loads, lines))[: N_SENTENCES if "trf" in name else None]
    docs, right = load(name).pipe(case["text"] for case in cases), []
    for case, doc in zip(cases, docs, strict=True):
        for entry in (entry for entry in case["clauses"] if not entry["stated"]):
            at, places = entry["predicate"][0], entry["subject"]
            found = next(c for c in doc.spans["clauses"] if at < c.end_char)._.subject
            is_right = found and any(a <= found.idx < b for a, b in places)
            right.append(not places if found is None else is_right)
    assert sum(right) / len(right) > SUBJECT_FLOORS[name]


@pytest.mark.parametrize("case", RELEASED, ids=lambda case: "-".join(case[:2]))
def test_released_scores(shared, tmp_path, case):
    commit, name, *expected = case
    tree = f"{commit}:spacy_depcomp/pretrained/{name}"
    command = ["git", "-c", "core.autocrlf=false", "archive", "--format=zip", tree]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("needs the repository's history")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(tmp_path)
    on_words, raw = scores_of(load(name, tmp_path), name, shared)
    # The margin is for CPUs that round otherwise, which counts for more in a sample.
    margin = 0.5 if name.endswith("_trf") else 0.05
    assert on_words.las > expected[0] - margin
    assert raw.las > expected[1] - margin
    assert raw.sentences > expected[2] - margin
