import pickle
import re

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokenizer import Tokenizer

from spacy_depcomp.pipeline.loading import BUNDLED, load
from spacy_depcomp.tokenizers.english import PATTERNS, english_tokenizer

# A bar marks a split inside a run of characters.
CASES = [
    "I do|n't think it|’s Ann|'s|, and you CA|N'T or wo|n't|.",
    "She should|n't|'ve|; we can|not|, but wan|na|.",
    "An e-mail on well|-|known non-profit co-workers in the mid-1980s",
    'He said|, "|Really|?!|" (|twice|)|... Wow|!!!',
    "$|5.50 or 10|% of 1,000 at 7:30|pm on 2024-01-15|, pages 3|-|5",
    "Call 555-010-0199|, mail a.b-c@example.org|, or open my-notes.pdf|.",
    "See (|https://example.com/a-b/?c=1&d=2m|) or www.example.com/x/|.",
    "Capt. J. Smith left the U.S.|? So did I|.",
    "In 1932|.|[|3|] it fell|.|I ran|. See Eq. 2|.",
    "cats|/|dogs w/ your id|—|the 1990's",
    "Nice|👍🏽 :) #nlp @ann ----- café|…",
    "Tea and|/|or milk|, etc.|, for a U.S.|-|led team at x3-1234|, and so on|...|?",
    "### Save as .pdf -> wait 20|minutes|, at|least (|jam|, etc.|)",
]


@pytest.fixture(scope="module")
def tokenizers():
    built = english_tokenizer(spacy.blank("en"))
    loaded = spacy.blank("en").tokenizer.from_bytes(built.to_bytes())
    return built, loaded, pickle.loads(pickle.dumps(built))


@pytest.mark.parametrize("case", CASES)
def test_words(tokenizers, case):
    for tokenizer in tokenizers:
        words = [token.text for token in tokenizer(case.replace("|", ""))]
        assert words == case.replace("|", " ").split()


def test_contractions_keep_their_norms(tokenizers):
    assert [token.norm_ for token in tokenizers[0]("won't")] == ["will", "not"]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(text=st.text() | st.text("aAn't1.-!$/:( \n"))
def test_the_text_is_unchanged(tokenizers, text):
    assert tokenizers[0](text).text == text


PIECES = ["word", "US", "A", "I", "n't", "www", "com", "re", "pm", "5", "é", "👍"]
PIECES += ["http://", "mailto:", "a.m", "n", "s", "²", *".,-'’`/:@#$!()[ "]


@settings(max_examples=500, derandomize=True, deadline=None)
@given(pieces=st.lists(st.sampled_from(PIECES), max_size=6))
def test_passing_over_letters_changes_no_match(tokenizers, pieces):
    def spans(found):
        found = [found] if isinstance(found, re.Match) else found or []
        return [match.span() for match in found]

    word = "".join(pieces)
    for name, pattern in PATTERNS.items():
        rule = getattr(tokenizers[0], name)
        plain = getattr(re.compile(pattern), rule.__name__)
        assert spans(rule(word)) == spans(plain(word))


@pytest.mark.parametrize("signs", ["😀", "👍🏽", ",", "()", ".-", "'s", "US$", "#/"])
def test_a_run_of_signs_is_read_in_linear_time(tokenizers, signs):
    tokenizer, lengths = english_tokenizer(spacy.blank("en")), []
    search = tokenizer.suffix_search
    tokenizer.suffix_search = lambda word: lengths.append(len(word)) or search(word)
    lengths.clear()
    text = f"So {signs * 3000} and a{signs * 3000} too"
    doc = tokenizer(text)
    assert doc.text == text and sum(lengths) < 60 * len(text)
    if signs in "😀,👍🏽":
        assert [token.text for token in doc[1:3001]] == [signs] * 3000


def test_it_is_saved_as_spacys_tokenizer_is(tokenizers):
    saved = tokenizers[0].to_bytes(exclude=["vocab"])
    plain = Tokenizer(tokenizers[0].vocab).from_bytes(saved)
    assert plain.to_bytes(exclude=["vocab"]) == saved


def test_a_users_rules_may_split_letters():
    tokenizer = english_tokenizer(spacy.blank("en"))
    tokenizer.suffix_search = re.compile("ing$").search
    tokenizer.add_special_case("gimme", [{"ORTH": "gim"}, {"ORTH": "me"}])
    loaded = english_tokenizer(spacy.blank("en")).from_bytes(tokenizer.to_bytes())
    for each in (tokenizer, loaded, pickle.loads(pickle.dumps(tokenizer))):
        assert [t.text for t in each("gimme going")] == ["gim", "me", "go", "ing"]


def test_spacys_own_tokenizer_is_untouched(tokenizers):
    assert [token.text for token in spacy.blank("en")("e-mail")] == ["e", "-", "mail"]


def test_load_gives_the_saved_tokenizer_without_reading_it():
    built, saved = (
        nlp.tokenizer.to_bytes(exclude=["vocab"])
        for nlp in (load("en"), spacy.load(BUNDLED["en"]))
    )
    assert built == saved
