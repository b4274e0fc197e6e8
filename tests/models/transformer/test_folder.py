"""Faults in an encoder's files, and changes to them. None of this needs torch."""

import json

import numpy as np
import pytest

from spacy_depcomp.models.transformer.encoder import Encoder
from spacy_depcomp.models.transformer.handle import EncoderHandle

POINTER = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n"
MATRIX = "encoder.layer.1.output.dense.weight"


@pytest.fixture
def folder(write_bert, tmp_path):
    return write_bert(tmp_path / "bert")


def opened(folder):
    return Encoder(str(folder), ((2,),), True)


def update_config(folder, **settings):
    file = folder / "config.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | settings))


def update_weights(folder, change):
    from safetensors.numpy import load_file, save_file

    file = folder / "model.safetensors"
    save_file(change(load_file(file)), file)


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("model.safetensors", POINTER, "model.safetensors is a Git LFS pointer"),
        ("model.safetensors", "", "cut off or damaged"),
        ("model.safetensors", None, "neither model.safetensors nor"),
        ("tokenizer.json", POINTER, "tokenizer.json is a Git LFS pointer"),
        ("tokenizer.json", '{"version"', "tokenizer is damaged"),
        ("tokenizer_config.json", None, "has capitals, but no tokenizer_config.json"),
        ("vocab.txt", None, "tokenizer's files are missing"),
        ("vocab.txt", "a\nb\n", r"must have \[UNK\]"),
        ("config.json", "[1]", "config.json is damaged"),
        ("config.json", None, "no config.json"),
    ],
)
def test_a_faulty_file_is_named(folder, file, content, message):
    if content is None:
        (folder / file).unlink()
    else:
        (folder / file).write_text(content)
    with pytest.raises(OSError, match=f"holds no usable encoder: .*{message}"):
        opened(folder)


def test_a_cut_off_file_is_named(folder):
    file = folder / "model.safetensors"
    file.write_bytes(file.read_bytes()[:-1])
    with pytest.raises(OSError, match="cut off or damaged"):
        opened(folder)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"auto_map": {"AutoModel": "code.Model"}}, "code of its own"),
        ({"intermediate_size": 25}, r"is \(24, 16\), but config.json implies"),
        ({"max_position_embeddings": 8}, "reads only 8 pieces"),
        ({"vocab_size": 9}, "more pieces than its weights"),
    ],
)
def test_a_faulty_config_is_named(folder, settings, message):
    update_config(folder, **settings)
    with pytest.raises(OSError, match=message):
        opened(folder)


def test_missing_weights_are_refused(folder):
    update_weights(folder, lambda old: {k: x for k, x in old.items() if k != MATRIX})
    with pytest.raises(OSError, match=f"weights lack {MATRIX}"):
        opened(folder)


def test_older_names_and_reading_in_parts_change_nothing(folder, monkeypatch):
    def renamed(key):
        key = key.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta")
        return f"bert.{key}"

    before = opened(folder)
    update_weights(folder, lambda old: {renamed(key): x for key, x in old.items()})
    monkeypatch.setattr("spacy_depcomp.models.transformer.folder.NUMBERS_AT_ONCE", 100)
    after = opened(folder)
    assert EncoderHandle(after).checksums == EncoderHandle(before).checksums
    assert np.array_equal(*(x.encode(["a cat"]).features for x in (before, after)))


def test_a_saved_tokenizer_keeps_its_case_without_its_settings(folder):
    before = opened(folder)
    before.checkpoint.tokenizer.save(str(folder / "tokenizer.json"))
    (folder / "tokenizer_config.json").unlink()
    after = opened(folder)
    assert after.checkpoint.tokenizer.encode("Ab").tokens[1:-1] == ["A", "##b"]
    assert after.tokenizer_checksum == before.tokenizer_checksum


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [("tokenizer_config.json", b"false", b"true"), ("vocab.txt", b"##Q", b"##Qu")],
)
def test_another_tokenizer_is_refused(folder, file, old, new):
    saved = EncoderHandle(opened(folder)).checksums
    (folder / file).write_bytes((folder / file).read_bytes().replace(old, new))
    other = EncoderHandle(opened(folder))
    other.require_checksums(saved[:1])  # as an older pipeline has them
    with pytest.raises(ValueError, match="The tokenizer of .* is not the one"):
        other.require_checksums(saved)


def test_another_kind_of_encoder_names_the_extra_that_it_needs(folder, monkeypatch):
    update_config(folder, model_type="electra")
    target = "spacy_depcomp.models.transformer.extras.find_spec"
    monkeypatch.setattr(target, lambda name: name != "torch")
    with pytest.raises(ModuleNotFoundError, match=r"needs torch.*\[transformer\]"):
        opened(folder)
