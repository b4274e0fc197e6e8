from ...arrays import Bools, Floats, Ints
from .lattice import Lattice

def best_words(
    lattice: Lattice, weights: Ints, bonuses: Ints | None = None
) -> bytes: ...
def word_probabilities(scores: Floats) -> Floats: ...

class Learner:
    weights: Floats
    def __init__(self, n_weights: int, margin: float) -> None: ...
    def update(
        self, lattice: Lattice, lengths: list[int], kept: Bools, rate: float
    ) -> None: ...
