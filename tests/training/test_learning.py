import pickle

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

import spacy_depcomp
from spacy_depcomp.inference.gold import read_gold

CNN = {
    "@architectures": "spacy.HashEmbedCNN.v2",
    "width": 24,
    "depth": 1,
    "embed_size": 200,
    "window_size": 1,
    "maxout_pieces": 2,
    "subword_features": True,
    "pretrained_vectors": None,
}


@pytest.mark.parametrize("hierarchical", [False, True])
@pytest.mark.parametrize("decoder", ["eisner", "mst", "arc_eager", "arc_standard"])
def test_one_model_serves_every_decoder(
    trained, parser_of, arcs, decoder, hierarchical
):
    nlp, examples = trained
    parser = parser_of(nlp, decoder, hierarchical=hierarchical)
    for example in examples:
        doc = parser(example.predicted.copy())
        assert [t.pos_ for t in doc] == [t.pos_ for t in example.reference]
        if decoder == "mst" or "about" not in doc.text:  # That one has crossing arcs.
            assert arcs(doc) == arcs(example.reference)


def test_scores_and_rare_labels(trained):
    nlp, examples = trained
    scores = nlp.evaluate([example.copy() for example in examples])
    assert scores["dep_uas"] == scores["dep_las"] == scores["sents_f"] == 1
    assert scores["dep_las_per_type"]["vocative"]["f"] == 1


def test_untrained_says_what_to_do(untrained):
    nlp, examples = untrained()
    for use in (lambda: nlp("Hello"), lambda: nlp.update(examples)):
        with pytest.raises(ValueError, match=r"spacy_depcomp\.load.*depcomp train"):
            use()


def test_data_with_no_arcs(untrained):
    nlp, _ = untrained()
    examples = [Example.from_dict(nlp.make_doc("a b"), {"pos": ["DET", "NOUN"]})] * 2
    with pytest.raises(ValueError, match="no labelled arcs"):
        nlp.initialize(lambda: examples)


def test_labels_alone_will_initialize(untrained, assert_trees):
    nlp, _ = untrained()
    parser = nlp.get_pipe("depcomp")
    assert [parser.add_label("nsubj"), parser.add_label("nsubj")] == [1, 0]
    nlp.initialize()
    assert parser.labels == ("ROOT", "nsubj")
    assert_trees(nlp("Dogs bark loudly"))


def test_misaligned_words_have_no_gold_head(en):
    reference = Doc(
        en.vocab,
        words=["We", "like", "ice", "cream", "cones", "Go"],
        heads=[1, 1, 3, 4, 1, 5],
        deps=["nsubj", "root", "compound", "compound", "obj", "root"],
    )
    predicted = Doc(en.vocab, words=["We", " ", "like", "icecream", "cones", "G", "o"])
    gold = read_gold([Example(predicted, reference)], ["ROOT", "nsubj", "obj"], None)
    assert gold.lengths.tolist() == [4, 2]
    assert gold.heads.tolist() == [2, 0, -1, 2, -1, -1]
    assert gold.labels.tolist() == [1, 0, -1, 2, -1, -1]


def test_a_partial_tree_stays_one_sentence(en):
    annotation = {"heads": [None, None, 3, 3], "deps": [None, None, "nsubj", "ROOT"]}
    example = Example.from_dict(en.make_doc("The old dog barks"), annotation)
    gold = read_gold([example], ["ROOT", "nsubj"], None)
    assert gold.heads.tolist() == [-1, -1, 4, 0]
    assert gold.starts.tolist() == [-1] * 4


@pytest.mark.parametrize(
    ("heads", "deps", "expected"),
    [
        ("_ _ _ _", "_ _ _ obl", [[-1, -1, -1, -1]]),
        ("_ _ 3 _", "_ _ case new", [[-1, -1, 4, -1]]),
        ("1 1 _ 1", "nsubj ROOT case obl", [[2, 0, -1, 2]]),
        ("_ 1 3 _", "nsubj root case obl", [[-1, 0, 4, -1]]),
        ("_ _ _ _", "nsubj ROOT case obl", [[-1, 0, -1, -1]]),
        ("1 1 3 3", "nsubj HED nsubj HED", [[2, 0], [2, 0]]),
        ("1 1 _ 1", "nsubj HED obl obl", [[2, 0, -1, 2]]),
        ("0 _ 3 3", "ROOT obl nsubj ROOT", [[0, -1], [2, 0]]),
    ],
)
def test_a_label_with_no_head_is_no_root(heads, deps, expected):
    annotation = {
        "heads": [None if head == "_" else int(head) for head in heads.split()],
        "deps": [None if dep == "_" else dep for dep in deps.split()],
    }
    doc = spacy.blank("xx")("We flew to Oslo")
    gold = read_gold([Example.from_dict(doc, annotation)], ["ROOT", "obl"], None)
    assert gold.lengths.tolist() == list(map(len, expected))
    assert gold.heads.tolist() == sum(expected, [])
    assert ((gold.labels == 0) == (gold.heads == 0)).all()


