"""What stops, quotes and brackets say about where sentences start.

Treebanks have too few questions, quotations and citations to teach this. As in spaCy,
`sent_starts` is 1 where a sentence must start, -1 where none may, and 0 where the model
decides.
"""

import re

import numpy as np

from ...arrays import Bools, Ints
from ..punctuation import CLOSERS, PAUSES, STOPS, STRAIGHT_QUOTES, paired_marks
from ..words import Words

HAN = re.compile("[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")
IS_STOP, IS_PAUSE, IS_TRAILING = map(frozenset, (STOPS, PAUSES, STOPS + CLOSERS))
TITLE_OPENERS = "《〈"
BRACKET_OPENERS = "（【〔([{"
INTRODUCERS = tuple("：，:,")  # of direct speech
# In words. A longer passage in quotes or brackets divides as any text does.
LONGEST_INSERT = 30
LONGEST_CITATION = 8
LONGEST_SPEECH_TAG = 10
SPEECH_TAG = re.compile(r"\w*(?:说|說|问|問|道|答|喊|叫|嚷|吼|骂|罵)[着著]?[。，]")
PRONOUN = re.compile("[我你您他她它咱][们們]?$")
# Before a number, as in "No. 5", this is an abbreviation.
SHORT_LABEL = re.compile("[A-Z][a-z°º]{0,3}$")
# Their stops may be tokens, but end no sentence before a word in lower case.
ABBREVIATION = re.compile(
    "(?i)al|approx|assoc|ave|blvd|cf|corp|dept|est|excl|feat|ft|govt|inc|incl|lb|ltd"
    "|misc|mt|oz|rd|st|tb?sp|vs"
)
# A word that is too long for most abbreviations, its stop, and a capitalised word.
PLAIN_STOP = re.compile(r"(?:[a-z]{4,}|[A-Z][a-z]{6,})\.[A-Z][a-z]*")
# After these, "I" is a numeral.
NUMBERED = re.compile(
    "Act|Article|Book|Chapter|Class|Part|Phase|Section|Table|Type|War"
)
TIMES_OF_DAY = ("a.m.", "p.m.", "A.M.", "P.M.")
TIME_PREPOSITIONS = ("About", "After", "Around", "At", "Before", "By", "From", "Until")
# Any of these may stand between the parts of a foreign name.
NAME_DOTS = ".．·・‧•"
# The characters that are commonly used for their sound alone.
NAME_CHARACTERS = frozenset(
    "阿埃艾爱愛安昂奥奧巴芭柏拜班邦保鲍鮑贝貝本比彼毕波伯勃博卜布查茨达達大戴黛丹道得德登邓迪"
    "蒂丁东顿頓多杜厄恩尔爾法凡范菲费費芬佛夫弗福盖蓋冈戈哥格根古哈海汉漢豪赫黑亨华華怀惠霍基"
    "吉加贾简杰傑捷金卡凯凱坎康考柯科克肯库庫夸奎拉莱萊赖兰蘭朗劳勞勒雷蕾黎里理丽麗利莉烈列林"
    "琳隆卢盧鲁魯路露伦倫罗羅洛马馬玛瑪迈邁麦麥曼梅门蒙米密敏明摩莫墨默姆穆纳納娜奈南内內妮尼"
    "涅宁牛纽努诺諾欧歐帕潘佩朋彭皮珀普奇齐契恰乔喬切琼丘萨薩塞赛桑瑟森沙莎珊舍什圣施史士舒丝"
    "絲思斯松苏蘇索塔泰坦汤湯唐特提廷图圖托瓦万旺威韦韋维維卫衛温文翁沃乌烏伍西希锡席夏肖谢謝"
    "辛欣休逊遜雅亚亞扬耶叶伊依易因英尤约約泽扎詹珍芝治朱兹茲佐翰"
)


def starts_by_stops(words: Words, known: Bools) -> Ints:
    """Return the `sent_starts` that follow from punctuation.

    `known` are the starts already settled, which no rule looks across.
    """
    marks = Marks(words, known)
    marks.follow_pauses()
    marks.follow_plain_stops()
    marks.follow_stops()
    marks.follow_ellipses()
    marks.follow_times()
    marks.follow_pairs()
    return marks.sent_starts[:-1]


