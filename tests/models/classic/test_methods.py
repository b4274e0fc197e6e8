import pickle

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_depcomp.decoders.transition import DECODERS

METHODS = {
    "maxent": ("SparseArcs", "mst", {"learner": "maxent", "templates": "xin"}),
    "perceptron": ("SparseArcs", "eisner", {"learner": "perceptron"}),
    "mira": ("SparseArcs", "mst", {}),
    "generative": ("Generative", "eisner2", {}),
    **{
        name: ("SparseTransitions", name, {"system": name, "learner": "hinge"})
        for name in DECODERS
    },
    "action_perceptron": ("SparseTransitions", "arc_eager", {}),
    "chen_manning": ("FeedForward", "arc_standard", {"width": 32}),
    "explorer": ("FeedForward", "arc_eager", {"width": 32, "system": "arc_eager"}),
    "weiss": (
        "FeedForward",
        "arc_standard",
        {
            "width": 32,
            "depth": 2,
            "activation": "relu",
            "dropout": 0.1,
            "perceptron_after": 36,
            "beam_width": 8,
        },
    ),
    "zhang_zhang": ("FeedForward", "arc_standard", {"width": 8, "templates": "stack"}),
    **{
        kind: ("FeedForward", "arc_standard", {"width": 32, "vector_features": kind})
        for kind in ("clustered", "binarised")
    },
}
CROSSING = 5  # the tiny treebank's sentence with a crossing arc
FAMILIES = ["maxent", "mira", "generative", "arc_eager", "clustered"]


@pytest.fixture
def method(build):
    def method(name):
        architecture, decoder, options = METHODS[name]
        return build(architecture, decoder, **options)

    return method


def tree(doc):
    return [(token.head.i, token.dep_.lower()) for token in doc]


def trees(nlp, docs):
    return [tree(doc) for doc in nlp.pipe(doc.copy() for doc in docs)]


@pytest.mark.parametrize("name", METHODS)
def test_fits_a_tiny_treebank_and_is_saved(method, fit, name):
    nlp = method(name)
    docs, gold = fit(nlp, 40)
    if nlp.get_pipe("depcomp").settings.decoder.projective:
        del docs[CROSSING], gold[CROSSING]
    assert trees(nlp, docs) == list(map(tree, gold))
    loaded = method(name).from_bytes(nlp.to_bytes())
    assert trees(loaded, docs) == list(map(tree, gold))


@pytest.mark.parametrize("name", FAMILIES)
def test_serves_the_whole_component(method, fit, assert_trees, name):
    nlp = method(name)
    docs, gold = fit(nlp, 3)
    parser = nlp.get_pipe("depcomp")
    assert trees(pickle.loads(pickle.dumps(nlp)), docs) == trees(nlp, docs)

    found = [tree(doc) for doc, _ in parser.nbest(docs[0], 4)]
    assert found[:1] == trees(nlp, docs[:1])
    assert len(set(map(tuple, found))) == 4
    forced = parser.parse(docs[0].copy(), root=3)
    assert forced[3].dep_ == "ROOT"
    assert_trees(forced)

    words = ["He", " ", "cooks", ".", '"', "She", "eats", "."]
    pos = ["PRON", "", "VERB", "PUNCT", "PUNCT", "PRON", "VERB", "PUNCT"]
    spaces = [True, False, False, False, True, True, False, False]
    doc, *blank = nlp.pipe([Doc(nlp.vocab, words, spaces, pos=pos), "", " "])
    assert [sentence.start for sentence in doc.sents] == [0, 5]
    assert [len(each) for each in blank] == [0, 1]
    assert_trees(doc)


@pytest.mark.parametrize("name", FAMILIES)
def test_only_finish_update_changes_weights(method, fit, name):
    nlp = method(name)
    docs, gold = fit(nlp, 1)
    parser, before = nlp.get_pipe("depcomp"), nlp.to_bytes(exclude=["vocab"])
    examples = [
        Example(doc, reference) for doc, reference in zip(docs, gold, strict=True)
    ]
    parser.update(examples)
    assert nlp.to_bytes(exclude=["vocab"]) == before
    parser.finish_update(None)
    assert (nlp.to_bytes(exclude=["vocab"]) == before) == (name == "generative")


@pytest.mark.parametrize("name", FAMILIES)
def test_learns_from_partial_trees(method, fit, name):
    nlp = method(name)
    docs, _ = fit(nlp, 1)
    for heads, deps in [
        ([None] * 5, [None] * 5),
        ([1, 1, None, None, 1], ["nsubj", "ROOT", None, None, "punct"]),
    ]:
        example = Example.from_dict(docs[0], {"heads": heads, "deps": deps})
        loss = nlp.update([example])["depcomp"]
        assert np.isfinite(loss) and (loss == 0 or any(heads))


def test_missing_tags_are_a_clear_error(method, fit):
    nlp = method("arc_eager")
    fit(nlp, 0)
    with pytest.raises(ValueError, match="'reads' has none.*sets token.pos"):
        nlp(Doc(nlp.vocab, words=["She", "reads"], pos=["PRON", ""]))
    gold = {"heads": [1, 1], "deps": ["nsubj", "ROOT"]}
    with pytest.raises(ValueError, match="training data has none.*UPOS"):
        nlp.initialize(lambda: [Example.from_dict(nlp.make_doc("She reads"), gold)])


@pytest.mark.parametrize(
    ("architecture", "decoder", "fitting"),
    [
        ("SparseArcs", "yamada", "eisner, eisner2, mst, up2down, down2up, greedy_mst"),
        ("Generative", "eisner", "eisner2"),
        ("SparseTransitions", "mst", "arc_eager"),
        ("FeedForward", "arc_eager", "arc_standard"),
    ],
)
def test_misfits_name_the_decoders_that_fit(build, architecture, decoder, fitting):
    with pytest.raises(ValueError, match=f"works with: {fitting}"):
        build(architecture, decoder)


@pytest.mark.parametrize(
    ("architecture", "options", "message"),
    [
        ("SparseArcs", {"learner": "svm"}, "maxent, perceptron, mira"),
        ("SparseArcs", {"templates": "mine"}, "Unknown templates"),
        ("SparseTransitions", {"templates": ["s0.colour"]}, "Cannot read 's0.colour'"),
        ("SparseTransitions", {"system": "eisner"}, "Unknown system"),
        ("FeedForward", {"depth": 3}, "Unknown depth"),
        ("Generative", {"split_tags": -1}, "split_tags"),
    ],
)
def test_bad_options_are_refused(build, architecture, options, message):
    with pytest.raises(ValueError, match=message):
        build(architecture, "eisner", **options)


def test_embeddings_and_clusters_come_from_the_pipelines_vectors(method, fit):
    nlp = method("clustered")
    for word, vector in {"the": [9, 0], "unseen": [9, 0], "she": [0, 9]}.items():
        nlp.vocab.set_vector(word, np.array(vector, dtype="f"))
    fit(nlp, 0)
    model = nlp.get_pipe("depcomp").model
    keys = model.attrs["coded_words"].tolist()
    the, unseen, she = (
        model.attrs["codes"][keys.index(spacy.strings.get_string_id(word))].tolist()
        for word in ("the", "unseen", "she")
    )
    assert the == unseen != she
    assert (np.abs(model.network.words.array).max(axis=1) > 0.01).sum() == 2