@pytest.mark.parametrize("text", ["Dogs bark, cats sleep", " ", ""])
def test_no_annotation_gives_no_gradient(trained, text):
    nlp, _ = trained
    parser = nlp.get_pipe("depcomp")
    assert parser.update([Example.from_dict(nlp.make_doc(text), {})]) == {"depcomp": 0}
    for node in parser.model.walk():
        assert not any(node.get_grad(name).any() for name in node.grad_names)


def test_fine_tuning_with_a_new_label(arcs):
    nlp = spacy_depcomp.load("en")
    before = arcs(nlp("The cat chased a mouse."))
    examples = [
        Example.from_dict(
            nlp.make_doc(f"We flew to {city}"),
            {"heads": [None, None, None, 1], "deps": [None, None, None, "goal"]},
        )
        for city in ("Oslo", "Lima", "Rome")
    ]
    texts = ["My sister reads old books in the evening.", "A dog barked at them."]
    examples += [Example(nlp.make_doc(text), nlp(text)) for text in texts]
    optimizer = nlp.resume_training()
    for _ in range(30):
        nlp.update(examples, sgd=optimizer)
    assert nlp("They flew to Paris")[3].dep_ == "goal"
    assert arcs(nlp("The cat chased a mouse.")) == before


def test_a_label_that_first_comes_in_the_midst_of_training(untrained):
    nlp, examples = untrained()
    optimizer = nlp.initialize(lambda: examples[:1])
    nlp.update(examples[:1], sgd=optimizer)
    nlp.update(examples, sgd=optimizer)
    assert "vocative" in nlp.get_pipe("depcomp").labels


def test_a_frozen_component_is_unchanged(untrained, arcs):
    nlp, examples = untrained()
    nlp.initialize(lambda: examples)
    nlp.add_pipe("depcomp", name="frozen", source=spacy_depcomp.load("en"))
    before = nlp.get_pipe("frozen").to_bytes(exclude=["vocab"])
    nlp.update(examples, exclude=["frozen"], annotates=["frozen"])
    assert nlp.get_pipe("frozen").to_bytes(exclude=["vocab"]) == before


def test_another_tok2vec(untrained, fit):
    nlp, examples = untrained({"tok2vec": CNN}, decoder="mst")
    nlp.initialize(lambda: examples)
    assert fit(nlp, examples, 100).evaluate(examples)["dep_las"] == 1


def test_a_listener_and_its_replacement(untrained, fit, arcs, tmp_path):
    listener = {"@architectures": "spacy.Tok2VecListener.v1", "width": 24}
    nlp, examples = untrained({"tok2vec": listener, "depth": 1}, decoder="mst")
    encoder = nlp.add_pipe("tok2vec", first=True, config={"model": CNN})
    nlp.initialize(lambda: examples)
    before = encoder.predict([examples[0].predicted])[0]
    fit(nlp, examples, 100)
    assert not np.allclose(encoder.predict([examples[0].predicted])[0], before)
    reference = examples[0].reference
    assert arcs(nlp(reference.text)) == arcs(reference)
    loaded = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    for copy in (nlp, pickle.loads(pickle.dumps(loaded))):
        parser, first = copy.get_pipe("depcomp"), next(reference.sents)
        assert arcs(parser.parse(copy.make_doc(reference.text))) == arcs(reference)
        for sentence in (copy.make_doc(first.text), copy(first.text)[:]):
            assert arcs(parser.nbest(sentence, 2)[0][0]) == arcs(first)
    nlp.replace_listeners("tok2vec", "depcomp", ["model.tok2vec"])
    nlp.remove_pipe("tok2vec")
    nlp.to_disk(tmp_path)
    assert arcs(spacy.load(tmp_path)(reference.text)) == arcs(reference)
