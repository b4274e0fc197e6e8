import string
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import spacy
from thinc.api import Adam, fix_random_seed

import spacy_depcomp
from spacy_depcomp.decoders.registry import get_decoder
from spacy_depcomp.training.corpus import treebank_reader
from spacy_depcomp.trees.validate import tree_fault

SHARED = Path(__file__).resolve().parents[2] / "shared"
DECODERS = ["eisner", "mst", "arc_eager", "arc_standard"]
SMALL = {
    **dict.fromkeys(
        ["width", "arc_width", "label_width", "action_width", "link_width"], 24
    ),
    "tok2vec": {"width": 24, "word_dropout": 0.0, "feature_dropout": 0.0},
}
HANZI = (
    "的一是不了在人有我他她这中大来上们到说国和地也子时道出而要于就下得可你年生自会那后"
    "能对着事其里所去行过家十用发天如然作方成者多日都三小学老师书看喜欢打开窗户吧，。！？"
)


@pytest.fixture(scope="session")
def shared():
    """The folder of treebanks and peers, which is no part of the repository."""
    if not SHARED.is_dir():
        pytest.skip("needs the treebanks in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def zh():
    return spacy_depcomp.load("zh")


@pytest.fixture(scope="session")
def en():
    return spacy_depcomp.load("en")


@pytest.fixture(scope="session")
def tiny_treebank():
    return Path(__file__).parent / "data" / "tiny.conllu"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "transformer_extra" in item.fixturenames:
            item.add_marker("transformer")


@pytest.fixture(scope="session")
def transformer_extra():
    reason = "needs torch and transformers, from the transformer extra"
    return [
        pytest.importorskip(name, reason=reason) for name in ("torch", "transformers")
    ]


@pytest.fixture(scope="session")
def tiny_encoder(transformer_extra, tmp_path_factory):
    """The folder of a randomly initialised BERT with two layers."""
    torch, transformers = transformer_extra
    characters = string.ascii_letters + string.digits + string.punctuation
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *characters, *HANZI]
    pieces += [f"##{character}" for character in characters]
    folder = tmp_path_factory.mktemp("encoder")
    (folder / "vocab.txt").write_text("\n".join(pieces) + "\n", encoding="utf-8")
    (folder / "tokenizer_config.json").write_text('{"do_lower_case": false}')
    config = transformers.BertConfig(
        vocab_size=len(pieces),
        hidden_size=32,
        num_hidden_layers=2,
        num_attention_heads=2,
        intermediate_size=64,
        max_position_embeddings=64,
    )
    torch.manual_seed(0)
    transformers.BertModel(config).save_pretrained(folder)
    return folder


@pytest.fixture(scope="session")
def parser_of():
    """A pipeline's component with other settings, much sooner than by loading again."""

    def parser_of(nlp, decoder="eisner", **changes):
        parser = nlp.get_pipe("depcomp")
        settings = replace(parser.settings, decoder=get_decoder(decoder), **changes)
        changed = type(parser)(parser.vocab, parser.model, parser.name, settings)
        changed.cfg = parser.cfg
        return changed

    return parser_of


@pytest.fixture(scope="session")
def arcs():
    return lambda doc: [(token.head.i, token.dep_) for token in doc]


@pytest.fixture(scope="session")
def assert_trees():
    def assert_trees(doc):
        """Each sentence is one tree, with ROOT at its root and whitespace as leaves."""
        for sentence in doc.sents if len(doc) else ():
            heads = [
                0 if t.head == t else t.head.i - sentence.start + 1 for t in sentence
            ]
            assert tree_fault(np.array(heads)) is None
            for token in sentence:
                assert sentence.start <= token.head.i < sentence.end
                assert token.dep_ and (token.dep_ == "ROOT") == (token.head == token)
                assert not token.head.is_space or not sentence.text.strip()

    return assert_trees


@pytest.fixture(
    scope="session",
    params=[
        (decoder, mode) for decoder in DECODERS for mode in ("flat", "hierarchical")
    ],
    ids="-".join,
)
def mode(request):
    """Settings for every decoder of the bundled pipelines, flat and by clauses."""
    decoder, levels = request.param
    return {"decoder": decoder, "hierarchical": levels == "hierarchical"}


@pytest.fixture(scope="session")
def zh_parser(zh, parser_of, mode):
    return parser_of(zh, **mode)


@pytest.fixture(scope="session")
def en_parser(en, parser_of, mode):
    return parser_of(en, **mode)


@pytest.fixture(scope="session")
def untrained(tiny_treebank):
    """Makes a small pipeline, and the tiny treebank's examples for it."""

    def untrained(model=None, **config):
        fix_random_seed(0)
        nlp = spacy.blank("en")
        nlp.add_pipe("depcomp", config={"model": SMALL | (model or {}), **config})
        return nlp, list(treebank_reader(tiny_treebank, 2)(nlp))

    return untrained


@pytest.fixture(scope="session")
def fit():
    def fit(nlp, examples, steps=150):
        optimizer = Adam(0.01)
        for _ in range(steps):
            nlp.update(examples, sgd=optimizer)
        return nlp

    return fit


@pytest.fixture(scope="session")
def trained(untrained, fit):
    nlp, examples = untrained(hierarchical=True, decoder="mst")
    nlp.initialize(lambda: examples)
    return fit(nlp, examples), examples
