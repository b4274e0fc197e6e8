"""A layer that keeps an int8 copy of its weights, and never a stale one."""

from typing import Any

from thinc.api import Model

from .. import kernels
from ..kernels.quantise import Quantised, quantise


class QuantisedModel(Model):
    """Optimizers, `use_params` and loading all change weights through `set_param`."""

    __slots__ = ("copies",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.copies: list[Quantised] | None = None
        super().__init__(*args, **kwargs)

    def set_param(self, name: str, value: Any) -> None:
        super().set_param(name, value)
        self.copies = None


def quantised_weights(model: Model) -> list[Quantised]:
    """One copy for each matrix stacked in the model's `W`."""
    copies = getattr(model, "copies", None)
    if copies is None:
        W: Any = model.get_param("W")
        copies = [quantise(matrix) for matrix in W.reshape(-1, *W.shape[-2:])]
        # `Model.copy` makes a plain Model, which could not tell when to forget them.
        if isinstance(model, QuantisedModel):
            model.copies = copies
    return copies


def quantise_now(model: Model) -> None:
    """Make the copies on loading, so that the first parse is as quick as any."""
    if kernels.level() != kernels.PORTABLE:
        for node in model.walk():
            if isinstance(node, QuantisedModel) and node.has_param("W"):
                quantised_weights(node)
