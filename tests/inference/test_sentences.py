import pytest
from spacy.tokens import Doc


@pytest.mark.parametrize(
    "sentences",
    [
        ["你来吗？", "我不去！", "他也不去。"],
        ["你来吗?", "我不去!", "他也不去.", "那就算了."],
        ["他说：“我们走吧。”", "大家都同意了。"],
        ['他问："好吗？"', '她答："好。"'],
        ["真的吗？！", "太好了。"],
        ["我喜欢Python.", "你呢?"],
        ["《你好吗？》是一首歌。"],
        ["圆周率约为3.14，很多人都知道。"],
        ["天黑了，风停了；我们回家：一路无话。"],
    ],
)
def test_chinese_marks(zh, sentences):
    assert [sentence.text for sentence in zh("".join(sentences)).sents] == sentences


def test_english(en):
    sentences = ["Dr. Smith came at 5 p.m. on Monday.", "Did you see him?", "I did."]
    assert [sentence.text for sentence in en(" ".join(sentences)).sents] == sentences


@pytest.mark.parametrize("gap", ["\n\n", "\r\n\r\n", " \n \n ", "\r\r", "\u2029"])
def test_a_blank_line_ends_a_sentence(en, zh, gap):
    for nlp, halves in ((en, ["I saw the", "big dog"]), (zh, ["我看见，", "一只狗"])):
        assert [s.text.strip() for s in nlp(gap.join(halves)).sents] == halves


def test_only_unset_starts_are_predicted(en):
    doc = en.make_doc("I came. You left. We stayed here all day.")
    doc[3].is_sent_start = False
    doc[9].is_sent_start = True
    assert [sentence.start for sentence in en(doc).sents] == [0, 6, 9]


def test_a_transcript_is_cut(en, parser_of, mode, assert_trees):
    doc = parser_of(en, **mode, max_length=30)(en.make_doc("and the very big " * 200))
    assert max(map(len, doc.sents)) <= 30
    assert_trees(doc)


def test_a_long_preset_sentence_stays_one_tree(en, en_parser, assert_trees):
    words = ["we", "went", "home", ".", "they", "stayed"] * 200
    starts = [True] + [False] * (len(words) - 1)
    doc = en_parser(Doc(en.vocab, words=words, sent_starts=starts))
    assert len(list(doc.sents)) == 1
    assert_trees(doc)
    assert (doc[:]._.tree_prob is not None) == en_parser.settings.hierarchical


def test_traditional_and_full_width_text_parse_like_simplified(zh, arcs):
    simplified = zh("这个学校在2019年开设了３门新课程，学生们都很喜欢。")
    traditional = zh("這個學校在２０１９年開設了3門新課程,學生們都很喜歡。")
    assert arcs(traditional) == arcs(simplified)
