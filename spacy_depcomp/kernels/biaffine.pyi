from ..arrays import Floats, Ints

N_OFFSETS: int

def buckets(distances: Ints) -> Ints: ...
def forward(
    level: int, keys: Floats, queries: Floats, positions: Ints, lengths: Ints
) -> Floats: ...
def backward(
    level: int,
    d_scores: Floats,
    keys: Floats,
    queries: Floats,
    positions: Ints,
    lengths: Ints,
) -> tuple[Floats, Floats]: ...
def head_loss(scores: Floats, lengths: Ints, heads: Ints) -> tuple[float, Floats]: ...
