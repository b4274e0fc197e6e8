from ...arrays import Ints

def spelling_keys(
    words: list[str], folded_words: list[str], affixes: Ints, characters: Ints
) -> Ints: ...
