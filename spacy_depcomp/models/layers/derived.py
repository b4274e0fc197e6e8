"""What a layer works out from its weights to be quick, and never lets go stale."""

from typing import Any

import numpy as np
from thinc.api import Model

from .. import kernels
from ..kernels.factors import factorise
from ..kernels.quantise import quantise
from .parameters import param


class Derived(dict):
    """Not worth pickling, as it can be worked out again."""

    def __reduce__(self) -> tuple[type, tuple]:
        return Derived, ()


class DerivingModel(Model):
    """Optimizers, `use_params` and loading all change weights through `set_param`."""

    __slots__ = ("derived",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.derived = Derived()
        super().__init__(*args, **kwargs)

    def set_param(self, name: str, value: Any) -> None:
        super().set_param(name, value)
        self.derived = Derived()


def derived(model: Model) -> Derived:
    # `Model.copy` makes a plain Model, which could not tell when to forget.
    return model.derived if isinstance(model, DerivingModel) else Derived()


def fast_weights(model: Model, level: int) -> list[list[Any]]:
    """For each matrix stacked in the model's `W`, its factors for this kernel."""
    store, is_float = derived(model), level == kernels.PORTABLE
    key = "float" if is_float else "int8"
    if key not in store:
        W = param(model, "W")
        pack = np.ascontiguousarray if is_float else quantise
        store[key] = [
            [pack(factor) for factor in factorise(matrix)]
            for matrix in W.reshape(-1, *W.shape[-2:])
        ]
    return store[key]


def derive_now(model: Model) -> None:
    """On loading, so that the first parse is as quick as any."""
    for node in model.walk():
        if isinstance(node, DerivingModel) and node.has_param("W"):
            fast_weights(node, kernels.level())
