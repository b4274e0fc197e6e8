"""Lemmas and features, from hand-written analyses and trees."""

import gzip
from dataclasses import replace

import numpy as np
import pytest
from spacy.tokens import Doc

from spacy_depcomp.models.chinese_features import closed_class_words
from spacy_depcomp.models.english_lemmas import english_lemmas
from spacy_depcomp.models.lemmatizer import Lemmatizer
from spacy_depcomp.models.morphology import Morphology
from spacy_depcomp.pipeline.tagging import LEMMA, tagging_of
from spacy_depcomp.resources import wordnet

TRAINING = """cats NOUN NNS cat, dogs NOUN NNS dog, goods NOUN NNS goods,
Cats NOUN NNS cat, Dogs NOUN NNS dog, walked VERB VBD walk, jumped VERB VBD jump,
made VERB VBD make, heard VERB VBD hear, paid VERB VBD pay, walking VERB VBG walk,
jumping VERB VBG jump, Cubs PROPN NNPS Cub, Mets PROPN NNPS Met, pm NOUN NN p.m.,
's AUX VBZ be, 's PART POS 's"""


@pytest.fixture(scope="module")
def morphology():
    rows = map(str.split, TRAINING.split(","))
    counts = {(word, f"{upos} {xpos}", lemma): 1 for word, upos, xpos, lemma in rows}
    return Morphology([], Lemmatizer.learned_from(counts))


@pytest.mark.parametrize(
    "row",
    [
        # irregular and regular forms that the endings get wrong
        *("fled VERB VBD flee", "sped VERB VBD speed", "upheld VERB VBD uphold"),
        *("viruses NOUN NNS virus", "Oxen NOUN NNS ox", "happier ADJ JJR happy"),
        *("hoping VERB VBG hope", "hopping VERB VBG hop", "singing VERB VBG sing"),
        *("Wolves PROPN NNPS Wolf", "CD's NOUN NNS CD", "leaves NOUN NNS leaf"),
        *("odds NOUN NNS odds", "quizzes NOUN NNS quiz"),
        # words that the dictionary lacks
        *("nanoviruses NOUN NNS nanovirus", "re-shipped VERB VBD re-ship"),
        *("blorks NOUN NNS blork", "glorb VERB VBD glorb"),
        # wrong tags
        *("campus NOUN NNS campus", "mice NOUN NN mouse", "was AUX VBZ be"),
        *("need VERB VBD need", "calves VERB VBZ calve", "wolves ADJ JJR wolf"),
        # what must stay
        *("goods NOUN NNS goods", "pm NOUN NN p.m.", "media NOUN NN media"),
        *("Jobs PROPN NNP Jobs", "found VERB VB found", "GIS NOUN NN GIS"),
        # contractions
        *("’re AUX VBP be", "N’T PART RB not", "’s PART POS 's", "’ PUNCT '' ’"),
    ],
)
def test_english_lemmas_are_words(morphology, row):
    word, upos, xpos, lemma = row.split()
    morphology = replace(morphology, analyses=[(upos, xpos, "")])
    assert english_lemmas([word], [0], morphology) == [lemma]


def test_features_serve_where_there_are_no_fine_tags(morphology):
    analyses = [("VERB", "", "Tense=Past"), ("VERB", "", "VerbForm=Inf")]
    morphology = replace(morphology, analyses=analyses)
    assert english_lemmas(["saw", "saw"], [0, 1], morphology) == ["see", "saw"]


def test_the_shipped_dictionary_is_the_one_that_is_compiled():
    pytest.importorskip("spacy_lookups_data", reason="needs the train extra")
    compiled, shipped = wordnet.compile_word_classes(), wordnet.PATH.read_bytes()
    assert gzip.decompress(compiled) == gzip.decompress(shipped)


def lemmas_in(nlp, morphology, sentence, vocab=None):
    """Each word is written form/UPOS/XPOS/head, and then perhaps /features."""
    rows = [[*word.split("/"), ""] for word in sentence.split()]
    doc = Doc(nlp.vocab if vocab is None else vocab, [row[0] for row in rows])
    parse = nlp.get_pipe("depcomp").predict([doc])
    parse.analyses = np.arange(len(rows))
    parse.head_indices = np.array([int(row[3]) for row in rows])
    morphology = replace(morphology, analyses=[(r[1], r[2], r[4]) for r in rows])
    keys = tagging_of([doc], parse, morphology)[:, LEMMA].tolist()
    return [doc.vocab.strings[key] for key in keys]


