from ...resources.trie import Trie

MAX_LENGTH: int
N_FEATURES: int

class Lattice:
    size: int
    def __init__(
        self,
        symbols: str,
        is_cut: bytes,
        dictionary: Trie,
        seen: Trie,
        characters: Trie,
    ) -> None: ...
