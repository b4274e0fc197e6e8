from ..arrays import Floats, Ints
from ..models.interface import Scores

def label_scores(
    scores: Scores, heads: Ints, proposed: Ints | None = None
) -> Floats: ...
def label_probabilities(odds: Floats, labels: Ints, temperature: float) -> Floats: ...
