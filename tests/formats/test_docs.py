import pytest
import spacy
from spacy.tokens import Doc

from spacy_depcomp.formats.docbin import read_docbin, to_docbin
from spacy_depcomp.formats.docs import to_doc, to_sentences
from spacy_depcomp.formats.sentence import Sentence

CATS = Sentence.from_words(
    ["Cats", "nap", "."],
    spaces=[True, False, True],
    upos=["NOUN", "Vb", None],
    xpos=["NNS", None, None],
    heads=[2, 0, 2],
    labels=["nsubj", "Pred", "punct"],
)
PARTIAL = Sentence.from_words(
    ["a", "b", "c", "d"], heads=[-1, 0, 2, 0], labels=["det", None, None, "root"]
)


@pytest.fixture(scope="module")
def vocab():
    return spacy.blank("xx").vocab


def test_annotations_reach_the_doc(vocab):
    doc = to_doc(vocab, [CATS, CATS])
    assert doc.text == "Cats nap. Cats nap. "
    assert [token.head.i for token in doc] == [1, 1, 1, 4, 4, 4]
    assert [(t.pos_, t.tag_, t.dep_) for t in doc[:3]] == [
        ("NOUN", "NNS", "nsubj"),
        ("", "Vb", "ROOT"),
        ("", "", "punct"),
    ]


def test_missing_values_are_neither_roots_nor_labels(vocab):
    doc = to_doc(vocab, [PARTIAL, CATS])
    assert [token.dep_ for token in doc[:4]] == ["", "ROOT", "", "ROOT"]
    assert [len(sentence) for sentence in doc.sents] == [4, 3]


def test_unannotated_docs_have_bounds_alone(vocab):
    doc = to_doc(vocab, [CATS, CATS], annotated=False)
    assert [token.is_sent_start for token in doc] == [True, False, False] * 2
    assert not any(map(doc.has_annotation, ["DEP", "POS", "TAG"]))


def test_spaces_follow_the_script(vocab):
    chinese = Sentence.from_words(["他", "去", "New", "York", "了", "."])
    quoting = Sentence.from_words(["The", "word", "猫", "means", "cat"])
    assert to_doc(vocab, [chinese] * 2).text == "他去New York了." * 2
    assert to_doc(vocab, [quoting]).text == "The word 猫 means cat "


def test_whitespace_never_becomes_a_row(vocab):
    doc = Doc(
        vocab,
        words=["\n", "Big", "\n ", "cats", "!", "\n"],
        spaces=[False] * 6,
        heads=[3, 2, 3, 3, 3, 5],
        deps=["dep", "amod", "dep", "ROOT", "punct", "ROOT"],
    )
    (sentence,) = to_sentences(doc)
    assert sentence.comment("text") == "Big cats!"
    assert sentence.heads.tolist() == [2, 0, 2]
    assert sentence.labels == ["amod", "root", "punct"]


def test_docbin_keeps_bounds_and_missing_heads(vocab, tmp_path):
    (tmp_path / "f").write_bytes(to_docbin([to_doc(vocab, [PARTIAL, CATS])]))
    (doc,) = read_docbin(tmp_path / "f", vocab)
    assert [s.heads.tolist() for s in to_sentences(doc)] == [[-1, 0, 2, 0], [2, 0, 2]]


def test_features_are_sorted_whatever_their_case(vocab):
    doc = Doc(vocab, words=["two"], morphs=["NumType=Card|Number=Plur|X=AB,Aa"])
    (sentence,) = to_sentences(doc)
    assert sentence.rows[0][5] == "Number=Plur|NumType=Card|X=Aa,AB"


def test_a_wrap_is_a_space_only_in_a_spaced_script(vocab):
    words = ["New\nYork", "\n", "is", "\n", "大", "\n", "城\r\n市", "\n\n", "啊"]
    (sentence,) = to_sentences(Doc(vocab, words=words, spaces=[False] * 9))
    assert sentence.comment("text") == "New York is大城市 啊"
