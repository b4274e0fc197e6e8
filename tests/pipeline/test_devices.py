"""Our models after `spacy.prefer_gpu()`, with a stand-in for the GPU."""

import numpy as np
import pytest
import spacy
from thinc.api import Adam, Model, NumpyOps, get_current_ops, set_current_ops

import spacy_depcomp
from spacy_depcomp.pipeline.storage import round_weights
from spacy_depcomp.training.configs import choose_config
from spacy_depcomp.training.corpus import treebank_reader

TEXT = "She reads old books."


class Remote:
    """Like cupy's arrays, it refuses to become numpy's unasked."""

    def __init__(self, array):
        self.array, self.shape, self.dtype = array, array.shape, array.dtype

    def __array__(self, *args, **kwargs):
        raise TypeError("Implicit conversion to a NumPy array is not allowed.")

    def copy(self):
        return Remote(self.array.copy())


class RemoteOps(NumpyOps):
    def __init__(self):
        super().__init__(device_type="gpu")

    def asarray(self, data, dtype=None):
        return data if isinstance(data, Remote) else Remote(np.asarray(data, dtype))

    def alloc(self, shape, *, dtype="float32", zeros=True):
        return Remote(np.zeros(shape, dtype))

    def to_numpy(self, data, *, byte_order=None):
        return data.array if isinstance(data, Remote) else data


@spacy.registry.architectures("tests.RemoteEmbed.v1")
def RemoteEmbed():
    def init(model, X=None, Y=None):
        table = np.random.normal(size=(97, 8)).astype("f")
        model.set_param("E", model.ops.asarray(table))

    def forward(model, docs, is_train):
        def backprop(gradients):
            assert [d.array.shape for d in gradients] == [(len(x), 8) for x in docs]
            model.attrs["n_updates"] += 1

        table = model.get_param("E").array
        return [Remote(table[doc.to_array("ORTH") % 97]) for doc in docs], backprop

    options = {"dims": {"nO": 8}, "params": {"E": None}, "attrs": {"n_updates": 0}}
    return Model("remote", forward, init=init, **options)


@pytest.fixture
def gpu():
    before = get_current_ops()
    set_current_ops(RemoteOps())
    yield
    set_current_ops(before)


def assert_works(nlp, examples, arcs, assert_trees):
    nlp.initialize(lambda: examples)
    nlp.update(examples, sgd=Adam(0.01))
    parser = nlp.get_pipe("depcomp")
    parser.add_label("new")
    round_weights(parser.model)
    assert_trees(doc := nlp(TEXT))
    blank = spacy.util.load_model_from_config(nlp.config)
    for copy in (blank, nlp):
        assert arcs(copy.from_bytes(nlp.to_bytes())(TEXT)) == arcs(doc)


def test_a_bundled_pipeline(en, arcs, gpu):
    assert arcs(spacy_depcomp.load("en")(TEXT)) == arcs(en(TEXT))


def test_the_network(gpu, untrained, arcs, assert_trees):
    assert_works(*untrained(hierarchical=True), arcs, assert_trees)


def test_a_foreign_tok2vec_stays_on_the_gpu(gpu, untrained, arcs, assert_trees):
    nlp, examples = untrained({"tok2vec": {"@architectures": "tests.RemoteEmbed.v1"}})
    assert_works(nlp, examples, arcs, assert_trees)
    tok2vec = nlp.get_pipe("depcomp").model.get_ref("tok2vec")
    assert isinstance(tok2vec.get_param("E"), Remote) and tok2vec.attrs["n_updates"]


def test_our_embedding_as_a_shared_component(gpu, tiny_treebank, arcs, assert_trees):
    nlp = spacy.blank("en")
    embed = {"@architectures": "depcomp.WordEmbed.v1", "width": 16}
    listener = {"@architectures": "spacy.Tok2VecListener.v1", "width": 16}
    nlp.add_pipe("tok2vec", config={"model": embed})
    nlp.add_pipe("depcomp", config={"model": {"tok2vec": listener, "width": 16}})
    assert_works(nlp, list(treebank_reader(tiny_treebank)(nlp)), arcs, assert_trees)


@pytest.mark.parametrize("preset", ["generative", "chen_manning", "mira"])
def test_classic_models(gpu, preset, tiny_treebank, arcs):
    config = dict(choose_config("xx", preset).interpolate()["components"]["depcomp"])
    del config["factory"]
    nlp, other = spacy.blank("xx"), spacy.blank("xx")
    parser, copy = (x.add_pipe("depcomp", config=config) for x in (nlp, other))
    examples = list(treebank_reader(tiny_treebank)(nlp))
    nlp.initialize(lambda: examples)
    nlp.update(examples, sgd=Adam(0.01))
    copy.from_bytes(parser.to_bytes())
    doc = examples[0].reference
    assert arcs(copy(doc.copy())) == arcs(parser(doc.copy()))


def test_a_transformer_and_its_segmenter(
    tiny_encoder, gpu, tiny_treebank, arcs, assert_trees
):
    encoder = {"encoder": str(tiny_encoder), "layers": [[1], [2]]}
    tokenizer = {"@tokenizers": "depcomp.TransformerSegmenter.v1", **encoder}
    nlp = spacy.blank("zh", config={"nlp": {"tokenizer": tokenizer}})
    embed = {"@architectures": "depcomp.WordEmbed.v1", "width": 16}
    tok2vec = {"@architectures": "depcomp.Transformer.v1", "embed": embed, **encoder}
    model = {"@architectures": "depcomp.Network.v2", "tok2vec": tok2vec, "width": 16}
    nlp.add_pipe("depcomp", config={"model": model})
    assert_works(nlp, list(treebank_reader(tiny_treebank)(nlp)), arcs, assert_trees)
