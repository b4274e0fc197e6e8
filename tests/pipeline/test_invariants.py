"""Whatever the text and the presets, each sentence comes out as one tree."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc, DocBin

import spacy_depcomp

quick = settings(max_examples=25, deadline=None, derandomize=True, database=None)
PIECES = [*'，。！“”（）,."', "我们", "喜欢", "书", "Go", "12", " ", "  ", "\n", "\n\n"]
characters = st.characters(exclude_categories=["Cs"])
texts = st.lists(st.sampled_from(PIECES) | st.text(characters, max_size=4), max_size=30)
presets = st.lists(
    st.tuples(st.sampled_from(PIECES), st.sampled_from([True, False, None, None])),
    max_size=30,
)


@quick
@given(texts.map("".join))
def test_any_text(zh, en, zh_parser, en_parser, assert_trees, arcs, text):
    for nlp, parser in ((zh, zh_parser), (en, en_parser)):
        doc = parser(nlp.make_doc(text))
        assert doc.text == text
        assert_trees(doc)
        assert arcs(parser(doc.copy())) == arcs(doc)


@quick
@given(presets, st.sampled_from([1, 4, 200]))
def test_presets_are_binding(zh, parser_of, mode, assert_trees, arcs, tokens, limit):
    parser = parser_of(zh, **mode, max_length=limit)
    words, starts = [word for word, _ in tokens], [start for _, start in tokens]
    doc = parser(Doc(zh.vocab, words=words, sent_starts=starts))
    [saved] = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(zh.vocab)
    for result in (doc, saved):
        assert_trees(result)
        for token, start in list(zip(result, starts, strict=True))[1:]:
            assert start is None or token.is_sent_start == start
    assert arcs(parser(saved)) == arcs(doc)


def test_a_parse_does_not_depend_on_its_batch(zh, zh_parser, arcs):
    texts = [
        "他走了。",
        "",
        "天黑了，我们回家吧。你说呢？",
        " ",
        "书" * 300,
        "她喜欢看书",
    ]
    together = zh_parser.pipe(map(zh.make_doc, texts))
    alone = [zh_parser(zh.make_doc(text)) for text in texts]
    assert list(map(arcs, together)) == list(map(arcs, alone))


@pytest.mark.parametrize("space", ["  ", "\t", "\n", " \r\n ", "\xa0"])
def test_whitespace_changes_no_arc(en, en_parser, space):
    def word_arcs(text):
        doc = en_parser(en.make_doc(text))
        words = [token for token in doc if not token.is_space]
        return [(words.index(word.head), word.dep_) for word in words]

    text = "When it rained, we stayed at home. Nobody minded."
    assert word_arcs(space + text.replace(" ", space) + space) == word_arcs(text)


def test_whitespace_is_a_leaf_on_a_neighbour(en):
    doc = en("\nDogs  bark")
    assert [(t.head.text, t.pos_) for t in doc if t.is_space] == [("Dogs", "SPACE")] * 2


@pytest.mark.parametrize("text", ["", " ", "\n\n \t"])
def test_no_words(zh, en, text, assert_trees):
    for nlp in (zh, en):
        doc = nlp(text)
        assert doc.text == text and not list(doc.noun_chunks)
        assert_trees(doc)
    assert list(en.pipe([])) == []


def test_crossing_arcs_never_cut_a_sentence(en, parser_of, assert_trees):
    def zigzag(scores):
        """A chain that turns at every word, which spaCy follows only so far."""
        n = len(scores) - 1
        middle = [n // 2 + (i + 1) // 2 * (-1) ** i for i in range(n - 1)]
        chain = [word for word in middle if 1 < word <= n]
        chain += [word for word in range(n, 0, -1) if word not in chain]
        heads = np.zeros(n, dtype=int)
        heads[np.array(chain[1:]) - 1] = chain[:-1]
        return heads

    spacy_depcomp.register_decoder("zigzag", zigzag)
    doc = Doc(
        en.vocab, words=["word"] * 160, sent_starts=[i % 80 == 0 for i in range(160)]
    )
    doc = Doc(en.vocab).from_bytes(parser_of(en, "zigzag")(doc).to_bytes())
    assert [len(sentence) for sentence in doc.sents] == [80, 80]
    assert_trees(doc)
