import html
import json
import re
import shutil
import subprocess
from itertools import count, product
from xml.etree import ElementTree

import numpy as np
import pytest
from spacy.tokens import Doc, Token
from spacy.tokens.underscore import Underscore
from spacy.vocab import Vocab

from spacy_depcomp.trees.validate import tree_fault
from spacy_depcomp.visualize.html import as_html
from spacy_depcomp.visualize.svg import as_svg
from spacy_depcomp.visualize.terminal import as_tree

MARKUP = "</svg><script>document.title='run'</script>&"


def parsed(words, heads, labels=None, vocab=None, **columns):
    """A Doc from heads that count from 1."""
    heads = [head - 1 if head else i for i, head in enumerate(heads)]
    deps = labels.split() if labels else ["dep"] * len(words)
    vocab = Vocab() if vocab is None else vocab
    return Doc(vocab, words=words, heads=heads, deps=deps, **columns)


def image(*docs):
    return ElementTree.fromstring("".join(as_svg(docs)))


def with_class(element, name):
    return element.findall(f".//*[@class='{name}']")


def texts(element, name):
    return [part.text for part in with_class(element, name)]


@pytest.fixture(autouse=True)
def no_extensions(monkeypatch):
    monkeypatch.setattr(Underscore, "token_extensions", {})


@pytest.fixture
def rain():
    words = ["下雨", "了", "，", "我们", "坐", "出租汽车", "。"]
    labels = "advcl discourse:sp punct nsubj ROOT obj punct"
    doc = parsed(words, [5, 1, 1, 5, 0, 5, 5], labels)
    doc.spans["clauses"] = [doc[:3], doc[3:]]
    return doc


@pytest.fixture
def odd():
    words = [MARKUP, "a\0\x1b\uffff\u202eb"]
    return parsed(words, [0, 1], f"{MARKUP} {MARKUP}\b", tags=words)


def test_terminal_columns_line_up():
    doc = parsed(["我", "喜欢", "cafe\u0301s"], [2, 0, 2], "nsubj ROOT obj")
    assert "".join(as_tree([doc])).splitlines() == [
        "   ┌─► 我     nsubj",
        "──►├── 喜欢   ROOT",
        "   └─► cafe\u0301s  obj",
        "",
    ]


def test_terminal_draws_crossing_arcs():
    assert "".join(as_tree([parsed(list("abcd"), [3, 0, 2, 2])])).splitlines() == [
        "      ┌─► a  dep",
        "──►┌──│── b  dep",
        "   ├─►└── c  dep",
        "   └────► d  dep",
        "",
    ]


def test_every_small_tree_can_be_read_back_from_the_terminal():
    vocab = Vocab()
    for heads in product(range(6), repeat=5):
        if tree_fault(np.array(heads)):
            continue
        rows = next(as_tree([parsed(list("abcde"), heads, vocab=vocab)])).splitlines()
        for row, head in zip(rows, heads, strict=False):
            joint = re.search("[┌├└].*►", row)
            assert bool(joint) == bool(head)
            if joint:
                assert rows[head - 1].index("►") + 1 == joint.start()


def test_terminal_gets_no_control_characters(odd):
    assert "a\\x00\\x1b\\uffff\\u202eb" in "".join(as_tree([odd]))


@pytest.mark.parametrize("picture", [as_tree, as_html])
def test_pictures_stream(picture, rain):
    pieces = picture(rain for _ in count())
    assert "出租汽车" in next(pieces) + next(pieces)


def test_many_sentences_make_one_image(rain):
    two = parsed(["Go", "home", "Stay"], [0, 1, 0])
    svg = image(rain, two, rain)
    drawings = with_class(svg, "displacy")
    assert [len(with_class(d, "displacy-arrow")) for d in drawings] == [6, 1, 0, 6]
    assert int(svg.get("height")) == sum(int(d.get("height")) for d in drawings)
    ids = [part.get("id") for part in svg.findall(".//*[@id]")]
    assert len(ids) == len(set(ids))
    assert "".join(as_svg([rain])) == "".join(as_svg([rain]))


