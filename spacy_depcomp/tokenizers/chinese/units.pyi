from ...arrays import Ints
from ...resources.trie import Trie

class Units:
    symbols: str
    is_cut: bytes
    def __init__(
        self, folded: str, spans: list[tuple[int, int, str]], own_words: Trie
    ) -> None: ...
    def spans(self) -> Ints: ...
    def tokens(self, text: str, starts_word: bytes) -> tuple[list[str], list[bool]]: ...