class Marks:
    """The words of a batch, and the `sent_starts` that its methods fill in.

    Each method may overrule the ones called before it.
    """

    def __init__(self, words: Words, known: Bools) -> None:
        self.words, self.known = words, known
        self.sent_starts = np.zeros(len(words) + 1, dtype=np.int8)
        self.texts = words.texts(slice(None))
        self.is_first = [*known.tolist(), True]
        self.pairs = paired_marks(words, known)
        # Only a word that is not ASCII, or is next to one, can be Chinese.
        is_ascii = np.concatenate([[True], words.are_ascii(), [True]])
        self.may_be_chinese = ~(is_ascii[:-2] & is_ascii[1:-1] & is_ascii[2:])

    def before(self, i: int) -> str:
        """Return the word before word i, or "" if a known start lies between."""
        return "" if self.is_first[i] else self.texts[i - 1]

    def after(self, i: int) -> str:
        """Return the word after word i, or "" if a known start lies between."""
        return "" if self.is_first[i + 1] else self.texts[i + 1]

    def is_chinese(self, i: int) -> bool:
        """Return whether this mark is Chinese, or stands next to a Chinese word."""
        context = self.before(i) + self.after(i)
        return not (self.texts[i] + context).isascii() and (
            self.texts[i] > "\u3000" or bool(HAN.search(context))
        )

    def follow_pauses(self) -> None:
        """Start no sentence at or after a Chinese comma, colon or semicolon."""
        is_wide = self.words.among("，；：、")
        narrow = self.words.among(PAUSES) & ~is_wide & self.may_be_chinese
        is_wide[list(filter(self.is_chinese, narrow.nonzero()[0].tolist()))] = True
        self.sent_starts[:-1][is_wide] = self.sent_starts[1:][is_wide] = -1

    def follow_plain_stops(self) -> None:
        """End an English sentence at a stop between a long word and a capital.

        The model would agree, and this spares it from reading the sentence twice.
        """
        if self.words.docs[0].lang_ != "en":
            return
        stops = np.flatnonzero(self.words.among("."))
        are_spaced = self.words.are_spaced(stops)
        for i, is_spaced in zip(stops.tolist(), are_spaced, strict=True):
            word = self.before(i)
            is_plain = is_spaced and PLAIN_STOP.fullmatch(f"{word}.{self.after(i)}")
            if is_plain and not ABBREVIATION.fullmatch(word):
                self.sent_starts[i : i + 2] = -1, 1

    def follow_stops(self) -> None:
        """Settle the stops of Chinese text, and the dots that end no sentence."""
        closers = {closer for _, closer in self.pairs}
        paragraphs, end = self.known.cumsum(), 0
        counts = np.bincount(paragraphs, weights=self.words.among("。"))
        has_full_stops = (counts > 0)[paragraphs]
        is_chinese_text = has_full_stops | (self.words.docs[0].lang_ == "zh")
        # Most Chinese stops have a word after them, and need no closer look.
        is_simple = self.words.among("。！？")
        is_simple[:-1] &= ~self.words.among(STOPS + CLOSERS + STRAIGHT_QUOTES + PAUSES)[
            1:
        ]
        self.sent_starts[1:][is_simple], self.sent_starts[:-1][is_simple] = 1, -1
        stops = np.flatnonzero(self.words.among(STOPS + NAME_DOTS) & ~is_simple)
        are_plain = ~(is_chinese_text | self.may_be_chinese)[stops]
        for i, is_plain in zip(stops.tolist(), are_plain.tolist(), strict=True):
            if i < end:
                continue
            before, is_dot = self.before(i), self.texts[i] == "."
            if self.texts[i] in NAME_DOTS and self._is_inner_dot(i):
                self.sent_starts[i : i + 2] = -1
            elif is_plain or self.texts[i] not in STOPS:
                continue
            elif is_chinese_text[i] and self._ends_english(i):
                end = self._end_sentence(i, closers)
            elif is_dot and before.isascii() and has_full_stops[i]:
                # Where sentences end in 。, a dot belongs to the word before it.
                self.sent_starts[i : i + 2] = -1 if len(before) < 5 else 0
            elif self.is_chinese(i) and not (is_dot and before.isdigit()):
                end = self._end_sentence(i, closers)

    def _end_sentence(self, stop: int, closers: set[int]) -> int:
        """End a sentence after this stop and the marks that trail it. Return where."""
        end = stop + 1
        while end in closers or self.after(end - 1) in IS_TRAILING:
            end += 1
        self.sent_starts[stop:end] = -1
        self.sent_starts[end] = -1 if self.after(end - 1) in IS_PAUSE else 1
        return end

    def _is_inner_dot(self, i: int) -> bool:
        """Return whether this dot is part of an abbreviation or of a name."""
        before, after = self.before(i), self.after(i)
        if not (before and after):
            return False
        if after[0].isdigit():
            return self.texts[i] == "." and bool(SHORT_LABEL.match(before))
        if after[0].islower():
            return bool(ABBREVIATION.fullmatch(before))
        if before == "I":  # The tokenizer cannot tell this initial from the pronoun.
            name = self.before(i - 1)
            is_name = name.istitle() and not NUMBERED.fullmatch(name)
            return is_name and _may_be_surname(after)
        if (before + after).isascii() or self.words.spaced(i):
            return False
        is_name = all(map(_is_foreign_name, (before, after)))
        return is_name or self.texts[i] not in ".．"

    def _ends_english(self, stop: int) -> bool:
        """Return whether this stop, in Chinese text, ends a sentence of English."""
        before, after = self.before(stop), self.after(stop)
        if not (self.texts[stop] + before).isascii() or after[:1].islower():
            return False
        if ABBREVIATION.fullmatch(before) or (len(before) == 1 and before.isalpha()):
            return False
        first = stop - 1
        while stop - first < 4 and (word := self.before(first)) not in ("", *STOPS):
            if not word.isascii():
                break
            first -= 1
        words = [word for word in self.texts[first:stop] if word[0].isalpha()]
        is_whole = self.before(first) in ("", *STOPS, *INTRODUCERS, "“")
        if len(words) < 2:  # An unknown abbreviation would come before a Latin name.
            return is_whole and before.isalpha() and bool(HAN.match(after))
        return (is_whole or len(words) > 2) and any(map(str.islower, words))

    def follow_ellipses(self) -> None:
        """Keep the dots of ". . ." together. Only a fourth one ends a sentence."""
        is_dot = np.concatenate([[False], self.words.among("."), [False]])
        if not (is_dot[1:] & is_dot[:-1]).any():
            return
        for start, end in np.flatnonzero(np.diff(is_dot)).reshape(-1, 2).tolist():
            after = self.after(end - 1)
            self.sent_starts[start + 1 : end] = -1
            if end - start == 3 and (after.islower() or after == "I"):
                self.sent_starts[end] = -1
            elif end - start == 4 and after.istitle() and self._touches_word(start):
                # The first dot is the sentence's stop, and the others open the next.
                self.sent_starts[[start + 1, end]] = 1, -1

    def _touches_word(self, i: int) -> bool:
        return bool(self.before(i)) and not self.words.spaced(i - 1)

    def follow_times(self) -> None:
        """Start no sentence after "At 9 a.m.", which is too little to be one."""
        for i in np.flatnonzero(self.words.among(TIMES_OF_DAY)).tolist():
            if self.before(i) and self.before(i - 1) in TIME_PREPOSITIONS:
                self.sent_starts[i + 1] = -1

    def follow_pairs(self) -> None:
        """Keep short quotations, brackets and citation marks in their sentence."""
        cited = -1  # the last closer of a citation mark
        for opener, closer in self.pairs:
            inside = slice(opener + 1, closer + 1)
            if self._is_citation(opener, closer, cited):
                following, cited = self.after(closer)[:1], closer
                self.sent_starts[opener : closer + 1] = -1
                self.sent_starts[closer + 1] = (
                    following.isalpha() and not following.islower()
                )
                continue
            has_stop = self.texts[closer - 1][-1] in STOPS
            start = self._after_pair(opener, closer) if has_stop else 0
            if start:
                self.sent_starts[closer : closer + 2] = -1, start
            is_inserted = start == -1 or (not has_stop and self._is_insert(opener))
            if is_inserted and closer - opener <= LONGEST_INSERT:
                self.sent_starts[inside] = -1

    def _is_citation(self, opener: int, closer: int, cited: int) -> bool:
        """Return whether these are square brackets that touch a stop: "1932.[3]"."""
        return (
            self.texts[opener] == "["
            and closer - opener <= LONGEST_CITATION
            and (cited == opener - 1 >= 0 or self.before(opener)[-1:] in IS_STOP)
            and not self.words.spaced(opener - 1)
            and self.texts[opener + 1].isascii()
        )

    def _is_insert(self, opener: int) -> bool:
        """Return whether this opens a title, or a pair in mid-sentence, not speech."""
        before = self.before(opener)
        return self.texts[opener] in TITLE_OPENERS or before[-1:].isalnum()

    def _after_pair(self, opener: int, closer: int) -> int:
        """Return the `sent_starts` value of the word after a stop and a closer."""
        mark, stop, after = (
            self.texts[opener],
            self.texts[closer - 1],
            self.after(closer),
        )
        if not after:
            return 0
        is_bracket, is_insert = mark in BRACKET_OPENERS, self._is_insert(opener)
        is_introduced = self.before(opener) in INTRODUCERS
        if mark in TITLE_OPENERS or after in IS_PAUSE or after == "的":
            return -1
        if after[0].islower():
            return -1 if is_insert or not is_bracket else 0
        if not HAN.search(after) and stop.isascii():
            return int(is_introduced and not is_bracket and after[0].isupper())
        if is_insert:
            is_over = stop == "。" or PRONOUN.match(after)
            return 0 if is_over and not is_bracket else -1
        following = "".join(self.texts[closer + 1 : closer + 1 + LONGEST_SPEECH_TAG])
        return -1 if not is_introduced and SPEECH_TAG.match(following) else 0


def _is_foreign_name(word: str) -> bool:
    """Return whether the word is an initial, or looks like a transliterated name."""
    if word.isascii():
        return len(word.rstrip(".")) == 1 and word.isupper()
    return 2 * sum(character in NAME_CHARACTERS for character in word) > len(word)


def _may_be_surname(word: str) -> bool:
    from spacy.lang.en.stop_words import STOP_WORDS

    return word.istitle() and word.lower() not in STOP_WORDS
