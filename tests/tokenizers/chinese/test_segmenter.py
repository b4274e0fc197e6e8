import copy
import pickle
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_depcomp.resources.archive import write_archive
from spacy_depcomp.resources.lexicon import Lexicon
from spacy_depcomp.tokenizers.chinese.segmenter import Segmenter

SENTENCES = [
    "我们 在 学校 学习 中文 。",
    "老师 喜欢 我们 的 学校 。",
    "他 在 2020 年 买 了 3万 本 书 。",
    "学生 也 喜欢 中文 ， 老师 很 高兴 。",
]
WORDS = {word for sentence in SENTENCES for word in sentence.split()} | {"电脑"}
LEXICON = Lexicon(dict.fromkeys(sorted(WORDS), (1, 10)), {"學": "学", "們": "们"})
CONFIG = {"nlp": {"tokenizer": {"@tokenizers": "depcomp.ChineseSegmenter.v1"}}}
PIECES = [
    *"我们学校，。！“”（）…—.,:/@%-1１aＡ \n\u3000\u200d\u0301👍",
    "http://",
    "www.",
]
texts = st.text() | st.lists(st.sampled_from(PIECES)).map("".join)
quick = settings(max_examples=200, derandomize=True, deadline=None)


def examples(vocab, sentences=SENTENCES):
    docs = [Doc(vocab, words=sentence.split()) for sentence in sentences * 5]
    return lambda: [Example(doc, doc) for doc in docs]


def train():
    segmenter = Segmenter(Vocab())
    segmenter.initialize(examples(segmenter.vocab), lexicon=LEXICON)
    return segmenter


def words(tokenizer, text):
    return [token.text for token in tokenizer(text)]


@pytest.fixture(scope="module")
def trained():
    return train()


@pytest.fixture
def segmenter(trained):
    return Segmenter(Vocab()).from_bytes(trained.to_bytes())


def test_untrained_it_follows_the_rules():
    assert words(Segmenter(Vocab()), "我用Linux。") == ["我", "用", "Linux", "。"]


def test_learns_its_examples_and_trusts_its_dictionary(trained):
    for sentence in [*SENTENCES, "老师 喜欢 电脑 。"]:
        assert words(trained, sentence.replace(" ", "")) == sentence.split()


def test_the_schedule_for_a_large_corpus_learns_too(trained, monkeypatch):
    monkeypatch.setattr("spacy_depcomp.tokenizers.chinese.training.LARGE_CORPUS", 10)
    segmenter = train()
    assert segmenter.to_bytes() != trained.to_bytes()
    for sentence in SENTENCES:
        assert words(segmenter, sentence.replace(" ", "")) == sentence.split()


def test_training_is_deterministic(trained):
    assert train().to_bytes() == trained.to_bytes()


def test_trains_with_no_lexicon_through_spacy():
    nlp = spacy.blank("zh", config=CONFIG)
    nlp.initialize(examples(nlp.vocab))
    assert words(nlp, "我们喜欢学校") == ["我们", "喜欢", "学校"]


def test_adding_a_component_keeps_the_segmenter():
    nlp = spacy.blank("zh", config=CONFIG)
    lexicon = {"@misc": "depcomp.Lexicon.v1", "lang": "xx"}
    nlp.config["initialize"]["tokenizer"]["lexicon"] = lexicon
    nlp.initialize(examples(nlp.vocab))
    before, other = nlp.tokenizer.to_bytes(), examples(nlp.vocab, ["我 们 学 校"])
    nlp.add_pipe("ner").add_label("ORG")
    with nlp.select_pipes(enable="ner"):
        nlp.initialize(other)
    assert nlp.tokenizer.to_bytes() == before
    nlp.config["initialize"]["tokenizer"]["retrain"] = True
    nlp.initialize(other)
    assert words(nlp, "我们") == ["我", "们"]


def test_evaluate_scores_the_words():
    nlp = spacy.blank("zh", config=CONFIG)
    example = Example(
        nlp.make_doc("我们走"), Doc(nlp.vocab, ["我们", "走"], [False] * 2)
    )
    assert nlp.evaluate([example])["token_f"] == pytest.approx(0.4)


def test_no_words_is_an_error():
    with pytest.raises(ValueError, match="no words"):
        Segmenter(Vocab()).initialize(list)


def test_it_retrains_only_if_asked_and_own_words_survive(segmenter):
    segmenter.add_words(["喜欢中文"])
    before = segmenter.to_bytes()
    other = examples(segmenter.vocab, ["我 们 学 校"])
    segmenter.initialize(other, lexicon=Lexicon())
    assert segmenter.to_bytes() == before
    segmenter.initialize(other, retrain=True)
    assert words(segmenter, "我们喜欢中文") == ["我", "们", "喜欢中文"]


@quick
@given(text=texts, own=st.lists(texts, max_size=3))
def test_the_text_is_unchanged(trained, text, own):
    segmenter = copy.copy(trained)
    segmenter.add_words([*own, text[1:4]])
    assert segmenter(text).text == trained(text).text == text


@quick
@given(text=texts)
def test_no_word_holds_punctuation_or_space(trained, text):
    for word in words(trained, text):
        assert word.isspace() or word.split() == [word]
        if any("一" <= character <= "鿿" for character in word):
            marks = {c for c in word if unicodedata.category(c).startswith("P")}
            assert marks <= set(".,:/%-") and (not marks or any(map(str.isdigit, word)))


@pytest.mark.parametrize("text", ["", " ", " a", "a ", "a  b", "a\n b", "a \tb\u3000c"])
def test_whitespace_is_as_in_spacy(trained, text):
    expected = [token.text_with_ws for token in spacy.blank("xx")(text)]
    assert [token.text_with_ws for token in trained(text)] == expected


