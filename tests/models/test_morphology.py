import pytest
import spacy
from spacy.matcher import Matcher
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import fix_random_seed

from spacy_depcomp.models.lemmatizer import Lemmatizer

LEMMAS = """cats NNS cat, dogs NNS dog, Birds NNS bird, cities NNS city,
ladies NNS lady, mice NNS mouse, was VBD be, walked VBD walk, jumped VBD jump,
Paris NNP Paris, Rome NNP Rome, i PRP I, We PRP we, you PRP you, us PRP we"""


@pytest.mark.parametrize(
    ("word", "tag", "lemma"),
    [
        ("owls", "NNS", "owl"),
        ("Ponies", "NNS", "pony"),
        ("Mice", "NNS", "mouse"),
        ("was", "VBD", "be"),
        ("gas", "VBD", "gas"),
        ("talked", "VBD", "talk"),
        ("Oslo", "NNP", "Oslo"),
        ("i", "PRP", "I"),
        ("bus", "PRP", "bus"),
        ("s", "NNS", "s"),
        ("Thing", "no such tag", "Thing"),
    ],
)
def test_lemmas_come_from_endings_and_exceptions(word, tag, lemma):
    counts = {tuple(entry.split()): 1 for entry in LEMMAS.split(",")}
    assert Lemmatizer.learned_from(counts)(word, tag) == lemma


GOLD = {
    "words": ["Dogs", "chased", "cats", "."],
    "heads": [1, 1, 1, 1],
    "deps": ["nsubj", "ROOT", "obj", "punct"],
    "pos": ["NOUN", "VERB", "NOUN", "PUNCT"],
    "tags": ["NNS", "VBD", "NNS", "."],
    "morphs": ["Number=Plur", "Tense=Past", "Number=Plur", ""],
    "lemmas": ["dog", "chase", "cat", "."],
}


def fitted(fit, *left_out):
    fix_random_seed(0)
    nlp = spacy.blank("en")
    model = {"@architectures": "depcomp.Network.v2", "width": 16, "transitions": []}
    model["tok2vec"] = {"@architectures": "depcomp.WordEmbed.v1", "word_dropout": 0.0}
    nlp.add_pipe("depcomp", config={"model": model})
    gold = {key: values for key, values in GOLD.items() if key not in left_out}
    examples = [Example(Doc(nlp.vocab, GOLD["words"]), Doc(nlp.vocab, **gold))] * 3
    nlp.initialize(lambda: examples)
    return fit(nlp, examples, 40)


def columns(doc):
    return [(t.pos_, t.tag_, str(t.morph), t.lemma_) for t in doc]


def test_a_saved_network_sets_what_no_earlier_component_has(fit, tmp_path):
    fitted(fit).to_disk(tmp_path)
    nlp = spacy.load(tmp_path, exclude=["vocab"])
    keys = ("pos", "tags", "morphs", "lemmas")
    doc = nlp("Dogs chased cats .")
    assert columns(doc) == list(zip(*map(GOLD.get, keys), strict=True))
    matcher = Matcher(nlp.vocab)
    matcher.add("chasing", [[{"LEMMA": "chase", "MORPH": "Tense=Past"}]])
    assert [start for _, start, _ in matcher(doc)] == [1]

    doc = nlp.make_doc("Dogs chased\ncats .")
    doc[0].lemma_, doc[1].tag_ = "hound", "MINE"
    assert columns(nlp(doc))[:3] == [
        ("NOUN", "NNS", "Number=Plur", "hound"),
        ("VERB", "MINE", "Tense=Past", "chase"),
        ("SPACE", "_SP", "", "\n"),
    ]


@pytest.mark.parametrize(
    ("column", "attribute"), [("tags", "TAG"), ("morphs", "MORPH"), ("lemmas", "LEMMA")]
)
def test_a_column_that_the_treebank_lacks_stays_unset(fit, column, attribute):
    doc = fitted(fit, column)("Dogs chased\ncats .")
    for name in ("POS", "TAG", "MORPH", "LEMMA"):
        assert doc.has_annotation(name) == (name != attribute)
