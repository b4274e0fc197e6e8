"""What Chinese text holds that needs no model: numbers, Latin words, URLs, emoji."""

import re
import unicodedata

from ...resources.lexicon import Lexicon
from .units import Units

HAN = "\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
# Accents, vowel signs, variation selectors, skin tones and the tags of flags.
MARK = "[{}\ufe00-\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e01ef]".format(
    "".join(c for c in map(chr, range(0x3100)) if unicodedata.category(c)[0] == "M")
)
ALNUM = rf"[^\W_{HAN}]"
LETTER = rf"[^\W\d_{HAN}]"
HOST = r"[a-z0-9-]{1,63}(?:\.[a-z0-9-]{1,63}){0,8}"
URL_END = r"[a-z0-9/=#%&_+~@$-]"
URL = rf"""
    (?: [a-z]{{2,8}}:// | www\. | {HOST}\.(?:com|org|net|edu|gov|io|cn|tw|hk)(?=/) )
    (?: [.,:;!?*]{{0,3}} (?: {URL_END} | \({URL_END}*\) ) )+
"""
EMAIL = rf"[a-z0-9][a-z0-9._%+-]{{0,63}}@{HOST}\.[a-z]{{2,}}"
NUMBER = rf"""
    (?: \d{{4}}-\d\d-\d\d
      | \d{{1,3}}(?:,\d{{3}})+(?:\.\d+)?
      | \d+(?:[.:/]\d+){{0,8}}
    ) (?![.:]?\d) (?: [%‰] | (?!\.?{LETTER}|{MARK}) )
"""
ABBREVIATION = "(?:mr|mrs|ms|dr|prof|st|mt|jr|inc|ltd|co|corp|fig|eq|vol|no|vs|etc)"
WORD = rf"""
    c\+\+ | c\#(?!{ALNUM}) | °[cf](?!{ALNUM})
    | (?: {ABBREVIATION}\. | (?:[a-z]{{1,2}}\.){{2,4}} ) (?![a-z0-9.])
    | (?: \d{{1,3}}(?:,\d{{3}})+(?!\d) | \d\d?:\d\d | {ALNUM} )
      (?: {ALNUM} | {MARK} | [._]{ALNUM} | -(?<!\d-){ALNUM} | ['&]{LETTER} )*
"""
SIGN = rf"""
    \.{{2,}} | -{{2,}} | …{{2,}} | [—─]{{2,}} | [\U0001f1e6-\U0001f1ff]{{2}}
    | [^\w\s] (?: {MARK} | \u200d[\u2190-\u2bff\U0001f000-\U0001faff] )+
"""
# The first look-ahead only saves time: it passes over most of a Chinese text.
WHOLE = re.compile(
    rf"""(?=[^{HAN},。、"'();:!?《》]) (?:
        (?P<address>{URL}|{EMAIL}) | (?P<number>{NUMBER}) | (?P<word>{WORD})
        | {SIGN} | (?P<marks>(?<=\S){MARK}+)
    )""",
    re.VERBOSE,
)
# After ASCII, these are the sentence's own marks, and no part of a number or a URL.
PROSE_MARK = re.compile(r"[，；！？（）](?<=[!-~].)")
# 三点五 is a decimal before a unit or a mark, but a time in 三点五分 and 三点五十.
DIGIT = "[零〇一二三四五六七八九]"
DECIMAL = re.compile(
    rf"""(?:{DIGIT}|[两十百千]){{1,12}} 点 {DIGIT}{{1,12}}
    (?= [^{HAN}] | $ | [米公厘毫千万亿度元倍升克吨斤秒岁级寸亩英美欧]
      | 平方 | 立方 | 小时 | 个百分点 | 摄氏 | 左右 )
    | (?<=百分之) (?:{DIGIT}|十){{1,3}} 点 {DIGIT}{{1,12}}""",
    re.VERBOSE,
)
YEAR = re.compile(r"[12]\d{3}")
FOREIGN_WORD = "\ufffc"  # not alphanumeric, so always a word by itself


def find_units(text: str, lexicon: Lexicon, own_words: Lexicon) -> Units:
    """Return the text's units: its characters, and the strings that stay whole."""
    folded = lexicon.fold(text)
    masked, n_masked = PROSE_MARK.subn("、", text)
    matches = WHOLE.finditer(lexicon.fold(masked) if n_masked else folded)
    spans = list(map(_span, matches))
    if "点" in folded:
        spans += [(*match.span(), "0") for match in DECIMAL.finditer(folded)]
    return Units(folded, spans, own_words.trie)


def _span(match: re.Match[str]) -> tuple[int, int, str]:
    """Return the bounds of a match's unit, and the character that stands for it."""
    start, end = match.span()
    kind = match.lastgroup
    if kind == "number":
        return start, end, "1" if YEAR.fullmatch(match[0]) else "0"
    if kind == "marks":
        return start - 1, end, match.string[start - 1]
    # A single letter may be part of a Chinese word, as in T恤.
    return start, end, FOREIGN_WORD if kind and end > start + 1 else match[0][0]
