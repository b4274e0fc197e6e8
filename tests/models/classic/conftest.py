import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import to_doc


@pytest.fixture(autouse=True)
def small_tables(monkeypatch):
    for module in ("sparse_arcs", "transitions", "feed_forward"):
        monkeypatch.setattr(f"spacy_depcomp.models.classic.{module}.N_BUCKETS", 2**17)


@pytest.fixture
def build():
    def build(architecture, decoder, beam_width=1, **options):
        spacy.util.fix_random_seed(0)
        nlp = spacy.blank("xx")
        model = {"@architectures": f"depcomp.{architecture}.v1", **options}
        config = {"model": model, "decoder": decoder, "beam_width": beam_width}
        nlp.add_pipe("depcomp", config=config)
        return nlp

    return build


@pytest.fixture
def fit(tiny_treebank):
    def fit(nlp, epochs):
        """Train on the tiny treebank; its sentences as tagged Docs, and as gold."""
        sentences = list(read_treebank(tiny_treebank))
        references = [to_doc(nlp.vocab, [sentence]) for sentence in sentences]
        examples = [
            Example(Doc(nlp.vocab, words=sentence.forms), reference)
            for sentence, reference in zip(sentences, references, strict=True)
        ]
        optimizer = nlp.initialize(lambda: examples)
        for _ in range(epochs):
            nlp.update(examples, sgd=optimizer)
        docs = [Doc(nlp.vocab, words=s.forms, pos=s.upos) for s in sentences]
        return docs, references

    return fit
