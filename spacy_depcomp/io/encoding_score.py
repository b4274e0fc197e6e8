"""How surprising a text is as Chinese or a Western language, to compare decodings.

The costs are rough code lengths in bits. Bytes read in the wrong encoding turn into
rare characters, or into common ones in odd company.
"""

import re
import unicodedata
from contextlib import suppress
from functools import cache

NON_ASCII = re.compile(r"[^\x00-\x7f]")
# All but the ASCII that text files hold, terminal escapes and DOS's end mark included.
TELLING = re.compile(r"[^\t-\r\x1a\x1b -~]")
ASCII_BITS = 5

FREQUENT_HAN = frozenset(
    "的一是不了在人有我他她它你您中大上下到地子和也年得就那要以生自着去之家可里后小心"
    "多天而能都然日起好成只如事把用第道想作美情女但前些所同手又行意方期回位分老因很名"
    "法知世什二三四五六七八九十百千次使身者被高已其此正活感明力理文定本公特做外相西果"
    "走月向全信重工物每真打太新比才便再部水像眼等加主入由及政市北京南山海民代看出来没"
    "今昨早晚吃喝朋友先口白句字度金平安表合利目化建公司提量品最原立解通教元至或州城"
    "这个们为国说时会对学么于还发当无样种总从开现长爱给间实点问见两机车书话气语吗谢欢"
    "這個們為國說時會對學麼於還發當無樣種總從開現長愛給間實點問見兩機車書話氣語嗎謝歡"
    "过动经头关应战体电东业与并区产场门万员华号请让测试汉湾台喜"
    "過動經頭關應戰體電東業與並區產場門萬員華號請讓測試漢灣來後裡沒著"
)
MARK_BITS = {
    **dict.fromkeys("‘’“”–—…\xa0éèàçüöäñáíóúêß", 6),
    **dict.fromkeys("，。、：；？！（）《》「」『』【】\u3000", 7),
    **dict.fromkeys("£€°©®™«»§·•½×±¿¡", 9),
}
WORD_MARKS = "‘’“”–—…\xa0·\xad´"


def surprise(text: str) -> float:
    costs = _costs(text)
    return sum(costs) + ASCII_BITS * (len(text) - len(costs))


def is_likely_text(text: str, slack_bits: float) -> bool:
    """Chinese costs about 11 bits a character; garbled, it costs 13 or far more."""
    costs = _costs(text)
    return sum(costs) <= 12.5 * len(costs) + slack_bits


def _costs(text: str) -> list[float]:
    padded = f"  {text} "
    return [
        _bits(match[0]) + _company_bits(*padded[match.start() - 2 : match.end() + 1])
        for match in TELLING.finditer(padded)
    ]


@cache
def _bits(character: str) -> float:
    if character in MARK_BITS:
        return MARK_BITS[character]
    if _is_han(character):
        return 9 if character in FREQUENT_HAN else _han_bits(character)
    if unicodedata.category(character)[0] == "C":
        return 32
    if _is_latin(character):
        return 15 if character.isupper() else 11
    if "！" <= character <= "～":
        return 11
    return 20 if character.isalpha() else 15


def _han_bits(character: str) -> float:
    """Both national standards list the characters of everyday use first."""
    bits = 23.0
    for encoding, end_of_everyday in (("gb2312", b"\xd8"), ("big5", b"\xc6\x80")):
        with suppress(UnicodeEncodeError):
            is_everyday = character.encode(encoding) < end_of_everyday
            bits = min(bits, 13.5 if is_everyday else 19)
    return bits


def _company_bits(earlier: str, before: str, character: str, after: str) -> float:
    if _is_han(character):
        return 4 * (_is_latin(before) + _is_latin(after))
    if character in WORD_MARKS or character >= "\u3000":
        return 0
    bits = 0
    if _is_western(before):
        bits += 12 if _is_western(earlier) else 4
    if character.isupper() and before.islower():
        bits += 16
    if not character.isalpha() and _is_latin(before) and _is_latin(after):
        bits += 16
    return bits


def _is_han(character: str) -> bool:
    return "\u3400" <= character <= "\u9fff"


def _is_latin(character: str) -> bool:
    return character < "\u0250" and character.isalpha()


def _is_western(character: str) -> bool:
    return "\xa0" < character < "\u0250"
