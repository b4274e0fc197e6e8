from ..arrays import Floats, Ints
from .quantise import Quantised

def multiply_smoothed(
    level: int,
    X: Floats,
    factor: Floats,
    shift: Floats,
    weights: Quantised,
    bias: Floats,
    takes_gelu: bool,
) -> Floats: ...
def attend(level: int, QKV: Floats, lengths: Ints, n_heads: int) -> Floats: ...
def add_and_norm(
    level: int, X: Floats, residual: Floats, gain: Floats, bias: Floats, epsilon: float
) -> None: ...
def gelu(level: int, X: Floats) -> None: ...
def standardised_rows(
    level: int, features: Floats, rows: Ints, mean: Floats, scale: Floats
) -> Floats: ...
