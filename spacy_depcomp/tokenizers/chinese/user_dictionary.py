"""A user's dictionary: words to prefer, words to remove, and strings to split."""

import codecs
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc

from ...arrays import Ints
from ...resources.lexicon import Lexicon
from .units import Units

# jieba's `word frequency tag`, where the last two are optional. HanLP swaps them. A
# long word after a Latin one is no tag, as in "machine learning".
LINE = re.compile(
    r"""(?P<word>.+?)
    (?: \s+ (?P<frequency>\d+)(?:\.\d+)? (?:\s+(?P<tag>[A-Za-z][\w-]*))?
      | (?: (?<=[^\0-\x7f])\s+ | \s+(?=[a-z]{1,4}\Z) ) (?P<lone_tag>[A-Za-z][\w-]*)
        (?:\s+(?P<last_frequency>\d+))?
    )?""",
    re.VERBOSE | re.ASCII,
)
LONGEST_LINE = 200
# The UD tags of jieba's. Its others, such as `vn` and `l`, leave that to the parser.
POS_OF_TAG = {
    **dict.fromkeys(["nr", "nrfg", "nrt", "ns", "nt", "nw", "nz"], "PROPN"),
    **{"n": "NOUN", "v": "VERB", "a": "ADJ", "d": "ADV", "m": "NUM", "r": "PRON"},
}

# The first class of an entry. A word's is WORD plus the bit length of its frequency.
REMOVED, SPLIT, WORD = 1, 2, 3
USUAL_FREQUENCY = 10
# How much of the model's score a word may cost, in the units of the CRF's weights:
# for each character after its first, and for each doubling of its frequency.
LENGTH_BONUS, FREQUENCY_BONUS = 160, 15
CERTAIN = 1_000_000
MAX_ROUNDS = 8  # of cutting removed words, whose parts may be removed words too


class Entry(NamedTuple):
    """A line of a dictionary. A frequency of 0 removes the word, as in jieba."""

    word: str
    frequency: int = USUAL_FREQUENCY
    tag: str = ""


def read_entries(source: str | PathLike | Iterable[str]) -> list[Entry]:
    """Return the entries of a file in jieba's format, or of its lines."""
    lines = _lines_of(Path(source)) if isinstance(source, str | PathLike) else source
    entries = []
    for number, line in enumerate(lines, 1):
        if not isinstance(line, str):
            raise TypeError(f"A dictionary's lines are strings, but one is {line!r}.")
        line = " ".join(line.lstrip("\ufeff").split())
        if len(line) > LONGEST_LINE or "\0" in line:
            raise ValueError(
                f"Line {number} of the dictionary is no word: {line[:30]!r}. Give one "
                "word a line, with an optional frequency and tag after it."
            )
        if line:
            entries.append(entry_of(line))
    return entries


def entry_of(line: str) -> Entry:
    """Return the entry on one line, which is stripped and not empty.

    >>> entry_of("星河云盘 10 nz")
    Entry(word='星河云盘', frequency=10, tag='nz')
    """
    if not (found := LINE.fullmatch(line)):
        return Entry(line)
    frequency = found["frequency"] or found["last_frequency"] or USUAL_FREQUENCY
    return Entry(found["word"], int(frequency), found["tag"] or found["lone_tag"] or "")


def _lines_of(path: Path) -> list[str]:
    """Return the lines of a file in UTF-8, UTF-16 or GB 18030, which includes GBK."""
    data = path.read_bytes()
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if is_wide else ("utf-8", "gb18030"):
        try:
            return data.decode(encoding).splitlines()
        except UnicodeDecodeError:
            continue
    raise ValueError(f"The dictionary {path} is not text. Save it as UTF-8.")


