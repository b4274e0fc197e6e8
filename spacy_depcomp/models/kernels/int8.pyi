from ...arrays import Floats
from .quantise import Quantised

def best_level() -> int: ...
def multiply(
    level: int, weights: Quantised, X: Floats, bias: Floats, relu: bool
) -> Floats: ...