WHOLE = """iPhone15 café cafe\u0301 Москва हिन्दी COVID-19 Wi-Fi don't AT&T C++
    Node.js 5G
    3.14 1,000 1,234,567.89 12:30 12：30 50% 1/3 2024-01-15 192.168.0.1 v2.0.1 3.5mm
    ３．１４ １，０００ ＧＰＵ https://example.com/a_(b)?q=1,2&r=%20#c www.example.org
    example.com/a/b http://localhost:8080/ li.na+x@mail.example.cn …… —— ... 👍🏽 🇨🇳
    👨\u200d👩\u200d👧 ❤️ 1️⃣"""


@pytest.mark.parametrize("whole", WHOLE.split())
@pytest.mark.parametrize("after", ["", "，", "。", ".", ")", "！"])
def test_stays_whole(trained, whole, after):
    if after == "." and whole == "...":
        whole, after = "....", ""
    assert words(trained, f"喜欢“{whole}{after}") == ["喜欢", "“", whole, *after]


@pytest.mark.parametrize(
    "split",
    [
        "2008 ， 300",
        "1 , 2 , 3",
        "1950 - 1954",
        "http://example.com ， Python",
        "《 中文 》 ！ ？ ”",
        "学校 . 我们 ? 中文",
        "喜欢 Python 的 学生",
    ],
)
def test_is_split(trained, split):
    assert words(trained, split.replace(" ", "")) == split.split()


def test_other_forms_are_split_alike(trained):
    assert words(trained, "我們在２０２０年學习") == [
        "我們",
        "在",
        "２０２０",
        "年",
        "學习",
    ]


def test_own_words(segmenter):
    segmenter.add_words(["\ufeff学校学\n", "", "学校"])
    segmenter.add_words(iter(["ai", "New York", "哈利·波特"]))
    expected = ["學校學", "AI", "的", "MAIL", "new york", "哈利·波特", "学校"]
    assert words(segmenter, "學校學AI的MAIL new york哈利·波特学校") == expected


@pytest.mark.parametrize("wrong", ["学校", [1], [b"a"]])
def test_own_words_must_be_a_list_of_strings(segmenter, wrong):
    with pytest.raises(TypeError, match="add_words takes"):
        segmenter.add_words(wrong)


def test_takes_numpy_strings(trained):
    assert words(trained, np.array(["我们喜欢"])[0]) == ["我们", "喜欢"]


def test_is_saved_and_pickled_with_its_pipeline(trained, tmp_path):
    nlp = spacy.blank("zh", config=CONFIG)
    nlp.tokenizer.from_bytes(trained.to_bytes()).add_words(["喜欢中文"])
    nlp.to_disk(tmp_path)
    from_bytes = spacy.blank("zh", config=CONFIG).from_bytes(nlp.to_bytes())
    for loaded in spacy.load(tmp_path), from_bytes, pickle.loads(pickle.dumps(nlp)):
        assert words(loaded, "我们喜欢中文") == ["我们", "喜欢中文"]


def test_a_bad_file_is_refused_and_changes_nothing(segmenter):
    data = segmenter.to_bytes()
    with pytest.raises(ValueError, match=r"format 2.*Upgrade"):
        segmenter.from_bytes(write_archive({}, 2))
    for damaged in b"", data[:-1], pickle.dumps([]), LEXICON.to_bytes():
        with pytest.raises(ValueError, match="segmenter is damaged"):
            segmenter.from_bytes(damaged)
    assert segmenter.to_bytes() == data


def test_threads_share_it(trained):
    inputs = [sentence.replace(" ", "") * 200 for sentence in SENTENCES] * 4
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda text: words(trained, text), inputs))
    assert results == [words(trained, text) for text in inputs]


@pytest.mark.parametrize(
    "piece", ["学", "a", "1", "a.", "a+", "1,", "1:", "www.", "a-"]
)
def test_long_runs(trained, piece):
    text = piece * 10_000 + "@"
    assert "".join(words(trained, text)) == text


def test_the_bundled_segmenter(zh):
    expected = ["我们", "明天", "在", "北京", "讨论", "问题", "。"]
    assert words(zh.tokenizer, "我们明天在北京讨论问题。") == expected
    traditional = words(zh.tokenizer, "我們明天在北京討論問題。")
    assert traditional == ["我們", "明天", "在", "北京", "討論", "問題", "。"]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("面积是七十二点五平方米", "七十二点五"),
        ("增长了百分之三点八之多", "三点八"),
        ("他在Acme Corp.上班", "Corp."),
        ("她是M.Sc.毕业生", "M.Sc."),
    ],
)
def test_decimals_and_abbreviations_are_whole(zh, text, word):
    assert any(word in token.text for token in zh.make_doc(text))


@pytest.mark.parametrize(
    "text", ["我们三点五十出发", "八点一起吃饭", "这一点一定要记住"]
)
def test_a_time_of_day_is_no_decimal(zh, text):
    assert not any("点五" in t.text or "点一" in t.text for t in zh.make_doc(text))


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("width", range(17, 24))
def test_a_hard_wrap_changes_no_word(zh, width, newline):
    text = "这座城市的历史可以追溯到两千多年以前当时这里只是"
    text += "一个普通的村庄后来逐渐发展成为重要港口"
    wrapped = newline.join(text[i : i + width] for i in range(0, len(text), width))
    doc = zh.make_doc(wrapped)
    assert doc.text == wrapped
    words = [token.text.replace(newline, "") for token in doc if not token.is_space]
    assert words == [token.text for token in zh.make_doc(text)]
