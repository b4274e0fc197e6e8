import json
import random

import pytest
from typer.testing import CliRunner

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.training.distil import loop, shards
from spacy_depcomp.training.distil.shards import TextOptions, first_shards, write_shards

WORDS = {
    "en": (
        "The pump|A zorblat|Our valve",
        "moves|holds|heats",
        "oil.|the tank.|flurb.",
    ),
    "zh": ("泵|工人|我们", "检查|打开|更换", "阀门。|油箱。|滤芯。"),
}


def write_text(path, lang, n=300):
    rng, space = random.Random(0), " " * (lang == "en")
    lines = (
        space.join(rng.choice(part.split("|")) for part in WORDS[lang])
        for _ in range(n)
    )
    path.write_text("\n\n".join(lines), encoding="utf-8")
    return path


def distil(*arguments):
    return CliRunner().invoke(app, ["distil", *map(str, arguments)])


def test_shards_hold_every_paragraph_once_and_mix_the_files(tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "SHARD_BYTES", 1000)
    monkeypatch.setattr(shards, "BUFFERED_CHARACTERS", 500)
    files, paragraphs = [tmp_path / "a", tmp_path / "b"], []
    for file, n in zip(files, (1600, 100), strict=True):
        paragraphs += (lines := [f"{file.name} {i:04}" for i in range(n)])
        file.write_text("\n\n".join(lines))
    for _ in range(2):  # A second run must not add to the first.
        paths = write_shards(files, tmp_path / "out", TextOptions("en"))
    dealt = [path.read_text().split("\n\n")[:-1] for path in paths]
    assert sorted(sum(dealt, [])) == paragraphs
    # By the square roots of the sizes, the small file has a fifth of the first shards.
    early = sum(dealt[1:5], [])
    assert 0.13 < sum(line[0] == "b" for line in early) / len(early) < 0.27
    assert first_shards(paths, 2 * len(dealt[0]) + 1) == paths[:2]


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_the_bundled_pipeline_is_adapted(tmp_path, lang):
    text = write_text(tmp_path / "text.txt", lang)
    result = distil(text, "--teacher", lang, "-o", tmp_path / "out")
    assert result.exit_code == 0, result.output
    before, after = (float(result.stdout.split()[i]) for i in (-4, -2))
    assert after >= max(before - 2, 90)
    assert not (tmp_path / "out" / ".distil").exists()
    nlp, bundled = spacy_depcomp.load(tmp_path / "out"), spacy_depcomp.load(lang)
    general = {"en": "She wrote a long letter.", "zh": "他昨天写了一封信。"}[lang]
    assert [t.dep_ for t in nlp(general)] == [t.dep_ for t in bundled(general)]
    assert str(tmp_path) not in nlp.config.to_str() + json.dumps(nlp.meta)


def test_a_stopped_run_goes_on_to_the_same_weights(
    tmp_path, tiny_treebank, monkeypatch
):
    text = write_text(tmp_path / "text.txt", "en", 100)
    options = [text, "--teacher", "en", "--from-scratch", "--epochs", 4]
    options += ["--gold", tiny_treebank, "--dev", tiny_treebank]
    options += ["--labels", tmp_path / "labels"]
    whole = distil(*options, "-o", tmp_path / "whole")
    assert "dev treebank" in whole.stdout, whole.output
    meta = json.loads((tmp_path / "whole" / "meta.json").read_bytes())
    assert 0 < meta["performance"]["dep_uas"] <= 1

    updates, add_gradients = [], loop.add_gradients

    def stopping(nlp, batch):
        updates.append(batch)
        if len(updates) == 3:
            raise KeyboardInterrupt
        add_gradients(nlp, batch)

    monkeypatch.setattr(loop, "SECONDS_BETWEEN_CHECKPOINTS", -1)
    monkeypatch.setattr(loop, "add_gradients", stopping)
    assert distil(*options, "-o", tmp_path / "parts").exit_code != 0
    resumed = distil(*options, "-o", tmp_path / "parts")
    assert "0 of 2 parts of the text" in resumed.stderr
    assert len(updates) == 5  # One batch an epoch, and only the stopped one again.
    first, second = (tmp_path / name / "depcomp/model" for name in ("whole", "parts"))
    assert first.read_bytes() == second.read_bytes()


def test_a_new_student_learns_its_teachers_multiword_tokens(tmp_path, tiny_treebank):
    french, teacher = tiny_treebank.with_name("multiword.conllu"), tmp_path / "teacher"
    arguments = ["train", french, french, "--lang", "fr", "--epochs", 20, "-o", teacher]
    assert CliRunner().invoke(app, list(map(str, arguments))).exit_code == 0
    text = tmp_path / "text.txt"
    text.write_text("Il parle du chat.\n\n" * 40)
    result = distil(
        text, "--teacher", teacher, "--from-scratch", "-o", tmp_path / "out"
    )
    assert result.exit_code == 0, result.output
    doc = spacy_depcomp.load(tmp_path / "out")("Il parle du chat.")
    assert [token.norm_ for token in doc[2:4]] == ["de", "le"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--teacher", "nowhere"], "No pipeline at"),
        (["--teacher", "en", "--student", "zh"], "the student's is zh"),
        (["--teacher", "en", "--student", "en", "--from-scratch"], "not both"),
        (["--teacher", "en", "--gold", "missing.conllu"], "missing.conllu"),
        (["--teacher", "en"], "too little text"),
    ],
)
def test_bad_input_is_found_before_labelling(tmp_path, options, message):
    text = write_text(tmp_path / "text.txt", "en", 1)
    result = distil(text, *options, "-o", tmp_path / "out")
    assert result.exit_code == 1 and message in result.stderr
