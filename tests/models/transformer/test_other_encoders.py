"""Encoders that run in torch, and those that are refused."""

import json
import subprocess
import sys

import numpy as np
import pytest

from spacy_depcomp.models.transformer.adapters import Adapters
from spacy_depcomp.models.transformer.encoder import Encoder

TEXT = "a cat sat on the mat."
SETTINGS = {
    "albert": {"intermediate_size": 8, "embedding_size": 8},
    "deberta-v2": {"intermediate_size": 8},
    "distilbert": {"hidden_dim": 8},
    "electra": {"intermediate_size": 8, "embedding_size": 8},
    "longformer": {"intermediate_size": 8, "attention_window": [8, 8, 8]},
    "megatron-bert": {"intermediate_size": 8},
    "modernbert": {"intermediate_size": 8},
    "roberta-prelayernorm": {"intermediate_size": 8},
    "xlm-roberta": {"intermediate_size": 8},
    "xlnet": {"d_inner": 8, "d_head": 12, "d_model": 24, "n_head": 2},
}


def encoder_of(write_encoder, model_type, layer=1, int8=False):
    folder = write_encoder(model_type, **SETTINGS[model_type])
    return Encoder(str(folder), ((layer,),), int8)


@pytest.mark.parametrize("model_type", SETTINGS)
def test_a_frozen_encoder_reads_a_long_text(write_encoder, model_type):
    encoder = encoder_of(write_encoder, model_type, layer=2, int8=True)
    assert encoder.checkpoint.window == 256
    features = encoder.encode([TEXT * 20]).features_of(TEXT * 20)
    assert features.shape == (320, 24) and np.abs(features).max(axis=1).all()


@pytest.mark.parametrize(
    "model_type", ["distilbert", "electra", "xlm-roberta", "xlnet"]
)
def test_untrained_adapters_give_the_real_layer(write_encoder, model_type):
    lower = encoder_of(write_encoder, model_type)
    expected = Encoder(lower.name, ((2,),), False).encode([TEXT]).features
    adapters = Adapters(lower, 1, 2).initialize()
    adapted, backprop = adapters.begin_update(lower.encode([TEXT]))
    backprop(adapted.features.astype("f"))
    assert adapters.get_grad("B0").any()
    found = adapters.predict(lower.encode([TEXT])).features
    assert np.abs(found - expected).mean() < 0.05 * expected.std()


@pytest.mark.parametrize(
    "model_type",
    ["albert", "megatron-bert", "modernbert", "roberta-prelayernorm"],
)
def test_adapters_refuse_an_encoder_that_differs(write_encoder, model_type):
    with pytest.raises(ValueError, match="cannot take adapters.*adapted_layers to 0"):
        Adapters(encoder_of(write_encoder, model_type), 1, 2).initialize()


def test_an_encoder_with_a_decoder_is_refused(write_encoder):
    sizes = {"encoder_ffn_dim": 8, "decoder_ffn_dim": 8, "decoder_attention_heads": 2}
    folder = write_encoder("bart", decoder_layers=1, **sizes)
    with pytest.raises(OSError, match="bart has a decoder"):
        Encoder(str(folder), ((1,),), True)


def test_a_tokenizer_in_python_is_refused(write_encoder):
    folder = write_encoder("distilbert", hidden_dim=8)
    settings = {"tokenizer_class": "BertJapaneseTokenizer"}
    (folder / "tokenizer_config.json").write_text(json.dumps(settings))
    with pytest.raises(OSError, match="BertJapaneseTokenizer is written in Python"):
        Encoder(str(folder), ((1,),), True)


@pytest.mark.parametrize("fault", ["missing", "cut off"])
def test_faulty_weights_are_refused(write_encoder, fault):
    from safetensors.numpy import load_file, save_file

    folder = write_encoder("distilbert", hidden_dim=8)
    file, message = folder / "model.safetensors", "weights cannot be read"
    if fault == "missing":
        tensors, name = load_file(file), "transformer.layer.0.ffn.lin1.bias"
        del tensors[name]
        save_file(tensors, file, {"format": "pt"})
        message = f"weights lack {name}"
    else:
        file.write_bytes(file.read_bytes()[:-100])
    with pytest.raises(OSError, match=message):
        Encoder(str(folder), ((1,),), True)


def test_a_cased_vocabulary_is_never_lowered_silently(write_encoder):
    folder = write_encoder("distilbert", hidden_dim=8)
    (folder / "tokenizer_config.json").unlink()
    with pytest.raises(OSError, match="has capitals, but no tokenizer_config.json"):
        Encoder(str(folder), ((1,),), True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_fork_encodes_after_torch_has_used_two_threads(write_encoder):
    folder = write_encoder("distilbert", hidden_dim=512)
    code = f"""
import os, signal, torch
from spacy_depcomp.models.transformer.encoder import Encoder
torch.set_num_threads(2)
encoder = Encoder({str(folder)!r}, ((2,),), False)
encoder.encode(["a cat sat " * 200])
if not os.fork():
    signal.alarm(30)
    print(len(encoder.encode(["a dog ran " * 200]).features), flush=True)
    os._exit(0)
os.wait()
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert result.stdout.split() == [b"1401"], result.stderr
