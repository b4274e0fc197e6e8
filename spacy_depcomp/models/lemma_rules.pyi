from collections.abc import Callable

CASINGS: dict[str, Callable[[str], str]]
WORD_START: str
LONGEST_WORD: int

def lemma_of(
    word: str, tables: tuple[dict[str, str], dict[str, tuple[int, str]]]
) -> str: ...
def edit_for(word: str, endings: dict[str, tuple[int, str]]) -> tuple[int, str]: ...
def shape(word: str) -> str: ...
