"""Reading the text alone of HTML, Markdown and subtitles."""

import codecs
import html
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..io.characters import UNSPACED, one_line
from ..io.errors import FormatError
from ..io.reading import MAX_WHOLE_LENGTH

FIRST_TAG = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html[\s>])", re.I)
CHARSET = re.compile(rb"""<meta[^<>]{,200}charset *= *["']?([\w-]+)""", re.I)
# As in a browser, what is never closed takes the rest of the file, and so the time is
# linear. That of `html.parser` is quadratic on such files, before Python 3.13.
MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)"
    r"|<(script|style|textarea|noscript|iframe)(?=[\s>])(?![^<>]*/>).*?(?:</\1\s*>|\Z)"
    r"|<(?P<end>/?)(?P<name>[a-z][^\s/>]*)"
    r"""(?P<rest>[^>=]*(?:=\s*(?:"[^"]*"?|'[^']*'?)?[^>=]*)*)>?"""
    r"|<[!?][^>]*>?",
    re.I | re.S,
)
HIDDEN = re.compile(r"""\shidden(?=[\s=]|$)|["';\s]display: *none""", re.I)
QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
BLOCK = re.compile(
    "address|article|aside|blockquote|body|button|caption|center|d[dlt]|details|dialog"
    "|div|fieldset|figcaption|figure|footer|form|h[1-6r]|header|legend|li|main|menu|nav"
    "|[ou]l|option|p|pre|section|summary|table|t[dhr]|title"
)
NOT_TEXT = ("svg", "math", "template", "select")
# These can be hidden with their content, since their end tags are never left out.
CONTAINERS = ("a", "aside", "div", "form", "nav", "section", "span", "table", "ul")

FRONT_MATTER = re.compile(r"\A(---|\+\+\+) *\n[\w-]+ *[:=].*?\n\1 *(?:\n|\Z)", re.S)
FOOTNOTE = re.compile(r"\[\^[\w-]+\]:?")
# CommonMark leaves these stars where Chinese punctuation stands inside them.
STRONG = re.compile(r"\*\*(?=\S)([^*\n]+)(?<=\S)\*\*")

TIME = r"(?:\d+:)?\d+:\d+(?:[,.:]\d+)?"
CUE = re.compile(rf"^(?: *\d+ *\n)? *{TIME} *--> *{TIME}.*\n?", re.M)
CUE_MARKUP = re.compile(r"</?[a-z][^<>\n]*>|<[\d:.]+>|\{\\[^{}\n]*\}|[♪♫]", re.I)
DASH = re.compile(r"^[-–—] *(?=\D)")


def whole_text(blocks: Iterable[str], path: str | Path) -> str:
    taken, length = [], 0
    for block in blocks:
        taken.append(block)
        if (length := length + len(block)) > MAX_WHOLE_LENGTH:
            cause = f"a file with markup may have {MAX_WHOLE_LENGTH:,} characters"
            raise FormatError(path, None, cause)
    return "".join(taken)


def declared_charset(start: bytes) -> str | None:
    """Return the encoding that a page names, as a browser would understand it."""
    try:
        name = codecs.lookup(m[1].decode() if (m := CHARSET.search(start)) else "").name
    except LookupError:
        return None
    wider = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}
    wider |= {"iso8859-1": "cp1252", "ascii": "cp1252"}
    return None if name.startswith("utf") else wider.get(name, name)


def html_text(page: str) -> str:
    """Return the text that a page shows, with a blank line between its blocks."""
    blocks = ("\n".join(map(one_line, lines)).strip() for lines in _blocks(page))
    return "\n\n".join(filter(None, blocks))


def markdown_text(source: str) -> str:
    """Return the text of Markdown, without front matter, code blocks or pictures."""
    from markdown_it import MarkdownIt

    # Line breaks are kept, so that the parser can read the layout as in plain text.
    renderer = MarkdownIt("commonmark", {"breaks": True, "maxNesting": 40})
    renderer.enable(["table", "strikethrough"])
    page = renderer.render(FOOTNOTE.sub("", FRONT_MATTER.sub("", source)))
    page = re.sub(r"(?<=<li>)\[[ xX]\] ", "", page)
    return STRONG.sub(r"\1", html_text(page))


def subtitle_text(source: str) -> str:
    """Return what is said in SRT or WebVTT. Each cue or speaker starts a paragraph,
    unless it goes on with a sentence."""
    is_vtt = source.startswith("WEBVTT")
    taken = [""]
    for cue in CUE.split(source)[is_vtt:]:
        # In WebVTT, what follows a blank line is a note, a style or a cue's name.
        cue = f"\n{cue}".partition("\n\n")[0] if is_vtt else cue
        lines = html.unescape(CUE_MARKUP.sub("", cue)).split("\n")
        for place, line in enumerate(filter(None, map(str.strip, lines))):
            said = DASH.sub("", line)
            is_new = said != line or not _goes_on(taken[-1], said, in_cue=place > 0)
            taken += ["\n\n" if is_new else "\n" if UNSPACED.match(said) else " ", said]
    return "".join(taken).strip()


def _goes_on(before: str, line: str, in_cue: bool) -> bool:
    if not before or bool(UNSPACED.search(before)) != bool(UNSPACED.search(line)):
        return False  # It is the translation of the line above.
    if in_cue or before.endswith((",", "，", "、")):
        return True
    return line[:1].islower() and not before.endswith(("!", "?"))


def _blocks(page: str) -> Iterator[list[str]]:
    """Yield the lines of each block of a page."""
    lines: list[list[str]] = [[]]
    place, in_pre, in_ruby_note = 0, False, False
    skipped, depth = "", 0  # The element that is being left out.
    for tag in MARKUP.finditer(page + "<p>"):
        if not (depth or in_ruby_note):
            text = html.unescape(page[place : tag.start()])
            first, *others = text.split("\n") if in_pre else [text]
            lines[-1].append(first)
            lines += [[line] for line in others]
        place, name = tag.end(), (tag["name"] or "").lower()
        if depth:
            depth += (name == skipped) * (-1 if tag["end"] else 1)
        elif name and not tag["end"] and _is_no_text(name, tag["rest"], in_pre):
            skipped, depth = name, 1
        elif name == "br":
            lines.append([])
        elif BLOCK.fullmatch(name):
            yield ["".join(line) for line in lines]
            lines, in_pre = [[]], name == "pre" and not tag["end"]
        if name in ("rt", "rp", "ruby") or BLOCK.fullmatch(name):
            in_ruby_note = name in ("rt", "rp") and not tag["end"]
    yield ["".join(line) for line in lines]


def _is_no_text(name: str, attributes: str, in_pre: bool) -> bool:
    if attributes.endswith("/"):
        return False
    if name in CONTAINERS:
        style = "".join(re.findall(r"""(?i)\sstyle=("[^"]*"|'[^']*')""", attributes))
        return bool(HIDDEN.search(QUOTED.sub("", attributes) + style))
    return name in NOT_TEXT or (name == "code" and in_pre)