@pytest.mark.parametrize(
    ("sentence", "lemma"),
    [
        ("It/PRON/PRP/3 ’s/AUX/VBZ/3 been/AUX/VBN/3 snowing/VERB/VBG/3", "have"),
        ("It/PRON/PRP/3 's/AUX/VBZ/3 being/AUX/VBG/3 done/VERB/VBN/3", "be"),
        ("He/PRON/PRP/3 's/AUX/VBZ/3 just/ADV/RB/3 left/VERB/VBN/3", "have"),
        ("It/PRON/PRP/2 's/AUX/VBZ/2 sold/VERB/VBN/2/Voice=Pass", "be"),
        ("It/PRON/PRP/2 's/AUX/VBZ/2 cold/ADJ/JJ/2", "be"),
        ("Who/PRON/WP/0 's/AUX/VBZ/0 that/PRON/DT/0", "be"),
        ("We/PRON/PRP/2 'd/AUX/MD/2 eaten/VERB/VBN/2", "have"),
        ("We/PRON/PRP/3 'd/AUX/VBD/3 have/AUX/VB/3 eaten/VERB/VBN/3", "would"),
        ("Where/ADV/WRB/3 'd/AUX/VBD/3 he/PRON/PRP/3 go/VERB/VB/3", "do"),
        ("Ann/PROPN/NNP/2 's/PART/POS/0 painted/VERB/VBN/2", "'s"),
    ],
)
def test_the_tree_tells_what_a_clitic_stands_for(en, morphology, sentence, lemma):
    assert lemmas_in(en, morphology, sentence)[1] == lemma


def test_the_dictionary_is_for_english_alone(en, zh, morphology):
    assert lemmas_in(en, morphology, "fled/VERB/VBD/0") == ["flee"]
    assert lemmas_in(en, morphology, "fled/VERB/VBD/0", zh.vocab) == ["fl"]


def test_the_bundled_pipeline_uses_the_dictionary(en):
    doc = en("The thieves fled, and we’re sure that the court upheld it.")
    assert {"thief", "flee", "be", "uphold"} <= {token.lemma_ for token in doc}


@pytest.mark.parametrize("language", ["en", "zh"])
def test_whitespace_is_tagged_alike_in_any_batch(request, language):
    nlp = request.getfixturevalue(language)
    for doc in (nlp("\n"), next(nlp.pipe(["\n", "word"]))):
        assert (doc[0].lemma_, doc[0].pos_) == ("\n", "SPACE")
        assert doc[0].tag_ == ("_SP" if language == "en" else "")
        assert doc.has_annotation("MORPH")


@pytest.mark.parametrize(
    ("word", "upos", "given", "features", "lemma"),
    [
        ("你们", "PRON", "Person=3", "Number=Plur|Person=2", "你"),
        ("俺們", "NOUN", "", "Number=Plur|Person=1", "俺"),
        ("您", "PRON", "PronType=Prs", "Person=2|PronType=Prs", "您"),
        ("们", "PART", "", "Number=Plur", "们"),
        ("同学们", "NOUN", "", "Number=Plur", "同学"),
        ("哥们", "NOUN", "", "", "哥们"),
        ("不太", "ADV", "", "Polarity=Neg", "不太"),
        ("不肯", "AUX", "", "Polarity=Neg", "不肯"),
        ("不过", "ADV", "", "", "不过"),
        ("不错", "ADJ", "", "", "不错"),
        ("没收", "VERB", "", "", "没收"),
        ("过", "AUX", "", "Aspect=Perf", "过"),
        ("过", "VERB", "", "", "过"),
        ("第八十", "NUM", "NumType=Card", "NumType=Ord", "第八十"),
    ],
)
def test_chinese_closed_classes_have_their_features(word, upos, given, features, lemma):
    found = closed_class_words(["书", word], [0, 0], Morphology([(upos, "", given)]))
    assert list(found) == ([(1, features, lemma)] if features else [])


def test_the_bundled_pipeline_gives_closed_classes_their_features(zh):
    doc = zh(Doc(zh.vocab, ["咱们", "不太", "忙", "。"], [False] * 4))
    assert [str(t.morph) for t in doc[:2]] == ["Number=Plur|Person=1", "Polarity=Neg"]
