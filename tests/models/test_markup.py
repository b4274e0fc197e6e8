"""How a text with markup is read, by our tokenizers and on other libraries' tokens."""

import copy
import pickle

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc
from spacy.training import Example

from spacy_depcomp.inference.gold import read_gold
from spacy_depcomp.inference.words import Words
from spacy_depcomp.models.doc_batch import DocBatch
from spacy_depcomp.models.interface import UNKNOWN
from spacy_depcomp.models.layout import Break
from spacy_depcomp.models.markup import CODE_WORD, without_markup

# A text, and what is read: with ¶ for a boundary, and X for code.
READINGS = [
    ("<ul><li>Tea</li><LI class='a b'>Hot <EM>milk</EM></ul>", "Tea ¶ Hot milk"),
    ("It leaks.<br />Avoid it<br>at all costs", "It leaks. ¶ Avoid it at all costs"),
    ("<note>Hi</note> <x:y/><!-- no --><style>p>a{}</style>all", "Hi all"),
    ("Caf&eacute; &#x26; bar&nbsp;&amp;quot;one&quot;", 'Café & bar "one"'),
    ("A ***very*** **big *red*** _old_ ~~van~~ \\*", "A very big red old van *"),
    ("Use ``a b`` or <code>c</code>, then `d`'s", "Use X or X, then X's"),
    ("Type:\n```sh\nls *.py\n\nls *\n```\nDone", "Type: ¶ X ¶ Done"),
    ('See [it](http://a.b/c_(d) "t")![x](e.png), [too][1].\n[1]: /f', "See it, too."),
    ("### Notes ###\nread on\n===\n- [ ] Sweep", "Notes ¶ read on ¶ - Sweep"),
    ("a | b\n--|:-:\nc | d\nEnd", "a ¶ b ¶ c ¶ d ¶ End"),
    ("> > Is it\n> > Monday\n> Yes\nGood", "Is it Monday ¶ Yes ¶ Good"),
    (
        "a gar-\nden, a col-\r\n  or, a Ham-\n> burg bus",
        "a garden, a color, a Hamburg bus",
    ),
    ("a low-\ncost, anti-\nNazi, x-\nray", "a low-cost, anti-Nazi, x-ray"),
    ("first- and second-\nor third-rate", "first- and second- or third-rate"),
    ("\ufeffA wa\xadter\u200c ﬂask\u2060. po\xad\nlar", "A water flask. polar"),
    ("It sank.4,7 Few knew.² All<sup>[3]</sup> left", "It sank. Few knew. All left"),
    ("这里**很**安静<br>我们`f(x)`", "这里很安静 ¶ 我们X"),
]
PROSE = [
    "If a < b and c > d, or x<y and y>z, mail <kim@example.org> a List<String>.",
    "2*3*4 is f*** all, * this * is s*** and 长*宽*高 or 好吃~~真好~~",
    "Set my_own_name in __init__ or http://a.b/_c_/ for AT&T; R&D; x[i][j] f[0](x)",
    "``Quoted'' and ``again'', Jo`s and Al`s",
    "> 5 mg is too much",
    ">:( no",
    "# of items\n#tag\n|x| is big\na | b",
    "See fig.3 Now, v1.2 Beta, 5 m² and 👩\u200d💻 or می\u200cروم",
]
PARTS = [
    *("<b>", "</b>", "<p>", "<br>", "&amp;", "&nbsp;", "&#10;", "&shy;", "```", "](x)"),
    *("**", "# ", "---", "-\n", "stu", "dents", "n't", "12", "图书馆", "<!--", "-->"),
    *"`*_>|[ .\n\n\\\u200bﬁ²。\0",
]


@pytest.fixture(scope="module")
def stock():
    return spacy.blank("en")


def seen(doc, **options):
    return Words([doc], **options).texts(slice(None))


@pytest.mark.parametrize(("text", "expected"), READINGS)
def test_what_is_read(text, expected):
    paragraphs = without_markup(text).text.replace(CODE_WORD, "X").split("\n\n")
    found = " ¶ ".join(" ".join(p.split()) for p in paragraphs if p.strip())
    assert found == expected


@pytest.mark.parametrize("text", PROSE)
def test_prose_is_left_alone(text):
    assert without_markup(text).edits == []


@pytest.mark.parametrize(
    "case",
    [
        '<a href="x">|It |leaked|.|</a>|<br/>|We |did|n&#39;t |mind',
        "**|Both|** |run |`|git add -p|` |[|here|](a.md)",
        "two |gar-\ndens|, |low|-|\n|cost|.|\u2060 |un<b>tidy|</b>",
        "<p>|我们|很|<b>|喜欢|</b>|学\u200b校|&amp;|`|a b|`|。",
    ],
)
def test_each_mark_is_a_token(en, zh, case):
    doc = (zh if "。" in case else en).make_doc(case.replace("|", ""))
    assert [token.text_with_ws for token in doc] == case.split("|")


