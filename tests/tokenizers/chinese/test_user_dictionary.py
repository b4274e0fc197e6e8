import copy
import pickle

import numpy as np
import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_depcomp.tokenizers.chinese.closed_classes import split_closed_classes
from spacy_depcomp.tokenizers.chinese.user_dictionary import Entry, read_entries

CONFIG = {"nlp": {"tokenizer": {"@tokenizers": "depcomp.ChineseSegmenter.v1"}}}


@pytest.fixture
def segmenter(zh):
    return copy.copy(zh.tokenizer)


def words(segmenter, text):
    return [token.text for token in segmenter(text)]


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("云杉笔记 30 nz", Entry("云杉笔记", 30, "nz")),
        ("云杉笔记\t30\r\n", Entry("云杉笔记", 30)),
        ("\ufeff云杉笔记\u3000PROPN", Entry("云杉笔记", tag="PROPN")),
        ("云杉笔记 nz 30", Entry("云杉笔记", 30, "nz")),
        ("云杉笔记", Entry("云杉笔记")),
        ("Blue Fir认证 2", Entry("Blue Fir认证", 2)),
        ("deep learning", Entry("deep learning")),
        ("2049 0", Entry("2049", 0)),
    ],
)
def test_lines(line, entry):
    assert read_entries([line, " \n"]) == [entry]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_a_file_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "words.txt"
    path.write_bytes("云杉笔记 3 nz\r\n青柚\r\n".encode(encoding))
    expected = [Entry("云杉笔记", 3, "nz"), Entry("青柚")]
    assert read_entries(path) == read_entries(str(path)) == expected


def test_bad_input_changes_nothing(segmenter, tmp_path):
    before = segmenter.model
    (tmp_path / "binary").write_bytes(b"\xff\xff\xff")
    with pytest.raises(ValueError, match="binary is not text"):
        segmenter.add_dictionary(tmp_path / "binary")
    with pytest.raises(ValueError, match="Line 2 "):
        segmenter.add_dictionary(["青柚", "字" * 500])
    with pytest.raises(FileNotFoundError):
        segmenter.add_dictionary(tmp_path / "absent")
    with pytest.raises(TypeError, match="lines are strings"):
        segmenter.add_dictionary([3])
    with pytest.raises(TypeError, match="remove_words takes a list"):
        segmenter.remove_words("学生")
    for wrong in (["学生"], [["学生"]], [["学", ""]]):
        with pytest.raises(ValueError, match="add_splits takes"):
            segmenter.add_splits(wrong)
    assert segmenter.model is before


def test_a_word_gives_way_to_context(segmenter):
    segmenter.add_dictionary(["美的 10 nz"])
    assert words(segmenter, "美的空调很省电")[0] == "美的"
    assert "完美" in words(segmenter, "这是一个完美的结局")


def test_a_higher_frequency_overrules_the_model(segmenter):
    segmenter.add_dictionary([f"美的 {10**80}"])
    assert "美的" in words(segmenter, "这是一个完美的结局")


@pytest.mark.parametrize(
    "word", ["我的世界", "中华人民共和国国家发展委员会", "C++语言", "Blue Fir认证"]
)
def test_any_word_is_made(segmenter, word):
    segmenter.add_dictionary([word.lower()])
    assert word in words(segmenter, f"他喜欢{word}和音乐。")


def test_the_longer_word_wins_and_own_words_stand(segmenter):
    segmenter.add_dictionary(["机器学习", "机器学习方法", "云杉笔记"])
    segmenter.add_words(["云杉"])
    assert words(segmenter, "机器学习方法和云杉笔记")[:3] == [
        "机器学习方法",
        "和",
        "云杉",
    ]


def test_tags_reach_the_tokens(zh, segmenter):
    segmenter.add_dictionary(["云杉笔记 nz", "打卡 VERB", "团建 vn", "青柚"])
    doc = zh(segmenter("青柚用<b>雲杉\u200b筆記</b>打卡，然后团建。"))
    tags = {token.text: (token.tag_, token.pos_) for token in doc}
    assert tags["雲杉\u200b筆記"] == ("nz", "PROPN")
    assert tags["打卡"] == ("VERB", "VERB")
    assert tags["团建"][0] == "vn" and tags["团建"][1] and tags["青柚"][1]


def test_removing_and_adding_again(segmenter):
    segmenter.add_words(["喜欢音乐"])
    segmenter.remove_words(["喜欢音乐", "学生"])
    segmenter.add_dictionary(["老师 0"])
    expected = ["学", "生", "和", "老", "师", "喜欢", "音乐"]
    assert words(segmenter, "学生和老师喜欢音乐") == expected
    segmenter.add_dictionary(["学生"])
    assert words(segmenter, "学生和老师")[:3] == ["学生", "和", "老"]


def test_a_forced_split(segmenter):
    segmenter.add_splits([("南京", "市长", "江大桥"), ("美", "的")])
    assert words(segmenter, "南京市长江大桥来了")[:3] == ["南京", "市长", "江大桥"]
    assert "完美" in words(segmenter, "这是一个完美的结局")


def test_it_holds_beside_a_transformers_scores(segmenter):
    segmenter.add_dictionary(["没头脑"])
    model = segmenter.model
    units = model.units("没头脑来")
    starts = model.starts(units, np.full(4, 3000, dtype=np.int32))
    assert list(split_closed_classes(model, units, starts)) == [1, 0, 0, 1]


def test_it_is_saved_with_the_pipeline(segmenter, tmp_path):
    segmenter.add_dictionary(["云杉笔记 nz", "学生 0"])
    nlp = spacy.blank("zh", config=CONFIG)
    nlp.tokenizer.from_bytes(segmenter.to_bytes())
    nlp.to_disk(tmp_path)
    for loaded in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        found = [(token.text, token.tag_) for token in loaded("学生用云杉笔记")]
        assert found == [("学", ""), ("生", ""), ("用", ""), ("云杉笔记", "nz")]


@pytest.mark.parametrize("line", ["云杉笔记 10 nz", "云杉笔记 10", "fir 10 nz"])
def test_add_words_warns_of_a_dictionarys_line(segmenter, recwarn, line):
    segmenter.add_words(["iPhone 15", "New York", "salt and oil"])
    assert not recwarn
    with pytest.warns(UserWarning, match="use add_dictionary"):
        segmenter.add_words([line])


strings = st.text("学生会的a1，", min_size=1, max_size=4)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(strings), st.lists(strings), st.lists(st.tuples(strings, strings)))
def test_the_text_is_unchanged(zh, added, removed, splits):
    segmenter = copy.copy(zh.tokenizer)
    segmenter.add_dictionary(added)
    segmenter.remove_words(removed)
    segmenter.add_splits(splits)
    text = "".join([*added, " ", *removed, *map("".join, splits)])
    assert segmenter(text).text == text
