from ..arrays import Floats

def update(
    level: int,
    step: dict[str, float],
    weights: Floats,
    gradient: Floats,
    mean: Floats,
    square: Floats,
    average: Floats,
) -> None: ...
