from ...arrays import Floats, Ints
from .batch import Search

class Eisner(Search):
    def derivation(
        self, data: Floats, lengths: Ints, siblings: Floats | None
    ) -> list[tuple[int, int, bool]]: ...
