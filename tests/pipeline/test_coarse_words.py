import pytest
import spacy
from spacy.tokens import Doc

import spacy_depcomp
from spacy_depcomp.formats.docs import to_sentences

TEXT = (
    "我的男朋友为什么不去图书馆？ 他说，運動員在體育館打籃球，科学家在实验室。\n\n" * 3
)


@pytest.fixture(scope="module")
def coarse():
    return spacy_depcomp.load("zh", words="coarse")


@pytest.fixture
def merged(coarse):
    def merged(words, heads, **columns):
        deps = ["ROOT" if head == i else "dep" for i, head in enumerate(heads)]
        columns = {"spaces": [False] * len(heads), "deps": deps} | columns
        doc = Doc(coarse.vocab, words=words.split("|"), heads=heads, **columns)
        return coarse.get_pipe("depcomp_coarse_words")(doc)

    return merged


def texts(doc):
    return "|".join(token.text for token in doc)


def test_a_suffix_gives_its_arc_but_not_its_tag(merged):
    doc = merged(
        "去|大|图书|馆",
        [0, 3, 3, 0],
        deps=["ROOT", "amod", "compound", "obj"],
        pos=["VERB", "ADJ", "NOUN", "PART"],
        lemmas=["去", "大", "图书", "馆"],
    )
    assert texts(doc) == "去|大|图书馆" and doc[1].head == doc[2]
    assert (doc[2].dep_, doc[2].pos_, doc[2].lemma_) == ("obj", "NOUN", "图书馆")


def test_what_is_merged(merged):
    assert texts(merged("学生|会|说", [2, 2, 2])).startswith("学生|")
    assert texts(merged("学生|会|来", [1, 2, 2])) == "学生会|来"
    assert texts(merged("圖書|館", [1, 1])) == "圖書館"
    assert texts(merged("图书|馆", [0, 1])) == "图书|馆"
    assert texts(merged("图书|馆", [1, 1], spaces=[True, False])) == "图书|馆"
    assert texts(merged("图书|\n|馆|\n", [2, 0, 2, 2])) == "图书\n馆|\n"
    assert texts(merged("电影|吧", [0, 0], deps=["ROOT", "discourse:sp"])) == "电影|吧"


def test_everything_stays_valid(zh, coarse, assert_trees):
    fine, doc = zh(TEXT), coarse(TEXT)
    assert doc.text == TEXT and len(doc) < len(fine)
    assert_trees(doc)
    assert len(list(to_sentences(doc))) == len(list(to_sentences(fine)))
    for token in doc:
        piece = fine.char_span(token.idx, token.idx + len(token)).root
        assert token.dep_ == piece.dep_
        assert token.head.idx <= piece.head.idx < token.head.idx + len(token.head)
        assert token._.head_prob == piece._.head_prob
        assert token._.dep_prob == piece._.dep_prob
        assert token.is_space or token._.head_prob is not None
    assert [s._.tree_prob for s in doc.sents] == [s._.tree_prob for s in fine.sents]
    clauses = [[span.text for span in d.spans["clauses"]] for d in (doc, fine)]
    assert clauses[0] == clauses[1]
    assert not len(coarse(""))


def test_it_is_saved_and_can_be_undone(coarse, tmp_path):
    coarse.to_disk(tmp_path)
    again = spacy_depcomp.load(tmp_path)
    assert texts(again(TEXT)) == texts(coarse(TEXT))
    assert again.analyze_pipes()["summary"]["depcomp_coarse_words"]["retokenizes"]
    assert spacy_depcomp.load(tmp_path, words="fine").pipe_names == ["depcomp"]

    again.tokenizer.add_words(["图书"])
    assert "图书|馆" in texts(again("他去图书馆。"))


def test_bad_use(coarse):
    with pytest.raises(ValueError, match="fine or coarse, not 'big'"):
        spacy_depcomp.load("zh", words="big")
    with pytest.raises(ValueError, match="for zh and zh_trf"):
        spacy_depcomp.load("en", words="coarse")
    with pytest.raises(ValueError, match="needs a parse"):
        coarse("图书馆", disable=["depcomp"])
    tokenizer = {"@tokenizers": "depcomp.ChineseSegmenter.v1"}
    blank = spacy.blank("zh", config={"nlp": {"tokenizer": tokenizer}})
    with pytest.raises(ValueError, match="without a lexicon"):
        blank.add_pipe("depcomp_coarse_words").require_dictionary()


@pytest.mark.parametrize(
    ("words", "heads", "deps", "pos"),
    [
        ("环境|优美", [1, 1], "nsubj ROOT", "X X"),
        ("环境|优美", [1, 1], "nmod ROOT", "NOUN ADJ"),
        ("杯|水", [1, 1], "clf ROOT", "NOUN NOUN"),
        ("哪|本|书", [1, 2, 2], "det nmod ROOT", "DET NOUN NOUN"),
        ("很|快", [1, 1], "advmod ROOT", "ADV ADJ"),
        ("彼得|格林", [0, 0], "ROOT flat:name", "PROPN PROPN"),
    ],
)
def test_syntax_is_not_swallowed(merged, words, heads, deps, pos):
    doc = merged(words, heads, deps=deps.split(), pos=pos.split())
    assert doc[-1].text == words.split("|")[-1]


def test_negation_is_kept(merged):
    morphs = ["Polarity=Neg", "Aspect=Perf"]
    [word] = merged("没|来", [1, 1], morphs=morphs)
    assert str(word.morph) == "Aspect=Perf|Polarity=Neg"
    [word] = merged("不|得|不", [1, 1, 1], morphs=[morphs[0], "", morphs[0]])
    assert not word.morph.get("Polarity")


@pytest.mark.parametrize("name", ["赵|晓岚", "上官|婉", "林|小|舟"])
def test_a_full_name_is_one_word(merged, name):
    n = name.count("|")
    deps, pos = ["ROOT", *["flat:name"] * n], ["PROPN"] * (n + 1)
    [word] = merged(name, [0] * (n + 1), deps=deps, pos=pos)
    assert (word.text, word.pos_) == (name.replace("|", ""), "PROPN")


@pytest.mark.parametrize("word", ["卡拉|OK", "X|光", "维生|素|D", "CT|机"])
def test_a_letter_word_is_one_word_whatever_its_arcs(merged, assert_trees, word):
    doc = merged(f"要|{word}", [0] * (word.count("|") + 2))
    assert texts(doc) == "要|" + word.replace("|", "")
    assert_trees(doc)


def test_an_invisible_character_changes_no_word(merged):
    deps, lemmas = ["compound", "punct", "ROOT"], ["图书", "\u200b", "馆"]
    [word] = merged("图书|\u200b|馆", [2, 0, 2], deps=deps, lemmas=lemmas)
    assert word.norm_ == word.lemma_ == "图书馆"
    assert len(merged("图书|<br>|馆", [2, 0, 2], deps=deps)) == 3


def test_a_removed_word_is_not_merged():
    nlp = spacy_depcomp.load("zh", words="coarse")
    nlp.tokenizer.remove_words(["图书馆"])
    assert "图书|馆" in texts(nlp("他去图书馆。"))
