from collections.abc import Sequence

from ..arrays import Floats, Ints
from .quantise import Quantised

class Schedule:
    def __init__(self, lengths: Ints) -> None: ...

def forward(
    level: int,
    plan: Schedule,
    inputs: Floats,
    W: Floats | Sequence[Sequence[Floats]],
    keep: bool,
) -> tuple[Floats, list[Floats]]: ...
def backward(
    level: int, plan: Schedule, d_output: Floats, W: Floats, tape: list[Floats]
) -> Floats: ...
def forward_int8(
    level: int,
    plan: Schedule,
    X: Floats,
    projection: Quantised,
    bias: Floats,
    recurrent: Sequence[Sequence[Quantised]],
) -> Floats: ...