def test_norms_and_lemmas_are_whole(en):
    doc = en("The gar-\ndens were ﬁne, but `Saws` wo&#x200b;n't be.")
    assert [doc[i].norm_ for i in (1, 3, 9)] == ["gardens", "fine", "will"]
    assert [doc[i].lemma_ for i in (1, 3, 7)] == ["garden", "fine", "Saws"]


def parse_of(doc):
    """Return the words with their labels, lemmas and heads, counted among the words."""
    tokens = Words([doc]).tokens.tolist()
    return [(doc[i].dep_, doc[i].lemma_, tokens.index(doc[i].head.i)) for i in tokens]


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("en", "When it rained , the ^children$ stayed ^at home$ . Nobody ^minded$ ."),
        ("zh", "因为下雨，^孩子$都留在^家里$。没有人^介意$。"),
    ],
)
@pytest.mark.parametrize(
    "marks", [("<i>", "</i>"), ("**", "**"), ("[", "](a.md)"), ("\u200e", "\u2060")]
)
def test_markup_changes_no_arc(request, lang, text, marks):
    nlp = request.getfixturevalue(lang)
    doc = nlp(text.replace("^", marks[0]).replace("$", marks[1]))
    assert parse_of(doc) == parse_of(nlp(text.replace("^", "").replace("$", "")))
    leaves = [token for token in doc if token.text in marks]
    assert len(leaves) == 6
    assert all(t.pos_ == "PUNCT" and not list(t.children) for t in leaves)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<p>We like <b>green</b> tea</p>", "We like green tea"),
        ("Two gar-\ndens &amp; a **ﬂat**", "Two gardens & a flat"),
        ("Run `git add` or [ask](http://a.b/c)", f"Run {CODE_WORD} or ask"),
        ("It sank.\u200b We swam", "It sank We swam"),
    ],
)
def test_another_librarys_tokens_stay(en, stock, text, expected):
    doc = Doc(en.vocab).from_bytes(stock(text).to_bytes())
    assert seen(doc) == expected.split()
    assert [token.text for token in en(doc)] == [token.text for token in stock(text)]


def test_a_stop_inside_a_token_still_ends_its_sentence(stock):
    words = Words([stock("It sank.\u200b We swam")])
    assert words.line_breaks().tolist() == [0, 0, Break.BLANK, 0]


def test_a_sentence_starts_at_its_opening_marks(en):
    doc = en.make_doc("<p>Go.</p>\n<p><b>Stay</b> here")
    firsts = [doc[i].idx for i in Words([doc]).first_tokens().tolist()]
    assert firsts[1:] == [5, 11, 26]


def test_broken_words_leave_the_lines_their_widths(en):
    line = "the quick brown fox jumps over a lazy old"
    words = Words([en.make_doc(f"{line} gar-\ndener {line}\n{line}\n{line}")])
    assert set(words.line_breaks().tolist()) == {Break.NONE, Break.FULL}


def test_an_encoder_gets_the_plain_text(en):
    batch = DocBatch(
        [en.make_doc("No marks"), en.make_doc("<i>Gar-\ndens</i> &amp; ﬁgs")]
    )
    assert batch.plain_text(0) == "No marks"
    assert (text := batch.plain_text(1)) == "Gardens & figs"
    assert [text[a:b] for a, b in batch.spans[2:]] == ["", "Gardens", "", "&", "figs"]


def test_training_leaves_the_marks_out(en):
    words, deps = ["<b>", "Dogs", "</b>", "bark"], ["punct", "nsubj", "punct", "ROOT"]
    doc = Doc(en.vocab, words, heads=[1, 3, 1, 3], deps=deps)
    examples, labels = [Example(Doc(en.vocab, words), doc)], ["ROOT", "nsubj"]
    gold = read_gold(examples, labels, None)
    assert (gold.words.tolist(), gold.heads.tolist()) == ([1, 3], [2, 0])
    gold = read_gold(examples, labels, None, markup=False)
    assert gold.labels.tolist() == [UNKNOWN, 1, UNKNOWN, 0]


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_it_can_be_turned_off(request, lang):
    tokenizer = copy.copy(request.getfixturevalue(lang).tokenizer)
    doc = tokenizer("<b>ﬁne</b>")
    assert seen(doc, markup=False) == ["<b>", "ﬁne", "</b>"]
    tokenizer.markup = False
    assert pickle.loads(pickle.dumps(tokenizer))("<b>ﬁne</b>")[0].text == "<"


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PARTS), max_size=12).map("".join))
def test_any_mixture_keeps_its_text(en, zh, stock, assert_trees, text):
    for doc in (en(text), zh(text), en(stock(text))):
        assert doc.text == text
        assert_trees(doc)


@pytest.mark.parametrize("part", ["<!--", "<a b='", "**a ", "[a](", "`a ", "a|", "> "])
def test_marks_that_never_close(part):
    """In quadratic time, these would not finish."""
    text = part * 50_000
    assert without_markup(text).text == ("\n\n" if part == "> " else text)
