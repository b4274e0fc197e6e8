"""Tell a file's encoding from its bytes, or say that it cannot be told."""

import codecs
import re
import unicodedata
from contextlib import suppress

from .encoding_score import NON_ASCII, TELLING, is_likely_text, surprise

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


def declared_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for encoding in MARKED:
        if start.startswith("\ufeff".encode(encoding)):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 4 * min(even, odd), 3):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def is_ascii(sample: bytes) -> bool:
    """Chinese in UTF-16 can be all low bytes too, but many are control codes."""
    if not sample.isascii():
        return False
    return 10 * len(TELLING.findall(sample.decode())) <= len(sample)


def is_utf8(sample: bytes, lang: str | None) -> bool:
    """Whether the sample, which may stop within a character, is surely UTF-8."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    faults = text.count("\ufffd") - sample.count("\ufffd".encode())
    sound = len(NON_ASCII.findall(text)) - faults
    if not sound or (lang == "zh" and _is_gbk_in_disguise(text)):
        return False
    # A few faults among many characters are damage, which reading will point to.
    return sound >= 5 * faults


def guess_encoding(sample: bytes, is_whole: bool, lang: str | None) -> str:
    """The one encoding in which the sample reads well. ValueError if there is doubt."""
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
            text = codecs.getincrementaldecoder(encoding)().decode(sample, is_whole)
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
    """Whether a guess rests on a few unusual characters, or on letters that differ in
    the Central European or Turkish code pages, which only a dictionary could tell."""
    text = sample[: 20 * EVIDENCE].decode(encoding, "ignore")
    if encoding in WESTERN:
        letters = "".join(filter(str.isalpha, set(text))).encode(encoding)
        pages = (encoding, "cp1250", "cp1254")
        if len({letters.decode(page, "replace") for page in pages}) > 1:
            return True
    return not is_likely_text(text, slack_bits=0)


def _is_gbk_in_disguise(text: str) -> bool:
    """A few words of GBK can be valid UTF-8: a jumble of alphabets, such as ѧϰ."""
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
