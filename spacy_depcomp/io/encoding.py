"""Tell a file's encoding from its bytes, or say that it cannot be told."""

import codecs
import re
import unicodedata
from contextlib import suppress
from functools import cache, partial

# UTF-32 comes first, since its mark begins with that of UTF-16.
MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8", "gb18030")
CHINESE = ("gb18030", "cp950")  # Supersets of GBK and Big5.
WESTERN = ("cp1252",)
WIDE = ("utf-16-le", "utf-16-be")

LANGUAGE_BITS = 4  # The head start of the encodings that the language is written in.
WIDE_BITS = 12  # The handicap of UTF-16 without a byte-order mark.
MARGIN_BITS = 4  # The lead that settles it.
SLACK_BITS = 12  # Allows a short text one rare character.
EVIDENCE = 2000  # Bytes outside ASCII that are weighed.

ADVICE = "name it with --encoding, such as gb18030, big5 or windows-1252"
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

DAMAGE = "\0"  # What a byte that is no text is read as, where that is no error.


def errors_for(encoding: str, marks_damage: bool = False) -> str:
    """Return the name of the error handler with which to decode this encoding."""
    is_gbk = codecs.lookup(encoding).name in ("gb18030", "gbk", "gb2312")
    name = f"depcomp{'-gbk' * is_gbk}{'-damage' * marks_damage}"
    codecs.register_error(name, partial(_replacement, name, is_gbk, marks_damage))
    return name


def _replacement(
    name: str, is_gbk: bool, marks_damage: bool, error: UnicodeError
) -> tuple[str, int]:
    """Return the text for bytes that do not decode, and the place to go on from."""
    assert isinstance(error, UnicodeDecodeError)
    # Windows writes the euro sign in GBK as 0x80, which Python's codecs lack.
    if is_gbk and error.object[error.start] == 0x80:
        rest = error.object[error.start + 1 : error.end]
        return "€" + rest.decode(error.encoding, name), error.end
    if marks_damage:
        return DAMAGE, error.end
    raise error


def declared_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for encoding in MARKED:
        if start.startswith("\ufeff".encode(encoding)):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 4 * min(even, odd), 3):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def is_ascii(sample: bytes) -> bool:
    """Return whether the sample is ASCII text. Chinese in UTF-16 can be all low bytes
    too, but many are control codes."""
    if not sample.isascii():
        return False
    return 10 * len(TELLING.findall(sample.decode())) <= len(sample)


def is_utf8(sample: bytes, lang: str | None) -> bool:
    """Return whether the sample, which may stop within a character, is surely UTF-8."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    faults = text.count("\ufffd") - sample.count("\ufffd".encode())
    sound = len(NON_ASCII.findall(text)) - faults
    if not sound or (lang == "zh" and _is_gbk_in_disguise(text)):
        return False
    # A few faults among many characters are damage, which reading will point to.
    return sound >= 5 * faults


def guess_encoding(sample: bytes, is_whole: bool, lang: str | None) -> str:
    """Return the one encoding in which the sample reads well. ValueError if there is
    doubt."""
    if is_utf8(sample, lang):
        return "utf-8"
    for count, match in enumerate(re.finditer(rb"[\x80-\xff]", sample)):
        if count == EVIDENCE:
            sample, is_whole = sample[: match.start()], False
            break
    favoured = () if lang is None else CHINESE if lang == "zh" else WESTERN
    decodings = []
    for encoding in (*CHINESE, *WESTERN, *WIDE):
        with suppress(UnicodeError):
            decoder = codecs.getincrementaldecoder(encoding)(errors_for(encoding))
            text = decoder.decode(sample, is_whole)
            if "\0" not in text and is_likely_text(text, SLACK_BITS):
                bits = surprise(text) + WIDE_BITS * (encoding in WIDE)
                bits -= LANGUAGE_BITS * (encoding in favoured)
                decodings.append((bits, encoding, text))
    if not decodings:
        raise ValueError(f"this is not text, or its encoding is unknown; {ADVICE}")
    (bits, best, text), *others = sorted(decodings)
    for other_bits, other, other_text in others:
        if other_text != text and other_bits - bits < MARGIN_BITS:
            raise ValueError(
                f"the encoding is in doubt: {best} reads {_excerpt(text)!r} and "
                f"{other} reads {_excerpt(other_text)!r}; {ADVICE}"
            )
    return best


def is_shaky(sample: bytes, encoding: str) -> bool:
    """Return whether a guess rests on a few unusual characters, or on letters that
    differ in the Central European or Turkish code pages, which only a dictionary could
    tell."""
    text = sample[: 20 * EVIDENCE].decode(encoding, "ignore")
    if encoding in WESTERN:
        letters = "".join(filter(str.isalpha, set(text))).encode(encoding)
        pages = (encoding, "cp1250", "cp1254")
        if len({letters.decode(page, "replace") for page in pages}) > 1:
            return True
    return not is_likely_text(text, slack_bits=0)


def _is_gbk_in_disguise(text: str) -> bool:
    """Return whether valid UTF-8 is really a few words of GBK, which read as a jumble
    of alphabets, such as ѧϰ."""
    characters = NON_ASCII.findall(text)
    if len(characters) > 12 or max(characters) >= "\u0800":
        return False
    return any(
        len({unicodedata.name(letter, "?").split()[0] for letter in run}) > 1
        for run in re.findall(r"[\u0100-\u07ff]{2,}", text)
    )


def _excerpt(text: str) -> str:
    match = NON_ASCII.search(text)
    start = max(match.start() - 4, 0) if match else 0
    return text[start : start + 12]


def surprise(text: str) -> float:
    """Return roughly how many bits it takes to encode a text as Chinese or as a Western
    language.

    Bytes read in the wrong encoding turn into rare characters, or into common ones in
    odd company, and so cost more.
    """
    costs = _costs(text)
    return sum(costs) + ASCII_BITS * (len(text) - len(costs))


def is_likely_text(text: str, slack_bits: float) -> bool:
    """Return whether a text is no more surprising than real writing. Chinese costs
    about 11 bits a character; garbled, it costs 13 or far more."""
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
    """Return a Han character's cost, by its place in GB2312 or Big5, which both list
    those of everyday use first."""
    bits = 23.0
    for encoding, end_of_everyday in (("gb2312", b"\xd8"), ("big5", b"\xc6\x80")):
        with suppress(UnicodeEncodeError):
            is_everyday = character.encode(encoding) < end_of_everyday
            bits = min(bits, 13.5 if is_everyday else 19)
    return bits


def _company_bits(earlier: str, before: str, character: str, after: str) -> float:
    """Return the extra cost of a character among neighbours that it seldom has."""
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
