from collections.abc import Iterable

import numpy as np

from ...arrays import Floats, Ints
from ...decoders.transition.scorer import ActionScorer
from ...decoders.transition.system import TransitionSystem
from .extractor import Extractor

def class_scores(weights: Floats, features: Ints, n_classes: int) -> Floats: ...

class SparseScorer(ActionScorer):
    def __init__(
        self,
        system: TransitionSystem,
        n_labels: int,
        extractor: Extractor,
        weights: Floats,
    ) -> None: ...
    def notes(self) -> np.ndarray: ...
    def follow(self, offset: int, n: int, actions: Iterable[int]) -> list[int]: ...

class FeedForwardScorer(SparseScorer):
    def __init__(
        self,
        system: TransitionSystem,
        n_labels: int,
        extractor: Extractor,
        weights: Floats,
        inputs: Extractor,
    ) -> None: ...
    def set_network(
        self,
        words: Floats,
        labels: Floats,
        layers: list[Floats],
        cube: bool,
        perceptron: Floats | None,
    ) -> None: ...
