"""Adapters in the second layer of a tiny random encoder."""

import pickle
import shutil

import numpy as np
import pytest
import spacy
from thinc.api import fix_random_seed

import spacy_depcomp
from spacy_depcomp.models.transformer.adapters import Adapters
from spacy_depcomp.models.transformer.encoder import get_encoder
from spacy_depcomp.training.corpus import treebank_reader

TEXT = "a cat sat"
LONG_TEXT = " ".join(map(str, range(100)))  # several windows


def adapters_on(encoder, spread=0.0):
    fix_random_seed(0)
    model = Adapters(encoder, 1, 2)
    model.initialize()
    rng = np.random.default_rng(0)
    for name in model.param_names:
        model.get_param(name)[:] += spread * rng.normal(
            size=model.get_param(name).shape
        )
    return model


def features(model, encoder, *texts):
    """Of the last text."""
    adapted = model.predict(encoder.encode(list(texts), None).only(list(texts)))
    pieces, first = adapted.pieces[texts[-1]]
    return np.array(adapted.features[first : first + len(pieces.ids)], dtype=np.float32)


@pytest.fixture(scope="module", params=[False, True], ids=["floats", "int8"])
def encoder(tiny_encoder, request):
    return get_encoder(str(tiny_encoder), [[1]], request.param)


@pytest.fixture(scope="module")
def trained(tiny_encoder, tiny_treebank, fit):
    fix_random_seed(0)
    tok2vec = {
        "@architectures": "depcomp.Transformer.v1",
        "encoder": str(tiny_encoder),
        "layers": [[1]],
        "adapted_layers": 1,
        "width": 16,
        "embed": {"@architectures": "depcomp.WordEmbed.v1", "width": 8},
    }
    nlp = spacy.blank("en")
    model = {"@architectures": "depcomp.Network.v2", "width": 16, "tok2vec": tok2vec}
    nlp.add_pipe("depcomp", config={"model": model})
    examples = list(treebank_reader(tiny_treebank, 2)(nlp))
    nlp.initialize(lambda: examples)
    return fit(nlp, examples, 5)


def test_untrained_adapters_give_the_pretrained_layer(encoder, tiny_encoder):
    whole = get_encoder(str(tiny_encoder), [[2]], False).encode([TEXT], None)
    found = features(adapters_on(encoder), encoder, TEXT)
    assert np.abs(found - whole.features[: len(found)]).max() < 0.1


def test_other_texts_change_nothing(encoder):
    model = adapters_on(encoder, spread=0.3)
    alone = features(model, encoder, TEXT)
    beside = features(model, encoder, LONG_TEXT, "a dog ran", TEXT)
    assert np.allclose(alone, beside, atol=0 if encoder.checkpoint.is_int8 else 0.01)


def test_the_gradient_is_the_slope_of_the_loss(encoder, monkeypatch):
    monkeypatch.setattr(encoder.upper_layers(1).trainable, "_dropouts", [])
    model, frozen = adapters_on(encoder, 0.3), encoder.encode([LONG_TEXT], None)
    adapted, backprop = model(frozen, is_train=True)
    weights = np.random.default_rng(1).normal(size=adapted.features.shape)
    backprop(weights.astype(np.float32))
    gradients = {name: model.get_grad(name) for name in model.param_names}
    norm = np.sqrt(sum((gradient**2).sum() for gradient in gradients.values()))

    def loss_after(step):
        for name, gradient in gradients.items():
            model.set_param(name, model.get_param(name) + step * gradient / norm)
        return (model.predict(frozen).features * weights).sum()

    assert (loss_after(0.1) - loss_after(-0.2)) / 0.2 == pytest.approx(norm, rel=0.05)


def test_they_learn_and_are_saved(trained, tmp_path):
    def confidence(nlp):
        return [token._.head_prob for token in nlp("We saw a dog.")]

    nodes = trained.get_pipe("depcomp").model.walk()
    [adapters] = [node for node in nodes if node.name == "adapters"]
    assert all(adapters.get_param(name).any() for name in adapters.param_names)
    trained.to_disk(tmp_path)
    for copy in (spacy_depcomp.load(tmp_path), pickle.loads(pickle.dumps(trained))):
        assert confidence(copy) == pytest.approx(confidence(trained), abs=0.01)


def test_other_weights_in_an_adapted_layer_are_refused(trained, tiny_encoder, tmp_path):
    from transformers import AutoModel

    other = shutil.copytree(tiny_encoder, tmp_path / "other")
    model = AutoModel.from_pretrained(tiny_encoder)
    model.encoder.layer[1].output.dense.weight.data[0, 0] += 1
    model.save_pretrained(other)
    trained.to_disk(tmp_path / "saved")
    with pytest.raises(ValueError, match="not those that this pipeline was trained"):
        spacy_depcomp.load(tmp_path / "saved", encoder=other)


@pytest.mark.parametrize(
    ("layers", "n_layers", "rank", "message"),
    [
        ([[0, 1]], 1, 2, "highest layer alone"),
        ([[1]], 2, 2, "has 2 layers"),
        ([[1]], -1, 2, "cannot be negative"),
        ([[1]], 1, 0, "rank must be over 0"),
    ],
)
def test_bad_settings(tiny_encoder, layers, n_layers, rank, message):
    with pytest.raises(ValueError, match=message):
        Adapters(get_encoder(str(tiny_encoder), layers, False), n_layers, rank)
