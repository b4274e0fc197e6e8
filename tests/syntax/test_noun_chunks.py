import pickle

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy import displacy
from spacy.pipeline.functions import merge_noun_chunks
from spacy.tokens import Doc

from spacy_depcomp.syntax.noun_chunks import noun_chunks

VOCAB = spacy.blank("xx").vocab
VOCAB.get_noun_chunks = noun_chunks
GIFT = """She/PRON/1/nsubj gave/VERB/1/ROOT the/DET/5/det very/ADV/4/advmod
    old/ADJ/5/amod man/NOUN/1/iobj tea/NOUN/1/obj in/ADP/8/case Rome/PROPN/1/obl"""


def parse(tree, tags=True):
    """Each word is text/tag/index of head/label, and _ stands for a line break."""
    rows = [word.replace("_", "\n").split("/") for word in tree.split()]
    words, pos, heads, deps = map(list, zip(*rows, strict=True))
    heads = [int(head) for head in heads]
    return Doc(VOCAB, words, pos=pos if tags else None, heads=heads, deps=deps)


def chunks(doclike):
    return [chunk.text for chunk in doclike.noun_chunks]


@pytest.mark.parametrize("tags", [True, False])
def test_objects_and_obliques(tags):
    assert chunks(parse(GIFT, tags)) == ["She", "the very old man", "tea", "Rome"]


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            """Ann/PROPN/4/nmod:poss Lee/PROPN/0/flat 's/PART/0/case tea/NOUN/4/compound
            cup/NOUN/4/ROOT of/ADP/6/case clay/NOUN/4/nmod and/CCONJ/8/cc
            tin/NOUN/6/conj""",
            ["Ann Lee 's tea cup", "clay", "tin"],
        ),
        (
            "Jean/PROPN/0/ROOT -/PUNCT/2/punct Luc/PROPN/0/flat ./PUNCT/0/punct",
            ["Jean - Luc"],
        ),
        (
            "the/DET/2/det “/PUNCT/2/punct cat/NOUN/2/ROOT ”/PUNCT/2/punct",
            ["the “ cat ”"],
        ),
        ("“/PUNCT/1/punct cat/NOUN/1/ROOT ”/PUNCT/1/punct", ["cat"]),
        (
            "_/SPACE/1/dep a/DET/3/det _/SPACE/1/dep cat/NOUN/3/ROOT _/SPACE/3/dep",
            ["a \n cat"],
        ),
        (
            """三/NUM/1/nummod 个/NOUN/2/clf 学生/NOUN/3/nsubj 看/VERB/3/ROOT
            我/PRON/7/nmod 的/PART/4/case 建筑/NOUN/7/compound 物/PART/3/obj""",
            ["三 个 学生", "我 的 建筑 物"],
        ),
        (
            "他/PRON/1/nsubj 写/VERB/3/acl:relcl 的/SCONJ/1/mark 书/NOUN/3/ROOT",
            ["他", "书"],
        ),
        (
            "对/ADP/1/case 城市/NOUN/3/nmod 的/PART/1/case 影响/NOUN/3/ROOT",
            ["城市", "影响"],
        ),
        ("big/ADJ/2/amod came/VERB/1/ROOT dogs/NOUN/1/nsubj", ["dogs"]),  # crossing
    ],
)
def test_chunks(tree, expected):
    assert chunks(parse(tree)) == expected


def test_a_span_keeps_its_chunks_inside():
    doc = parse(GIFT)
    assert chunks(doc[1:7]) == ["the very old man", "tea"]
    assert [bounds[:2] for bounds in noun_chunks(doc[4:7])] == [(5, 6), (6, 7)]


def test_merging_and_displacy():
    expected = ["She", "gave", "the very old man", "tea", "in", "Rome"]
    drawn = displacy.parse_deps(parse(GIFT), {"collapse_phrases": True})
    assert [word["text"] for word in drawn["words"]] == expected
    assert [token.text for token in merge_noun_chunks(parse(GIFT))] == expected


def test_needs_a_parse_unless_empty():
    assert chunks(Doc(VOCAB)) == []
    with pytest.raises(ValueError, match="need a parse"):
        chunks(Doc(VOCAB, ["cats"]))


def test_pickles():
    assert chunks(pickle.loads(pickle.dumps(parse(GIFT)))) == chunks(parse(GIFT))


@st.composite
def trees(draw):
    order = draw(st.permutations(range(draw(st.integers(1, 9)))))
    texts = st.sampled_from(["a", "a", "_", "(", ")"])
    tags = st.sampled_from(["NOUN", "VERB", "PART", ""])
    labels = st.sampled_from(["det", "flat", "nmod", "obj", "punct", "case", "conj"])
    words = {}
    for rank, i in enumerate(order):
        head = draw(st.sampled_from(order[:rank])) if rank else i
        label = draw(labels) if rank else "ROOT"
        words[i] = f"{draw(texts)}/{draw(tags)}/{head}/{label}"
    return " ".join(words[i] for i in sorted(words))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(trees())
def test_chunks_of_any_tree_are_in_order_and_apart(tree):
    doc, previous_end = parse(tree), 0
    for chunk in doc.noun_chunks:
        assert previous_end <= chunk.start < chunk.end <= len(doc)
        previous_end = chunk.end
