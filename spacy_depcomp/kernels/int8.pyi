from collections.abc import Sequence

from ..arrays import Floats, Ints
from .quantise import Quantised

def compiled_kernels() -> tuple[str, ...]: ...
def best_level() -> int: ...
def forced_kernel() -> str: ...
def round_columns(level: int, columns: Floats) -> tuple[Ints, Floats]: ...
def multiply(
    level: int,
    factors: Sequence[Quantised],
    X: Floats,
    bias: Floats | None,
    joined: Ints | None = None,
    relu: bool = False,
) -> Floats: ...