@dataclass(frozen=True, eq=False)
class UserDictionary:
    """An immutable table of folded words, which steers the segmenter's choices.

    A word's second class counts from 1 in `values`, which has its tag; or, if the word
    is to be split, the offsets at which.
    """

    words: Lexicon = field(default_factory=Lexicon)
    values: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.values)

    def updated(self, changes: dict[str, tuple[int, str]]) -> "UserDictionary":
        """Return a copy with these words' first class and value."""
        old = self.words.entries().items()
        rows = {word: (kind, self.values[i - 1]) for word, (kind, i) in old} | changes
        values = sorted({value for _, value in rows.values()})
        numbers = {value: number for number, value in enumerate(values, 1)}
        entries = {word: (kind, numbers[value]) for word, (kind, value) in rows.items()}
        return UserDictionary(Lexicon(entries), tuple(values))

    def steer(
        self, units: Units, segment: Callable[[Ints], bytes], scale: int = 1
    ) -> bytes:
        """Return which units start words, with the dictionary's entries followed.

        `segment` gives the model's answer, given a bonus for a word to start at each
        unit. A listed word is made if the model, with a bonus at both its ends, puts a
        boundary at both. So 美的 gives way to 完美 + 的. `scale` multiplies bonuses.
        """
        matches = units.matches(self.words.trie)
        bonuses = np.zeros(len(units.symbols) + 1, dtype=np.int32)
        if words := [match for match in matches if match[2] >= WORD]:
            for start, end, kind, _ in words:
                bonus = scale * _bonus(end - start, kind)
                bonuses[[start, end]] = bonuses[[start, end]].clip(min=bonus)
            is_cut = segment(bonuses[:-1]) + b"\1"
            words = _longest([w for w in words if is_cut[w[0]] and is_cut[w[1]]])
            # Again, so that a word that was not made leaves no boundary behind.
            bonuses[:] = 0
            bonuses[[bound for word in words for bound in word[:2]]] = CERTAIN
        splits = [match for match in matches if match[2] < WORD]
        for _ in range(MAX_ROUNDS):
            is_start = bytearray(segment(bonuses[:-1]) + b"\1")
            for start, end, _, _ in words:
                is_start[start + 1 : end] = bytes(end - start - 1)
            if not self._force_splits(units, splits, is_start, bonuses):
                break
        return bytes(is_start[:-1])

    def _force_splits(
        self, units: Units, splits: list[tuple], is_start: bytearray, bonuses: Ints
    ) -> bool:
        """Set `bonuses` to cut what has to be split. Return whether any changed."""
        old, offsets = bonuses.copy(), units.spans()[:, 0] if splits else bonuses
        for start, end, kind, value in splits:
            is_word = not any(is_start[start + 1 : end])
            if is_start[start] and is_start[end] and (is_word or kind == SPLIT):
                wanted = list(map(int, self.values[value - 1].split()))
                is_cut = np.isin(offsets[start + 1 : end] - offsets[start], wanted)
                if kind == SPLIT:
                    bonuses[start + 1 : end] = -CERTAIN
                    bonuses[[start, end]] = CERTAIN
                bonuses[start + 1 : end][is_cut] = CERTAIN
        return not np.array_equal(old, bonuses)

    def set_tags(self, doc: Doc, fold: Callable[[str], str]) -> None:
        """Give the listed words of a Doc their tags."""
        classes = self.words.classes([fold(token.norm_) for token in doc])
        for i in np.flatnonzero(classes[:, 0] >= WORD).tolist():
            if tag := self.values[classes[i, 1] - 1]:
                doc[i].tag_ = tag
                doc[i].pos = POS_IDS.get(POS_OF_TAG.get(tag, tag), 0)

    def to_arrays(self) -> dict[str, np.ndarray]:
        parts = self.words.to_bytes(), json.dumps(self.values).encode()
        names = "user_words", "user_values"
        return {
            n: np.frombuffer(p, np.uint8) for n, p in zip(names, parts, strict=True)
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "UserDictionary":
        """Return the dictionary that was saved, or an empty one if none was."""
        if "user_words" not in arrays:
            return cls()
        values = json.loads(arrays["user_values"].tobytes())
        return cls(Lexicon.from_bytes(arrays["user_words"].tobytes()), tuple(values))


def _bonus(length: int, kind: int) -> int:
    doublings = kind - WORD - USUAL_FREQUENCY.bit_length()
    return LENGTH_BONUS * (length - 1) + FREQUENCY_BONUS * doublings


def _longest(matches: list[tuple]) -> list[tuple]:
    """Return matches that do not overlap. The longer wins, and then the commoner."""
    chosen, taken = [], set[int]()
    for match in sorted(matches, key=lambda m: (m[0] - m[1], -m[2])):
        if taken.isdisjoint(range(*match[:2])):
            taken.update(range(*match[:2]))
            chosen.append(match)
    return chosen
