from ...arrays import Ints

MAX_ATOMS: int
MAX_STEPS: int
STEP_NAMES: tuple[str, ...]
KIND_NAMES: tuple[str, ...]
WINDOW: tuple[int, int]

class Extractor:
    n_words: int
    n_atoms: int
    n_templates: int
    n_buckets: int
    def __init__(
        self,
        atoms: Ints,
        templates: Ints,
        columns: Ints,
        tag_counts: Ints,
        n_buckets: int,
    ) -> None: ...
    def of_arcs(self, pairs: Ints) -> Ints: ...
