import pickle

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.attrs import LIKE_NUM
from spacy.lang.lex_attrs import LEX_ATTRS

from spacy_depcomp.tokenizers.lexemes import speed_up_lexemes

SAMPLE = (
    "The the TWENTY Eleventh tenth ten tent 3rd 1,000.5 -2 1/2 ½ ٣ ① İ ǅ ß "
    "十一 二十五 三千万 〇 廿 拾壹 一样 学习 ( ） `` '' “ … $ €¥ US$ a@b.org "
    "example.com http://x www.a a.b ’s cos Aaaaaaa1111111!!!!!!"
)
WORDS = [*SAMPLE.split(), "x" * 99, "x" * 100, "a1" * 49, " ", "\n"]


@pytest.fixture(scope="module", params=["en", "zh", "pt"])
def getters(request):
    """spaCy's, ours, and ours as another process has them."""
    theirs, ours = (spacy.blank(request.param).vocab for _ in range(2))
    speed_up_lexemes(ours)
    copy = pickle.loads(pickle.dumps(ours))
    return [vocab.lex_attr_getters for vocab in (theirs, ours, copy)]


def assert_alike(getters, word):
    theirs, *others = ({k: get(word) for k, get in each.items()} for each in getters)
    assert others == [theirs, theirs]


def test_attributes_are_spacys(getters):
    for word in WORDS:
        assert_alike(getters, word)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(word=st.text(min_size=1) | st.text("aAtenw1一十.@/:($", min_size=1))
def test_attributes_of_any_string_are_spacys(getters, word):
    assert_alike(getters, word)


def test_a_subclass_of_str_is_a_word(getters):
    assert_alike(getters, type("Word", (str,), {})("Ten"))


def test_other_vocabularies_keep_their_getters():
    ours, other = (spacy.blank("en").vocab for _ in range(2))
    speed_up_lexemes(ours)
    for attr, getter in LEX_ATTRS.items():
        assert getter.__module__ == "spacy.lang.lex_attrs"
        assert ours.lex_attr_getters[attr] is not other.lex_attr_getters[attr]


def test_a_users_getter_stands():
    vocab = spacy.blank("en").vocab
    vocab.lex_attr_getters[LIKE_NUM] = lambda word: word == "umpteen"
    speed_up_lexemes(vocab)
    assert vocab["umpteen"].like_num


def test_a_stop_word_can_be_added_later():
    nlp = spacy.blank("en")
    speed_up_lexemes(nlp.vocab)
    nlp.Defaults.stop_words.add("forsooth")
    try:
        assert nlp.vocab["Forsooth"].is_stop
    finally:
        nlp.Defaults.stop_words.remove("forsooth")
