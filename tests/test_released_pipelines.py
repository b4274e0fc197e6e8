"""The bundled pipelines of earlier releases still open, and keep their scores."""

import io
import subprocess
import zipfile
from pathlib import Path

import pytest

import spacy_depcomp
from spacy_depcomp.evaluation.scores import score
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import to_doc, to_sentences
from spacy_depcomp.training.distil.export import raw_text_scores

# LAS on gold words; then LAS and sentence F1 from raw text.
RELEASED = [
    ("c562a5e", "zh", "zh_gsdsimp", 78.65, 74.38, 99.10),
    ("c562a5e", "en", "en_ewt", 87.54, 85.34, 88.45),
]


@pytest.mark.parametrize("case", RELEASED, ids=lambda case: "-".join(case[:2]))
def test_scores(shared, tmp_path, case):
    commit, name, treebank, *expected = case
    tree = f"{commit}:spacy_depcomp/pretrained/{name}"
    command = ["git", "-c", "core.autocrlf=false", "archive", "--format=zip", tree]
    archive = subprocess.run(
        command, cwd=Path(__file__).parents[1], capture_output=True
    )
    if archive.returncode:
        pytest.skip("needs the repository's history")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(tmp_path)
    nlp = spacy_depcomp.load(tmp_path)
    gold = list(read_treebank(shared / "treebanks" / f"{treebank}-ud-test.conllu"))
    docs = nlp.pipe(to_doc(nlp.vocab, [sentence], annotated=False) for sentence in gold)
    on_words = score(gold, [sentence for doc in docs for sentence in to_sentences(doc)])
    raw = raw_text_scores(nlp, gold)
    # The margin is for CPUs that run in floats.
    assert on_words.las == pytest.approx(expected[0], abs=0.05)
    assert raw.las > expected[1] - 0.05
    assert raw.sentences > expected[2] - 0.05
