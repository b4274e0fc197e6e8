"""Runs a torch model's linear layers on our int8 kernels.

torch's own quantisation scales a whole batch alike, so a text's parse would depend on
its neighbours, and its error is three times as large.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import torch

from ...caching import cached_property
from .linear import Int8Linear, Linear


class Int8Module(torch.nn.Module):
    """Stands in for `linear`. `sample` is typical input, of shape (rows, inputs)."""

    def __init__(self, linear: torch.nn.Linear, sample: torch.Tensor) -> None:
        super().__init__()
        W = linear.weight.numpy()
        b = np.zeros_like(W[:, 0]) if linear.bias is None else linear.bias.numpy()
        self.product = Int8Linear(Linear(W, b), sample.numpy())

    def forward(self, X: torch.Tensor) -> torch.Tensor:
        return _multiply(X, self.product)


class DifferentiableInt8Module(Int8Module):
    """An `Int8Module` that also passes gradients back to its input, in int8 too."""

    def __init__(self, linear: torch.nn.Linear, sample: torch.Tensor) -> None:
        super().__init__(linear, sample)
        self.W = linear.weight.numpy()  # (outputs, inputs)

    @cached_property
    def transposed(self) -> Int8Linear:
        # Gradients have no typical size, so this sample leaves them unsmoothed.
        sample = np.array([[-1], [1]], np.float32).repeat(len(self.W), axis=1)
        return Int8Linear(Linear(self.W.T, np.zeros_like(self.W[0])), sample)

    def forward(self, X: torch.Tensor) -> torch.Tensor:
        return _Product.apply(X, self)


class _Product(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, X: torch.Tensor, layer: Int8Module) -> torch.Tensor:
        ctx.layer = layer
        return _multiply(X, layer.product)

    @staticmethod
    def backward(ctx: Any, dY: torch.Tensor) -> tuple[torch.Tensor, None]:
        return _multiply(dY, ctx.layer.transposed), None


def _multiply(X: torch.Tensor, product: Int8Linear) -> torch.Tensor:
    Y = product(X.detach().flatten(0, -2).contiguous().numpy())
    return torch.from_numpy(np.ascontiguousarray(Y).reshape(*X.shape[:-1], -1))


def quantise_linears(
    model: torch.nn.Module,
    run_sample: Callable[[], object],
    kind: type[Int8Module] = Int8Module,
) -> None:
    """Replace each linear layer that `run_sample` passes through."""
    samples: dict[torch.nn.Module, torch.Tensor] = {}

    def record(layer: torch.nn.Module, inputs: tuple[torch.Tensor]) -> None:
        samples[layer] = inputs[0].flatten(0, -2)

    linears = [layer for layer in model.modules() if type(layer) is torch.nn.Linear]
    hooks = [layer.register_forward_pre_hook(record) for layer in linears]
    run_sample()
    for hook in hooks:
        hook.remove()
    for parent in list(model.modules()):
        for name, child in list(parent.named_children()):
            if isinstance(child, torch.nn.Linear) and child in samples:
                setattr(parent, name, kind(child, samples.pop(child)))
