"""The bundled transformer pipelines, whose encoders come from Hugging Face."""

import pytest
from typer.testing import CliRunner

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.pipeline.loading import BUNDLED

CASES = {
    "zh_trf": (
        "邻居没养狗。\n\n请关上窗户。",
        ["邻居", "没", "养", "狗", "。"],
        ["nsubj", "advmod", "ROOT", "obj", "punct"],
    ),
    "en_trf": (
        "Mayor shelves tunnel project\n\nCritics cheered.",
        ["Mayor", "shelves", "tunnel", "project"],
        ["nsubj", "ROOT", "compound", "obj"],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_parsing(transformer_extra, tmp_path, name):
    text, words, labels = CASES[name]
    nlp = spacy_depcomp.load(name)
    first = [token for token in next(nlp(text).sents) if not token.is_space]
    assert [token.text for token in first] == words
    assert [token.dep_ for token in first] == labels
    assert all(token.lemma_ and token.has_morph() for token in first)

    source, target = tmp_path / "story.txt", tmp_path / "story.conllu"
    source.write_text(text, encoding="utf-8")
    arguments = ["parse", "--model", name, str(source), "-o", str(target)]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    assert [s.forms for s in read_treebank(target)][:-1] == [words]


@pytest.mark.parametrize("name", CASES)
def test_another_encoder_is_refused(tiny_encoder, name):
    with pytest.raises(ValueError, match="has 2 layers"):
        spacy_depcomp.load(name, encoder=tiny_encoder)


def test_a_small_pipeline_takes_no_encoder():
    with pytest.raises(ValueError, match="no encoder to replace"):
        spacy_depcomp.load("en", encoder="folder")


@pytest.mark.parametrize("name", BUNDLED)
def test_size(name):
    size = sum(file.stat().st_size for file in BUNDLED[name].rglob("*"))
    assert 1e6 < size <= (14e6 if name in CASES else 16e6)


def test_multilingual_bert_still_serves_zh_trf(transformer_extra):
    from spacy_depcomp.models.transformer.hub import find_folder

    folder = find_folder("google-bert/bert-base-multilingual-cased")
    text, _, labels = CASES["zh_trf"]
    doc = spacy_depcomp.load("zh_trf", encoder=folder)(text)
    assert [token.dep_ for token in doc[: len(labels)]] == labels
