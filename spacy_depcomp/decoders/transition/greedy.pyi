from ...arrays import Ints
from .scorer import ActionScorer
from .system import TransitionSystem

def walk(
    system: TransitionSystem,
    scorer: ActionScorer,
    lengths: Ints,
    forest: bool,
    gold: Ints | None = None,
    exploration: float = 0,
    seed: int = 0,
) -> tuple[Ints, Ints, float]: ...
