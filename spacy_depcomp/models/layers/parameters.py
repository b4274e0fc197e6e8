"""Parameters as the numpy arrays that they are here."""

from typing import Any, cast

import numpy as np
from thinc.api import Model

from ...arrays import Floats


def param(model: Model, name: str) -> Floats:
    return cast(Floats, model.get_param(name))


def set_param(model: Model, name: str, value: Any) -> None:
    array: Any = np.ascontiguousarray(value, dtype=np.float32)
    model.set_param(name, array)
    if model.has_grad(name):  # It is initialized anew, perhaps in another shape.
        model.set_grad(name, np.zeros_like(array))


def inc_grad(model: Model, name: str, gradient: Any) -> None:
    model.inc_grad(name, gradient)


def uniform(*shape: int, fan_in: int) -> Floats:
    return np.random.uniform(-1, 1, shape) / np.sqrt(fan_in)
