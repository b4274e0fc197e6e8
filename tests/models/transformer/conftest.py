import json
import string

import numpy as np
import pytest

PIECES = [
    "[PAD]",
    "[UNK]",
    "[CLS]",
    "[SEP]",
    "[MASK]",
    *string.ascii_letters,
    *".,我你",
]
PIECES += [f"##{letter}" for letter in string.ascii_letters]


@pytest.fixture(scope="session")
def encoder_extra():
    for name in ("tokenizers", "safetensors", "huggingface_hub"):
        pytest.importorskip(name, reason="needs the encoder extra")


def write_vocabulary(folder):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "vocab.txt").write_text("\n".join(PIECES) + "\n", encoding="utf-8")
    settings = {"do_lower_case": False, "tokenizer_class": "BertTokenizer"}
    (folder / "tokenizer_config.json").write_text(json.dumps(settings))


@pytest.fixture(scope="session")
def write_bert(encoder_extra):
    """A function that writes a random BERT of two layers without using torch."""
    from safetensors.numpy import save_file

    def write(folder, seed=0):
        write_vocabulary(folder)
        shapes = {
            "embeddings.word_embeddings": (len(PIECES), 16),
            "embeddings.position_embeddings": (64, 16),
            "embeddings.token_type_embeddings": (2, 16),
            "embeddings.LayerNorm": (16,),
        }
        for prefix in ("encoder.layer.0", "encoder.layer.1"):
            for name in ("self.query", "self.key", "self.value", "output.dense"):
                shapes[f"{prefix}.attention.{name}"] = (16, 16)
            shapes[f"{prefix}.attention.output.LayerNorm"] = (16,)
            shapes[f"{prefix}.intermediate.dense"] = (24, 16)
            shapes[f"{prefix}.output.dense"] = (16, 24)
            shapes[f"{prefix}.output.LayerNorm"] = (16,)
        rng, tensors = np.random.default_rng(seed), {}
        for name, shape in shapes.items():
            tensors[f"{name}.weight"] = 0.3 * rng.standard_normal(shape, "f")
            if not name.endswith("_embeddings"):
                tensors[f"{name}.bias"] = 0.1 * rng.standard_normal(shape[0], "f")
        save_file(tensors, folder / "model.safetensors", {"format": "pt"})
        config = {
            "model_type": "bert",
            "vocab_size": len(PIECES),
            "type_vocab_size": 2,
            "max_position_embeddings": 64,
            "hidden_size": 16,
            "intermediate_size": 24,
            "num_attention_heads": 2,
            "num_hidden_layers": 2,
        }
        (folder / "config.json").write_text(json.dumps(config))
        return folder

    return write


@pytest.fixture
def write_encoder(transformer_extra, tmp_path):
    """A function that has transformers write a random encoder of three layers."""
    torch, transformers = transformer_extra

    def write(model_type, **settings):
        write_vocabulary(folder := tmp_path / model_type)
        sizes = {"hidden_size": 24, "num_attention_heads": 2, "num_hidden_layers": 3}
        config = transformers.AutoConfig.for_model(
            model_type, vocab_size=len(PIECES), **{"pad_token_id": 0} | sizes | settings
        )
        torch.manual_seed(0)
        model = transformers.AutoModel.from_config(config)
        # Otherwise biases are 0 and gains 1, and attention is nearly uniform.
        for parameter in model.parameters():
            parameter.data += 0.2 * torch.randn_like(parameter)
        model.save_pretrained(folder)
        return folder

    return write
