"""A cache of each layer's factored and quantised weights, cleared when they change."""

from typing import Any

import numpy as np
from thinc.api import Model

from ... import kernels
from ...arrays import Floats
from ...kernels.factors import factorise
from ...kernels.quantise import quantise_factors
from .parameters import param


class WeightCache(dict):
    """Holds what is worked out from a layer's weights, and is pickled empty."""

    def __reduce__(self) -> tuple[type, tuple]:
        return WeightCache, ()


class CachingModel(Model):
    """A model whose `weight_cache` is cleared whenever a parameter is set.

    Optimizers, `use_params` and loading all change weights through `set_param`.
    """

    __slots__ = ("weight_cache",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.weight_cache = WeightCache()
        super().__init__(*args, **kwargs)

    def set_param(self, name: str, value: Any) -> None:
        super().set_param(name, value)
        self.weight_cache = WeightCache()


def weight_cache(model: Model) -> WeightCache:
    # `Model.copy` makes a plain Model, which could not tell when to forget.
    return model.weight_cache if isinstance(model, CachingModel) else WeightCache()


def layers_with_matrices(model: Model) -> list[Model]:
    nodes = model.walk()
    return [n for n in nodes if isinstance(n, CachingModel) and n.has_param("W")]


def matrices_of(model: Model) -> Floats:
    """Return the matrices that are stacked in `W`, as (matrices, inputs, outputs)."""
    W = param(model, "W")
    return W.reshape(-1, *W.shape[-2:])


def fast_weights(model: Model, level: int) -> list[list[Any]]:
    """Return the factors of each of the model's matrices, packed for this kernel."""
    store, is_float = weight_cache(model), level == kernels.PORTABLE
    key = "float" if is_float else "int8"
    if key not in store:
        pack = _contiguous if is_float else quantise_factors
        store[key] = [pack(factorise(matrix)) for matrix in matrices_of(model)]
    return store[key]


def _contiguous(factors: list[Floats]) -> list[Any]:
    return [np.ascontiguousarray(factor) for factor in factors]


def fill_weight_caches(model: Model) -> None:
    """Pack every layer's weights now, so that the first parse is as quick as any."""
    for node in layers_with_matrices(model):
        fast_weights(node, kernels.level())
