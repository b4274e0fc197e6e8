"""Finds a text's markup: HTML, Markdown, e-mail quoting, and typesetting's traces.

The tokenizers and the parser both read a text with these edits made. A rule must leave
ordinary prose alone, such as "a < b", "2*3*4" and "<ann@example.org>". To keep the time
linear, no pattern searches on past the next place where it could itself begin.
"""

import re
from collections.abc import Callable, Iterator
from html import unescape
from html.entities import html5
from unicodedata import normalize

from .edits import Edit, EditedText, Kind
from .hyphenation import is_hyphenated

BOUNDARY = "\n\n"  # A blank line always ends a sentence.
# Code is read as this, which the models take for the name of a thing.
CODE_WORD = "Python"
# Later rules see this in place of each character that an earlier one has taken.
TAKEN = "\0"

LINE_ENDS = "\n\r\x85\u2028\f\u2029"
INVISIBLES = (
    "\xad\u034f\u180e\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e"
    "\u2060\u2061\u2062\u2063\u2064\u2066\u2067\u2068\u2069\ufeff"
)
LIGATURES = "ﬀﬁﬂﬃﬄﬅﬆ"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
# A text with none of these has no markup, and only one line.
SIGNS = re.compile(
    rf"[<>&*_`~#|\]\\{LINE_ENDS}{INVISIBLES}{LIGATURES}{SUPERSCRIPTS}.]"
    r"(?:(?<!\.)|(?<=[a-z]\.)(?=\d))"
)
LATIN = "A-Za-z0-9À-ɏ"
LINE_START = r"(?m:^)\ufeff?"
LINE_END = r"(?=\r?\n|\Z)"
IN_PARAGRAPH = r"(?!\n[ \t\r]*\n)"


def without_markup(text: str, markup: bool = True) -> EditedText:
    """Return the text as it is to be read, which is unchanged if `markup` is false.

    >>> without_markup("<b>Salt</b> &amp; *pep-\\nper*").text
    'Salt & pepper'
    """
    edits: list[Edit] = []
    if markup and (signs := set(SIGNS.findall(text))):
        rest = text
        for needed, rule in RULES:
            if not signs.isdisjoint(needed) and (found := list(rule(rest))):
                found = [e for e in found if rest.count(TAKEN, *e[:2]) == 0]
                edits += found
                rest = _with_taken(rest, found)
        edits.sort()
    return EditedText(text, edits)


def _with_taken(text: str, edits: list[Edit]) -> str:
    """Return the text with `TAKEN` for each character of the edits."""
    parts, done = [], 0
    for start, end, _, _ in edits:
        parts += [text[done:start], TAKEN * (end - start)]
        done = end
    return "".join([*parts, text[done:]])


def _marks_round(match: re.Match[str]) -> tuple[Edit, Edit]:
    """Return the marks on each side of the match's group `inner`."""
    start, end = match.span("inner")
    return (
        Edit(match.start(), start, "", Kind.OPENING),
        Edit(end, match.end(), "", Kind.CLOSING),
    )


# Code

FENCE = re.compile(rf"{LINE_START}[ \t]*(?P<fence>```+|~~~~?(?!~))[^`\n]*$", re.M)
CODE_SPAN = re.compile(
    rf"""(?P<ticks>`(?<![`\\{LATIN}]`)`?) (?P<pad>[ ]?)
    (?P<inner> [^`\s] (?:(?:{IN_PARAGRAPH}[^`]){{0,300}} [^`\s])? )
    (?P=pad) (?P=ticks) (?!`|(?!s\b)[{LATIN}])""",
    re.VERBOSE,
)
CODE_ELEMENT = re.compile(
    r"<(code|tt)(?:\s[^<>]*)?>\s*(?P<inner>[^<\s](?:[^<]*[^<\s])?)\s*</\1>", re.I
)


def _fences(text: str) -> Iterator[Edit]:
    """Read a fenced block as a sentence of one word."""
    opener = None
    for line in FENCE.finditer(text):
        if opener is None:
            opener = line
        elif line[0].strip().startswith(opener["fence"]):
            yield Edit(*opener.span(), BOUNDARY, Kind.OPENING)
            if code := text[opener.end() : line.start()].strip():
                start = text.index(code[0], opener.end())
                yield Edit(start, start + len(code), CODE_WORD, Kind.CODE)
            yield Edit(*line.span(), BOUNDARY, Kind.CLOSING)
            opener = None
    if opener is not None and len(opener[0].split()) == 1:
        yield Edit(*opener.span(), BOUNDARY, Kind.OPENING)


