from ...arrays import Floats
from ...decoders.transition.scorer import ActionScorer

N_SLOTS: int
N_EXTRAS: int

class SlotScorer(ActionScorer):
    def __init__(self, slots: Floats, extras: Floats, W: Floats, b: Floats) -> None: ...

class SlotLearner(SlotScorer):
    gradients: tuple[Floats, Floats, Floats, Floats]
