"""Whether a text suits its teacher, and whether there is enough of it to measure on."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from spacy.lang.en.stop_words import STOP_WORDS

from ...formats.conll import read_treebank
from ...formats.sentence import Sentence
from ...io.characters import UNSPACED, UNSPACED_LANGUAGES

# On fewer words, the best temperature is mostly chance.
MIN_CALIBRATION_WORDS = 2000
SAMPLE_LENGTH = 20_000
LATIN_WORD = re.compile("[A-Za-z\xc0-\u024f]+")
OTHER_WORD = re.compile("[\u0370-\u1dff\uac00-\ud7af]+")  # Greek, Arabic, Hangul...
# English prose has 40% or more of them, and the languages near it about 10%.
MIN_STOP_WORDS = 0.15
MIN_WORDS_JUDGED = 200


def check_language(
    shards: Iterable[Path], lang: str, warn: Callable[[str], None]
) -> None:
    """Raise a ValueError if the teacher cannot read the script of most of the text.

    Warn if the text may be in another language of the same script.
    """
    text = ""
    for shard in shards:
        if len(text := text + shard.read_text("utf-8")) > SAMPLE_LENGTH:
            break
    latin = LATIN_WORD.findall(text)
    n_chinese = len(UNSPACED.findall(text)) / 2  # words, of about two characters
    n_other = len(OTHER_WORD.findall(text))
    if lang not in (*UNSPACED_LANGUAGES, "xx") and n_chinese > len(latin) + n_other:
        found = "looks like Chinese; try --teacher zh_trf"
    elif lang == "zh" and len(latin) > max(4 * n_chinese, n_other):
        found = "is in Latin letters; for English, try --teacher en_trf"
    elif lang in ("en", "zh") and n_other > len(latin) + n_chinese:
        found = "is in another script; train a teacher for its language"
    else:
        n_stop_words = sum(word.lower() in STOP_WORDS for word in latin)
        is_judged = lang == "en" and len(latin) >= MIN_WORDS_JUDGED
        if is_judged and n_stop_words < MIN_STOP_WORDS * len(latin):
            warn("the teacher is for English, but the text has few of its common words")
        return
    raise ValueError(f"the teacher's language is {lang}, but the text {found}")


def can_calibrate(sentences: Sequence[Sentence]) -> bool:
    return sum(map(len, sentences)) >= MIN_CALIBRATION_WORDS


def size_warning(treebank: Path, lang: str, is_adapted: bool) -> str | None:
    """Return a warning if the held-out trees are too few to calibrate on."""
    sentences = list(read_treebank(treebank, None, lang))
    if can_calibrate(sentences):
        return None
    state = "keeps its earlier calibration" if is_adapted else "is not calibrated"
    return (
        f"only {sum(map(len, sentences)):,} words are held out, so the scores are "
        f"rough and the confidence {state}; give more text, or a --dev treebank of "
        f"{MIN_CALIBRATION_WORDS:,} words"
    )
