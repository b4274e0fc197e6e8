import pytest
import spacy
from typer.testing import CliRunner

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.training.configs import FOLDER, preset_names


@pytest.mark.parametrize("name", preset_names())
def test_presets_are_complete_configs(name):
    config = spacy.util.load_config(FOLDER / "presets" / f"{name}.cfg")
    nlp = spacy.util.load_model_from_config(config)
    schema = spacy.schemas.ConfigSchemaTraining
    spacy.registry.resolve(nlp.config.interpolate()["training"], schema=schema)
    assert nlp.pipe_names == ["tagger", "depcomp"]


def test_a_preset_trains_and_parses_raw_text(tiny_treebank, tmp_path, monkeypatch):
    monkeypatch.setattr("spacy_depcomp.models.classic.transitions.N_BUCKETS", 2**16)
    data, runner = str(tiny_treebank), CliRunner()
    options = ["--lang", "xx", "--preset", "yamada", "--epochs", "30", "-o", tmp_path]
    assert runner.invoke(app, ["train", data, data, *map(str, options)]).exit_code == 0
    doc = spacy_depcomp.load(tmp_path)(
        "She reads old books. The dog sleeps in the sun."
    )
    assert [sentence.root.text for sentence in doc.sents] == ["reads", "sleeps"]
    assert (doc[3].pos_, doc[3].dep_) == ("NOUN", "obj")
    traced = runner.invoke(app, ["trace", data, "--model", str(tmp_path)])
    assert "obj(reads-2, books-4)" in traced.stdout
