from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import spacy_depcomp
from spacy_depcomp.decoders.registry import get_decoder
from spacy_depcomp.trees.validate import tree_fault

SHARED = Path(__file__).resolve().parents[2] / "shared"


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
