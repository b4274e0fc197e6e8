import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_depcomp.resources import lexicon_sources
from spacy_depcomp.resources.archive import read_archive, write_archive
from spacy_depcomp.resources.lexicon import Lexicon

LEXICON = Lexicon({"学习": (3, 7), "学": (1, 2), "Cat": (2, 900)}, {"學": "学"})
quick = settings(max_examples=60, derandomize=True, deadline=None)


def test_fold():
    assert LEXICON.fold("學ＡB１，「x」’İ") == '学ab1,"x"\'i'


@quick
@given(st.text(st.characters()))
def test_fold_keeps_the_length_and_is_idempotent(text):
    folded = LEXICON.fold(text)
    assert len(folded) == len(text)
    assert LEXICON.fold(folded) == folded


@quick
@given(
    st.dictionaries(
        st.text("ab学𠀀\0", min_size=1, max_size=4),
        st.tuples(st.integers(1, 65535), st.integers(1, 9)),
    ),
    st.lists(st.text("abc学𠀀\0", max_size=4)),
)
def test_acts_as_a_dict_after_saving(entries, others):
    lexicon = Lexicon.from_bytes(Lexicon(entries).to_bytes())
    words = [*entries, *others]
    assert lexicon.entries() == entries
    assert lexicon.classes(words).shape == (len(words), 2)
    assert lexicon.classes(words).tolist() == [[*entries.get(w, (0, 0))] for w in words]


def test_pickles():
    copy = pickle.loads(pickle.dumps(LEXICON))
    assert copy.classes([copy.fold("學习"), "cat"]).tolist() == [[3, 7], [2, 900]]


@pytest.mark.parametrize("entries", [{"": (1, 1)}, {"a": (0, 1)}, {"a": (1, 2**16)}])
def test_refuses_bad_entries(entries):
    with pytest.raises(ValueError, match="needs a word and two classes"):
        Lexicon(entries)


def test_any_damage_is_a_value_error():
    data = LEXICON.to_bytes()
    for i in range(len(data)):
        for damaged in data[:i], data[:i] + bytes([data[i] ^ 1]) + data[i + 1 :]:
            with pytest.raises(ValueError, match="saved lexicon"):
                Lexicon.from_bytes(damaged)


@pytest.mark.parametrize("name", ["labels", "n_children", "classes", "variants"])
@pytest.mark.parametrize("value", [np.array([9]), np.array([None])])
def test_wrong_arrays_are_damage(name, value):
    with read_archive(LEXICON.to_bytes(), 1, "lexicon") as arrays:
        data = write_archive({**arrays, name: value}, 1)
    with pytest.raises(ValueError, match="damaged"):
        Lexicon.from_bytes(data)


def test_chinese_source():
    lexicon = lexicon_sources.chinese_lexicon()
    assert lexicon.fold("學習之後看著乾隆") == "学习之后看着乾隆"
    words = [lexicon.fold(word) for word in ("我们", "著名", "们我")]
    common, rarer, absent = lexicon.classes(words)[:, 1]
    assert common > rarer > absent == 0
    assert len(lexicon.to_bytes()) < 1.8e6


def test_english_source():
    lexicon = lexicon_sources.english_lexicon()
    dog, cat, the = lexicon.classes(["dog", "cat", "the"]).tolist()
    assert dog == cat != the


def test_a_missing_source_names_the_extra(monkeypatch):
    monkeypatch.setattr(lexicon_sources, "find_spec", lambda name: None)
    with pytest.raises(ModuleNotFoundError, match=r"\.\[train\]"):
        lexicon_sources.english_lexicon.__wrapped__()