def _code(pattern: re.Pattern[str]) -> Callable[[str], Iterator[Edit]]:
    """Return a rule that reads the pattern's group `inner` as one word."""

    def rule(text: str) -> Iterator[Edit]:
        for match in pattern.finditer(text):
            opening, closing = _marks_round(match)
            yield opening
            yield Edit(*match.span("inner"), CODE_WORD, Kind.CODE)
            yield closing

    return rule


# HTML

BLOCK_TAG = re.compile(
    "address|article|aside|blockquote|body|br|caption|center|d[dlt]|details|div"
    "|fieldset|figcaption|figure|footer|form|h[1-6r]|head|header|html|legend|li|main"
    "|nav|[ou]l|option|p|pre|section|summary|table|tbody|t[dhr]|tfoot|thead|title"
)
KNOWN_TAG = re.compile(
    f"{BLOCK_TAG.pattern}|[abisu]|big|code|del|em|font|img|ins|kbd|small|span|strong"
    "|su[bp]|wbr"
)
NOT_TEXT = re.compile(
    r"""<!--(?:(?!<!--).)*?--> | <(?:!doctype|\?xml)\s[^<>]*>
    | <(script|style)(?:\s[^<>]*)?> (?:(?!<\1).)*? </\1>
    | <sup(?:\s[^<>]*)?> (?<![\d]<sup>) \[?\d{1,3}(?:[,–-]\d{1,3})*\]? </sup>""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
TAG = re.compile(
    r"""<(?P<closes>/?) (?P<name>[A-Za-z][A-Za-z0-9:-]*)
    (?P<attributes>
      (?:\s+[A-Za-z_:][\w:.-]* (?:\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))?)*
    ) \s* (?P<empty>/?)>""",
    re.VERBOSE,
)
ENTITY = re.compile(r"&(?:amp;)?(#\d{1,7};|#[xX][\da-fA-F]{1,6};|[A-Za-z]\w{1,30};)")


def _not_text(text: str) -> Iterator[Edit]:
    """Hide comments, declarations, scripts, styles and raised numbers."""
    for match in NOT_TEXT.finditer(text):
        yield Edit(*match.span(), "", Kind.CLOSING)


def _tags(text: str) -> Iterator[Edit]:
    """Hide the tags. A bare <name> that HTML lacks is one only if </name> is there."""
    tags = list(TAG.finditer(text))
    closed = {tag["name"].lower() for tag in tags if tag["closes"]}
    for tag in tags:
        (start, end), name = tag.span(), tag["name"].lower()
        is_known = name in closed or KNOWN_TAG.fullmatch(name) or tag["empty"]
        if not ("=" in tag["attributes"] if tag["attributes"] else is_known):
            continue
        before, after = text[start - 1 : start], text[end : end + 1]
        is_opening = not (tag["closes"] or name in ("br", "hr"))
        kind = Kind.OPENING if is_opening else Kind.CLOSING
        if name == "br" and _continues(text, start, end):
            yield Edit(start, end, " ", kind)
        elif BLOCK_TAG.fullmatch(name):
            yield Edit(start, end, BOUNDARY, kind)
        elif before.isascii() and before.isalpha() and after.islower():
            yield Edit(start, end, "", Kind.SPELLING)
        else:
            yield Edit(start, end, "", kind)


def _continues(text: str, start: int, end: int) -> bool:
    """Return whether a sentence seems to run on across this break."""
    before = text[max(start - 3, 0) : start].rstrip()[-1:]
    after = text[end : end + 3].lstrip()[:1]
    return (before.isalnum() or before == ",") and after.islower()


def _entities(text: str) -> Iterator[Edit]:
    """Read a character reference as its character, even if it was escaped twice."""
    for match in ENTITY.finditer(text):
        if match[1][0] == "#" or match[1] in html5:
            character = unescape(f"&{match[1]}").strip(INVISIBLES)
            yield Edit(*match.span(), character, Kind.SPELLING)
        elif match[0].startswith("&amp;"):
            yield Edit(match.start(), match.start(1), "&", Kind.SPELLING)


# Markdown and e-mail

# Not the start of an emoticon, nor of ">= 5".
QUOTED_LINE = re.compile(
    rf"{LINE_START}(?P<marks>(?:[ \t]{{0,4}}(?:>|&gt;))+(?![:;=<]|[._]<)[ ]?)?"
    r"(?P<rest>.*)"
)
RULER = re.compile(
    rf"{LINE_START}[ \t]*([-=*_])(?:[ ]?\1){{2,}}[ \t]*{LINE_END}", re.MULTILINE
)
HEADING = re.compile(
    rf"{LINE_START}[ {TAKEN}]{{0,8}}(?P<marks>\#{{2,6}}[ ]|\#[ ](?![a-z]))"
    r"(?P<rest>.*\n?)"
)
HEADING_END = re.compile(r"(?: #{1,6})?\r?\n?\Z")
TABLE = re.compile(r"(?m:^)(?:[^|\n]*\|.*\n?)+")
TABLE_RULER = re.compile(r"(?m:^)(?=.*\|)(?=.*--)[-|: \t]+\r?$", re.MULTILINE)
CELL_END = re.compile(rf"{TABLE_RULER.pattern}|(?<!\\)\||\n", re.MULTILINE)
CHECK_BOX = re.compile(r"\[(?<=[-*+] \[)[ xX]\](?= )")
ESCAPE = re.compile(r"\\([*_`#|\[\]])")
TARGET = r"""\((?=[!-~])[^\s()\[]*(?:\([^\s()\[]*\)[^\s()\[]*)?(?:[ ]"[^"\n\[]*")?\)"""
IMAGE = re.compile(rf"!\[[^\[\]\n]*\]{TARGET}")
LINK = re.compile(
    rf"""\[(?<![{LATIN}\]]\[) (?P<inner>(?:{IN_PARAGRAPH}[^\[\]])+) \]
    (?:{TARGET} | \[(?P<label>[^\[\]\n]*)\])""",
    re.VERBOSE,
)
LINK_DEFINITION = re.compile(
    r"""(?m:^)\[([^\[\]\n]+)\]:[ ]+(?:https?://|[./#])\S*(?:[ ]"[^"\n]*")?"""
)
# Python's special names look like bold words.
SPECIAL_NAMES = {*dir(type), *dir(int), *dir(list), "__main__", "__file__", "__all__"}


def _quotes(text: str) -> Iterator[Edit]:
    """Hide the > of quoted lines. Where their number changes, so does the writer."""
    lines = list(QUOTED_LINE.finditer(text))
    quoted = [line["rest"] for line in lines if line["marks"]]
    if not quoted or (len(quoted) == 1 and quoted[0][:1].isdigit()):  # "> 5 mg"
        return
    last = 0
    for line in lines:
        start, marks = line.start(), line["marks"] or ""
        depth = marks.count(">") + marks.count("&gt;")
        is_new = depth != last and not line["rest"][:1].islower()
        if marks:
            yield Edit(*line.span("marks"), BOUNDARY * is_new, Kind.OPENING)
        elif is_new:
            yield Edit(start - 1, start, BOUNDARY, Kind.CLOSING)
        last = depth


def _rulers(text: str) -> Iterator[Edit]:
    """Read a line of dashes or stars as a boundary."""
    for match in RULER.finditer(text):
        yield Edit(*match.span(), BOUNDARY, Kind.CLOSING)


def _headings(text: str) -> Iterator[Edit]:
    """Hide the # of a heading, and put a boundary on each side of it."""
    for match in HEADING.finditer(text):
        yield Edit(*match.span("marks"), BOUNDARY, Kind.OPENING)
        if (end := HEADING_END.search(text, *match.span("rest"))) and end[0]:
            yield Edit(*end.span(), BOUNDARY, Kind.CLOSING)


def _tables(text: str) -> Iterator[Edit]:
    """Put a boundary round each cell. A table has a ruler, or bars at its sides."""
    for table in TABLE.finditer(text):
        rows = [row.strip(f" \t\r{TAKEN}") for row in table[0].rstrip().split("\n")]
        has_sides = all(row[0] == row[-1] == "|" and row.count("|") > 2 for row in rows)
        if has_sides or TABLE_RULER.search(table[0]):
            for end in CELL_END.finditer(text, *table.span()):
                is_first = text[end.start() - 1 : end.start()] in "\n" and end[0] == "|"
                kind = Kind.OPENING if is_first else Kind.CLOSING
                yield Edit(*end.span(), BOUNDARY, kind)


def _escapes(text: str) -> Iterator[Edit]:
    for match in ESCAPE.finditer(text):
        yield Edit(*match.span(), match[1], Kind.SPELLING)


def _hidden(pattern: re.Pattern[str]) -> Callable[[str], Iterator[Edit]]:
    """Return a rule that hides all that the pattern matches."""
    return lambda text: (
        Edit(*match.span(), "", Kind.OPENING) for match in pattern.finditer(text)
    )


def _links(text: str) -> Iterator[Edit]:
    """Hide all of a link but its text. [text][label] is one if its label is defined."""
    labels = {label.lower() for label in LINK_DEFINITION.findall(text)}
    for link in LINK.finditer(text):
        if link["label"] is None or (link["label"] or link["inner"]).lower() in labels:
            yield from _marks_round(link)


def _emphasis(mark: str, outside: str) -> Callable[[str], Iterator[Edit]]:
    """Return a rule that hides a pair of this mark, which no `outside` may touch."""
    one, whole = re.escape(mark[0]), re.escape(mark)
    pattern = re.compile(
        rf"""{whole} (?<![{outside}{one}/]{whole}) (?![\s{one}])
        (?P<inner>(?:(?!{whole}){IN_PARAGRAPH}.)+{one}?) (?<!\s) {whole}
        (?![{outside}{one}])""",
        re.VERBOSE | re.DOTALL,
    )

    def rule(text: str) -> Iterator[Edit]:
        for match in pattern.finditer(text):
            has_words = any(c.isalnum() or c == TAKEN for c in match["inner"])
            if has_words and match[0] not in SPECIAL_NAMES:
                yield from _marks_round(match)

    return rule


# Typesetting

LETTERS = r"[^\W\d_\u2e80-\uffff]|[ﬀ-ﬆ]"
BROKEN_WORD = re.compile(
    rf"""[-\u2010\xad] (?<=(?:{LETTERS}).) (?P<gap>[ \t]*\r?\n[ \t>]*)
    (?=(?P<second>(?:{LETTERS})+-?))""",
    re.VERBOSE,
)
# Searched in the reversed text, from the hyphen backwards.
FIRST_PART = re.compile(rf"(?:{LETTERS})+-?")
LONGEST_PART = 40
# The joiners are part of emoji, and of the spelling of Persian and Indian languages.
INVISIBLE = re.compile(
    rf"[{INVISIBLES}](?<![^\0-\u052f\u2000-\u206f\u3000-\u9fff\uff00-\uffef][\u200c\u200d])"
)
LIGATURE = re.compile(f"[{LIGATURES}]")
# The number of a note, after a sentence's stop. "fig.3" and "3.12" have none.
NOTE_NUMBER = re.compile(
    r"""\. (?<=[a-z]{3}\.) (?<!\b(?:art|ext|fig|ref|sec|ver|vol)\.) (?<!approx\.)
    (?P<number>\d{1,3}(?:[,–-]\d{1,3}){0,9}) (?=\s+[A-Z“"]|\s*\n)""",
    re.VERBOSE,
)
RAISED_NUMBER = re.compile(rf"[{SUPERSCRIPTS}](?<=[.,;:!?”\"。，；].)[{SUPERSCRIPTS}]*")


def _broken_words(text: str) -> Iterator[Edit]:
    """Join a word that a line's end has broken, without a hyphen that it lacks."""
    for match in BROKEN_WORD.finditer(text):
        start, second = match.start(), match["second"]
        backwards = FIRST_PART.match(text[max(start - LONGEST_PART, 0) : start][::-1])
        first = backwards[0][::-1] if backwards else ""
        parts = (normalize("NFKC", part) for part in (first, second))
        if match[0][0] == "\xad" or not is_hyphenated(*parts):
            yield Edit(*match.span(), "", Kind.WRAP)
        elif second not in ("and", "or"):  # "pre- and post-war" has a space there.
            yield Edit(*match.span("gap"), "", Kind.WRAP)


def _invisibles(text: str) -> Iterator[Edit]:
    for match in INVISIBLE.finditer(text):
        yield Edit(*match.span(), "", Kind.SPELLING)


def _ligatures(text: str) -> Iterator[Edit]:
    for match in LIGATURE.finditer(text):
        yield Edit(*match.span(), normalize("NFKC", match[0]), Kind.SPELLING)


def _note_numbers(text: str) -> Iterator[Edit]:
    for match in NOTE_NUMBER.finditer(text):
        yield Edit(*match.span("number"), "", Kind.CLOSING)


def _raised_numbers(text: str) -> Iterator[Edit]:
    for match in RAISED_NUMBER.finditer(text):
        yield Edit(*match.span(), "", Kind.CLOSING)


# In order of precedence, each with the signs of which it needs one.
RULES: list[tuple[str, Callable[[str], Iterator[Edit]]]] = [
    ("`~", _fences),
    ("`", _code(CODE_SPAN)),
    ("<", _not_text),
    ("<", _code(CODE_ELEMENT)),
    ("<", _tags),
    ("\n", _broken_words),
    (">&", _quotes),
    ("|", _tables),
    ("\n", _rulers),
    ("#", _headings),
    ("]", _hidden(IMAGE)),
    ("]", _links),
    ("]", _hidden(LINK_DEFINITION)),
    ("]", _hidden(CHECK_BOX)),
    ("\\", _escapes),
    (INVISIBLES, _invisibles),
    # Chinese has no spaces round bold words, but it also writes 长*宽*高.
    *[("*", _emphasis(mark, LATIN)) for mark in ("***", "**")],
    *[(mark[0], _emphasis(mark, r"\w")) for mark in ("*", "__", "_", "~~")],
    ("&", _entities),
    (LIGATURES, _ligatures),
    (".", _note_numbers),
    (SUPERSCRIPTS, _raised_numbers),
]
