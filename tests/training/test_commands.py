"""`depcomp train`, and spaCy's own commands on the configs."""

import json
import subprocess
import sys

import numpy as np
import pytest
import spacy
from spacy.cli._util import app as spacy_app
from spacy.tokens import DocBin
from typer.testing import CliRunner

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.kernels.factors import factorise
from spacy_depcomp.models.layers.weight_cache import layers_with_matrices, matrices_of
from spacy_depcomp.training.configs import FOLDER
from spacy_depcomp.training.corpus import treebank_reader

SMALL = ["components.depcomp.model.width=32", "training.dropout=0.0"]


def run(command, *arguments):
    return CliRunner().invoke(command, list(map(str, arguments)))


def train(treebank, output, *arguments):
    settings = [part for setting in SMALL for part in ("--set", setting)]
    return run(app, "train", treebank, treebank, "-o", output, *settings, *arguments)


@pytest.fixture(scope="module")
def pipeline(tiny_treebank, tmp_path_factory):
    output = tmp_path_factory.mktemp("pipeline")
    result = train(tiny_treebank, output, "--lang", "xx")
    assert result.exit_code == 0, result.output
    assert "DEP_LAS" in result.stderr
    return output


@pytest.fixture
def docbin(tiny_treebank, tmp_path):
    examples = treebank_reader(tiny_treebank)(spacy.blank("en"))
    DocBin(docs=[example.reference for example in examples]).to_disk(
        tmp_path / "a.spacy"
    )
    return tmp_path / "a.spacy"


def test_the_trained_pipeline_parses(pipeline):
    doc = spacy_depcomp.load(pipeline)("She reads old books.")
    assert [token.dep_ for token in doc] == ["nsubj", "ROOT", "amod", "obj", "punct"]
    assert "tiny" not in (pipeline / "config.cfg").read_text("utf-8")


def n_factored(folder):
    layers = layers_with_matrices(spacy.load(folder).get_pipe("depcomp").model)
    return sum(len(factorise(W)) > 1 for layer in layers for W in matrices_of(layer))


def test_a_pruned_pipeline_has_factors_and_parses(pipeline, tiny_treebank, tmp_path):
    result = train(tiny_treebank, tmp_path, "--lang", "xx", "--prune", 2)
    assert result.exit_code == 0, result.output
    assert n_factored(tmp_path) > n_factored(pipeline) + 3
    doc = spacy_depcomp.load(tmp_path)("She reads old books.")
    assert [token.dep_ for token in doc] == ["nsubj", "ROOT", "amod", "obj", "punct"]


def test_a_classic_method_cannot_be_pruned(tiny_treebank, tmp_path):
    options = ["--lang", "xx", "--preset", "mira", "--prune", 2]
    result = run(app, "train", tiny_treebank, tiny_treebank, "-o", tmp_path, *options)
    assert result.exit_code and "--prune needs the default network" in result.stderr


def test_spacy_evaluate_package_and_assemble(pipeline, docbin, tmp_path):
    scores = tmp_path / "scores.json"
    assert run(spacy_app, "evaluate", pipeline, docbin, "-o", scores).exit_code == 0
    assert json.loads(scores.read_bytes())["dep_las"] > 0.8

    assert (
        run(spacy_app, "package", pipeline, tmp_path, "--build", "none").exit_code == 0
    )
    [meta] = tmp_path.glob("xx_*/meta.json")
    assert "depcomp" in " ".join(json.loads(meta.read_bytes())["requirements"])

    config = spacy.blank("xx").config
    config["nlp"]["pipeline"] = ["depcomp"]
    config["components"]["depcomp"] = {"source": str(pipeline)}
    config.to_disk(tmp_path / "config.cfg")
    assert (
        run(spacy_app, "assemble", tmp_path / "config.cfg", tmp_path / "out").exit_code
        == 0
    )
    assert spacy.load(tmp_path / "out")("She reads old books.")[1].dep_ == "ROOT"


@pytest.mark.parametrize("name", ["default", "en", "zh", "vectors"])
def test_spacy_debug_config(name, docbin):
    paths = ["--paths.train", docbin, "--paths.dev", docbin]
    result = run(spacy_app, "debug", "config", FOLDER / f"{name}.cfg", *paths)
    assert result.exit_code == 0, result.output


def test_spacy_train_with_word_vectors(docbin, tmp_path):
    vectors = spacy.blank("xx")
    for i, word in enumerate(["dog", "cat", "reads"]):
        vectors.vocab.set_vector(word, np.eye(4, dtype="f")[i])
    vectors.to_disk(tmp_path / "vectors")
    options = {
        "paths.train": docbin,
        "paths.dev": docbin,
        "paths.vectors": tmp_path / "vectors",
        "training.max_epochs": 0,
        "training.dropout": 0.0,
        "training.optimizer.learn_rate.total_steps": 150,
        "training.eval_frequency": 150,
        "training.optimizer.learn_rate.warmup_steps": 5,
    }
    flags = [f"--{key}={value}" for key, value in options.items()]
    command = [sys.executable, "-m", "spacy", "train", FOLDER / "vectors.cfg", *flags]
    subprocess.run([*command, "-o", tmp_path / "out"], check=True, capture_output=True)
    nlp = spacy_depcomp.load(tmp_path / "out")
    assert nlp.meta["performance"]["dep_uas"] > 0.7
    assert nlp("She reads old books.")[1].dep_ == "ROOT"


@pytest.mark.parametrize(
    ("content", "arguments", "cause"),
    [
        ("", ["--lang", "xx"], "no sentences"),
        ("1\ta\t_\t_\t_\t_\t_\t_\t_\t_\n", ["--lang", "xx"], "no labelled arcs"),
        ("1\ta\t_\t_\t_\t_\t5\tdep\t_\t_\n", ["--lang", "xx"], "bad.conllu:1"),
        ("", [], "--lang"),
        ("", ["--lang", "klingon"], "no language 'klingon'"),
        ("", ["--lang", "xx", "--preset", "magic"], "Unknown preset 'magic'"),
        ("", ["--lang", "xx", "--set", "seed"], "section.key=value"),
    ],
)
def test_bad_input(tmp_path, content, arguments, cause):
    (tmp_path / "bad.conllu").write_text(content)
    result = train(tmp_path / "bad.conllu", tmp_path / "out", *arguments)
    assert result.exit_code == 1 and cause in result.stderr
