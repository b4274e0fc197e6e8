from ...arrays import Floats, Ints

def fill_confidence(
    data: Floats,
    lengths: Ints,
    heads: Ints,
    scale: float,
    probs: Floats,
    log_probs: Floats,
) -> None: ...
