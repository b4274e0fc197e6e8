from ...arrays import Floats, Ints

def marginals(
    data: Floats, lengths: Ints, siblings: Floats | None, projective: bool
) -> tuple[Floats, Floats]: ...
def confidence(
    data: Floats,
    lengths: Ints,
    siblings: Floats | None,
    projective: bool,
    heads: Ints,
    temperature: float,
) -> tuple[Floats, Floats]: ...
def tree_scores(
    data: Floats, lengths: Ints, siblings: Floats | None, heads: Ints
) -> list[float]: ...
