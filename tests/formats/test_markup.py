import pytest

from spacy_depcomp.formats.markup import html_text
from spacy_depcomp.formats.stream.inputs import read_passages

PAGE = """<!DOCTYPE html>
<html><head><title>Cats &amp; dogs</title><style>p > b { color: red }</style>
<script>if (a < b) document.write("<p>No.</p>")</script></head>
<body><!-- <p>No.</p> --><h1 title="a > b">A <b>bo</b>ld
   title</h1><p>One line<br/>and 1 < 2.<p class="is hidden now">It&#39;s <code>x</code>.
<div hidden><div>No.</div>No.</div><svg><text>No.</text></svg>
<pre><code>no()</code></pre><table><tr><td>A<td>B</table>
<p><ruby>猫<rt>māo</rt></ruby>睡
了。"""
NOTES = """---
title: No
---
# A *title*

See [the guide](http://example.com/no)[^1] and `x`.
![No](no.png)

```python
no()
```
- [x] 他说**“好”**就走了
> Quoted.

| A | B |
|---|---|
"""
SRT = """1
00:00:01,000 --> 00:00:02,000
<i>We waited for</i>
Ann at noon,

2
00:00:02,100 --> 00:00:03,000 X1:1
{\\an8}and she came.

3
00:00:04,000 --> 00:00:05,000
- How many?
- 42

4
00:00:06,000 --> 00:00:07,000
我们走吧
Let's go
"""
VTT = "WEBVTT\n\nNOTE no\n\nfirst\n00:01.000 --> 00:02.000\n<v Ann>Hi.\n\nNOTE no\n"


def paragraphs(path, data):
    path.write_bytes(data)
    passages = read_passages(path, None, None, None, None, print)
    return [raw.text for passage in passages for raw in passage.raw_texts]


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        (
            "a.html",
            PAGE,
            "Cats & dogs|A bold title|One line\nand 1 < 2.|It's x.|A|B|猫睡了。",
        ),
        ("page", "<html><p>A.<p>B.", "A.|B."),
        ("a.md", NOTES, "A title|See the guide and x.|他说“好”就走了|Quoted.|A|B"),
        (
            "a.srt",
            SRT,
            "We waited for Ann at noon, and she came.|How many?|42|我们走吧|Let's go",
        ),
        ("a.vtt", VTT, "Hi."),
    ],
    ids=["html", "unnamed", "markdown", "srt", "vtt"],
)
def test_only_the_text_is_read(tmp_path, name, source, expected):
    data = source.replace("\n", "\r\n").encode("utf-8-sig")
    assert paragraphs(tmp_path / name, data) == expected.split("|")


def test_a_page_names_its_encoding(tmp_path):
    page = '<meta charset="windows-1251"><p>Кошка спит.'
    for encoding in ("cp1251", "utf-8"):  # Saving it again leaves the name as it was.
        assert paragraphs(tmp_path / "a.html", page.encode(encoding)) == ["Кошка спит."]


@pytest.mark.parametrize("opening", ["<a ", "<!--", '<a b="', "<script>", "<script "])
def test_markup_that_is_never_closed(opening):
    assert html_text("Hi." + opening * 100_000) == "Hi."
