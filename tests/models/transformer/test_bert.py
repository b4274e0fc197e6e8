"""Our own BERT and RoBERTa, against those of transformers."""

import os
import subprocess
import sys

import numpy as np
import pytest

from spacy_depcomp import kernels
from spacy_depcomp.models.transformer.checkpoint import SAMPLE
from spacy_depcomp.models.transformer.encoder import open_checkpoint

REAL = [
    "FacebookAI/roberta-base",
    "google-bert/bert-base-chinese",
    "google-bert/bert-base-multilingual-cased",
]


def in_torch(checkpoint):
    from spacy_depcomp.models.transformer.torch_checkpoint import TorchCheckpoint

    assert not isinstance(checkpoint, TorchCheckpoint)
    return TorchCheckpoint(checkpoint.folder, checkpoint.depth, False)


def error_of(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def layer_errors(ours, theirs):
    """For a batch of windows of unlike lengths, each of which torch runs alone."""
    windows = [ours.sample, ours.sample[:1], ours.sample[5:36]]
    alone = [theirs.states([window], len(window)) for window in windows]
    expected = [np.hstack(layer)[0] for layer in zip(*alone, strict=True)]
    found, _ = ours.states(windows)
    return [error_of(*pair) for pair in zip(found, expected, strict=True)]


@pytest.fixture(params=["bert", "roberta"])
def folder(request, write_encoder):
    return str(write_encoder(request.param, intermediate_size=50, pad_token_id=4))


@pytest.mark.parametrize("kernel", kernels.AVAILABLE)
@pytest.mark.parametrize(("int8", "limit"), [(False, 1e-5), (True, 0.05)])
def test_each_layer_agrees(folder, monkeypatch, kernel, int8, limit):
    monkeypatch.setenv("DEPCOMP_KERNEL", kernel)
    ours = open_checkpoint(folder, 3, int8)
    theirs = in_torch(ours)
    assert ours.is_int8 == (int8 and kernel != "portable")
    assert max(layer_errors(ours, theirs)) < limit
    assert ours.checksum == theirs.checksum


@pytest.mark.parametrize("name", REAL)
def test_each_layer_of_a_real_encoder_agrees(transformer_extra, name):
    ours = open_checkpoint(name, 12, False)
    theirs = in_torch(ours)
    assert max(layer_errors(ours, theirs)) < 1e-4
    assert ours.checksum == theirs.checksum


@pytest.mark.parametrize("name", REAL)
def test_a_real_tokenizer_agrees(transformer_extra, monkeypatch, name):
    from spacy_depcomp.models.transformer import tokenizer
    from spacy_depcomp.models.transformer.folder import EncoderFolder

    ours = tokenizer.open_tokenizer(EncoderFolder(name))
    monkeypatch.setattr(tokenizer, "_read_directly", lambda folder: None)
    theirs = tokenizer.open_tokenizer(EncoderFolder(name))
    text = f" {SAMPLE} [SEP] </s> <mask> 😍 İﬁ \x00 e\u0301 {'x' * 150}"
    found, expected = ours.encode(text), theirs.encode(text)
    assert (found.ids, found.offsets) == (expected.ids, expected.offsets)
    assert tokenizer.tokenizer_checksum(ours) == tokenizer.tokenizer_checksum(theirs)


@pytest.mark.parametrize(("int8", "limit"), [(False, 1e-5), (True, 0.05)])
def test_folded_adapters_agree_with_those_that_learn(folder, int8, limit):
    lower = open_checkpoint(folder, 1, int8)
    ours, theirs = lower.upper_layers(2), in_torch(lower).upper_layers(2)
    assert (ours.shapes, ours.checksum) == (theirs.shapes, theirs.checksum)
    rng = np.random.default_rng(0)
    shapes = [x for n_in, n_out in ours.shapes for x in ((n_in, 2), (2, n_out))]
    factors = [0.3 * rng.standard_normal(shape, "f") for shape in shapes]
    windows = lower.run([lower.sample[:9], lower.sample[9:20]], [[1]])
    found, expected = (x.with_factors(factors)(windows) for x in (ours, theirs))
    unadapted = ours.with_factors([0 * x for x in factors])(windows)
    assert error_of(np.vstack(found), np.vstack(expected)) < limit
    assert error_of(np.vstack(unadapted), np.vstack(expected)) > 0.2


@pytest.mark.parametrize("settings", [{"hidden_act": "relu"}, {"is_decoder": True}])
def test_a_bert_that_differs_runs_in_torch(write_encoder, settings):
    folder = write_encoder("bert", intermediate_size=8, **settings)
    assert type(open_checkpoint(str(folder), 1, True)).__name__ == "TorchCheckpoint"


@pytest.mark.parametrize(
    ("name", "text", "root"),
    [
        ("zh_trf", "邻居养了一只狗。", "养"),
        ("en_trf", "The critics cheered.", "cheered"),
    ],
)
def test_the_bundled_pipelines_need_no_torch(encoder_extra, name, text, root):
    code = (
        "import sys; sys.modules['torch'] = sys.modules['transformers'] = None\n"
        "import spacy_depcomp\n"
        f"print(spacy_depcomp.load({name!r})({text!a})[:].root)"
    )
    result = subprocess.run(
        [sys.executable, "-c", code],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONUTF8": "1"},
    )
    assert result.stdout.split() == [root], result.stderr
