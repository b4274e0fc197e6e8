import pytest
import spacy
from thinc.api import Adam, fix_random_seed

from spacy_depcomp.training.corpus import treebank_reader

SMALL = {
    **dict.fromkeys(
        ["width", "arc_width", "label_width", "action_width", "link_width"], 24
    ),
    "tok2vec": {"width": 24, "word_dropout": 0.0, "feature_dropout": 0.0},
}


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
