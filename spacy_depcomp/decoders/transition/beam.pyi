from ...arrays import Ints
from .scorer import ActionScorer
from .system import TransitionSystem

class Beam:
    pruned: bool
    def __init__(
        self,
        system: TransitionSystem,
        scorer: ActionScorer,
        width: int,
        capacity: int,
        forest: bool,
    ) -> None: ...
    def parse(self, lengths: Ints) -> tuple[Ints, Ints]: ...
    def trees(self, offset: int, n: int) -> list[tuple[Ints, Ints, float]]: ...
    def actions(self, offset: int, n: int, gold: Ints | None = None) -> Ints: ...
