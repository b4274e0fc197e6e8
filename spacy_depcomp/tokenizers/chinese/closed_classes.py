"""Word boundaries that a closed class settles, where the treebank has few examples."""

from itertools import pairwise

from .units import Units
from .word_model import WordModel

PRONOUNS = "我你您他她它"
# What stands apart at the start of a word, and what at its end.
BEFORE = PRONOUNS + "没别"
AFTER = PRONOUNS + "吗呢吧啊呀嘛啦"


def split_closed_classes(model: WordModel, units: Units, starts: bytes) -> bytes:
    """Return `starts` with pronouns, negators and final particles cut off words.

    The rest must be a known word, and the whole must not be, as 其他 and 酒吧 are.
    """
    symbols, result = units.symbols, bytearray(starts)
    bounds = [i for i, is_start in enumerate(starts) if is_start]
    for start, end in pairwise([*bounds, len(symbols)]):
        word = symbols[start:end]
        cut = 1 if word[0] in BEFORE else len(word) - 1 if word[-1] in AFTER else 0
        if 0 < cut < len(word):
            strings = [word, word[:cut], word[cut:]]
            whole, *parts = model.dictionary.classes(strings)[:, 0]
            is_listed = whole or model.seen.classes([word]).any()
            if all(parts) and not (is_listed or model.is_users([word])[0]):
                result[start + cut] = True
    return bytes(result)