def test_text_stays_text(odd):
    svg = image(odd)
    assert texts(svg, "displacy-word") == [MARKUP, "a\\x00\\x1b\\uffff\\u202eb"]
    assert texts(svg, "displacy-tag") == texts(svg, "displacy-word")
    assert texts(svg, "displacy-label") == [MARKUP + "\\x08"]
    assert "<script" not in "".join(as_html([odd]))


def test_whitespace_is_left_out_even_as_a_head():
    svg = image(parsed([" ", "a", "\n", "b"], [2, 0, 2, 3]), parsed(["\n"], [0]))
    assert texts(svg, "displacy-word") == ["a", "b"]
    assert len(with_class(svg, "displacy-arrow")) == 1


def test_empty_and_unparsed_docs():
    docs = [Doc(Vocab()), Doc(Vocab(), words=["no", "tree"])]
    assert texts(image(*docs), "displacy-word") == ["no", "tree"]
    assert "".join(as_tree(docs)).split() == ["no", "tree"]
    assert not with_class(image(), "displacy")


def test_clauses_are_marked_if_there_are_several(rain):
    assert len(with_class(image(rain), "depcomp-clause")) == 2
    rain.spans["clauses"] = [rain[:]]
    assert not with_class(image(rain), "depcomp-clause")


def test_doubtful_arcs_are_marked(rain):
    Token.set_extension("head_prob", default=None)
    assert not with_class(image(rain), "depcomp-doubtful")
    rain[0]._.head_prob, rain[1]._.head_prob = 0.4, 0.95
    (arc,) = with_class(image(rain), "depcomp-doubtful")
    assert texts(arc, "displacy-label") == ["advcl"]
    assert "advcl (40%)" in "".join(as_tree([rain]))


def test_right_to_left_is_mirrored():
    vocab = Vocab(writing_system={"direction": "rtl"})
    svg = image(parsed(["תה", "חם"], [0, 1], vocab=vocab))
    first, second = (int(word.get("x")) for word in with_class(svg, "displacy-word"))
    assert first > second


MEASURE = """<script>
const box = element => element.getBoundingClientRect();
const all = (root, selector) => [...root.querySelectorAll(selector)];
const faults = [];
for (const svg of all(document, "svg")) {
  const words = all(svg, ".displacy-token");
  words.slice(1).forEach((word, i) => {
    if (box(word).left < box(words[i]).right) faults.push(`overlap at word ${i}`);
  });
  for (const text of all(svg, "text")) {
    const [a, b] = [box(text), box(svg)];
    if (a.left < b.left || a.right > b.right || a.top < b.top || a.bottom > b.bottom)
      faults.push(`clipped: ${text.textContent}`);
  }
  for (const arrow of all(svg, ".displacy-arrow")) {
    const label = arrow.querySelector(".displacy-label");
    if (label.getComputedTextLength() > box(arrow.querySelector("path")).width)
      faults.push(`too long: ${label.textContent}`);
  }
}
const words = all(document, ".displacy-word").map(word => word.textContent);
const result = {title: document.title, scripts: document.scripts.length, faults, words};
document.body.textContent = JSON.stringify(result);
</script>"""


def test_in_a_browser_nothing_overlaps_is_clipped_or_runs(rain, odd, tmp_path):
    names = ["chromium", "chromium-browser", "google-chrome"]
    browser = next(filter(None, map(shutil.which, names)), None)
    if not browser:
        pytest.skip("needs Chromium, and a CJK font such as fonts-noto-cjk")
    wide = parsed(
        ["WWWWWWWW", "mmmmmmmm", "i"], [2, 0, 2], "很长的关系名称 ROOT W" + "W" * 9
    )
    page = tmp_path / "trees.html"
    page.write_text("".join(as_html([rain, odd, wide])) + MEASURE, "utf-8")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--dump-dom"]
    flags += ["--disable-background-networking", f"--user-data-dir={tmp_path}/profile"]
    dom = subprocess.run(
        [browser, *flags, page.as_uri()], capture_output=True, check=True, timeout=120
    ).stdout.decode()
    found = json.loads(html.unescape(re.search("<body>(.*)</body>", dom)[1]))
    assert (found["title"], found["scripts"]) == ("Dependency trees", 1)
    assert found["words"][:8] == [*(token.text for token in rain), MARKUP]
    assert found["faults"] == []
