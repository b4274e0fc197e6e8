"""Runs a torch model's linear layers on our int8 kernels.

torch's own quantisation scales a whole batch alike, so a text's parse would depend on
its neighbours, and its error is three times as large. Here each row is scaled alone.
A transformer has a few channels far larger than the rest, so each channel is first
centred and shrunk, and the weights make up for it (SmoothQuant; Xiao et al. 2023).
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import torch

from ... import kernels
from ...arrays import Floats
from ...kernels import int8
from ...kernels.quantise import Quantised, quantise

SMOOTHING = 0.8  # the power of a channel's range by which it is divided
BLOCK_BYTES = 600_000  # of weights at a time, so that they stay in a core's cache

# Runs of a matrix's columns, each with its biases.
Blocks = list[tuple[list[Quantised], Floats]]


class Int8Linear(torch.nn.Module):
    def __init__(self, linear: torch.nn.Linear, sample: torch.Tensor) -> None:
        """`sample` is typical input, of shape (rows, inputs)."""
        super().__init__()
        W = linear.weight.detach().T  # (inputs, outputs)
        mean = sample.mean(dim=0)
        ranges = (sample - mean).abs().amax(dim=0)
        scales = ranges.clamp(min=float(ranges.median()) + 1e-6) ** SMOOTHING
        self.factor, self.shift = 1 / scales, -mean / scales
        bias = mean @ W + (0 if linear.bias is None else linear.bias.detach())
        self.blocks = _blocks(W * scales[:, None], bias)

    def forward(self, X: torch.Tensor) -> torch.Tensor:
        return _multiply(torch.addcmul(self.shift, X, self.factor), self.blocks)


class DifferentiableInt8Linear(Int8Linear):
    """It also passes gradients back to its input, and in int8 too."""

    def __init__(self, linear: torch.nn.Linear, sample: torch.Tensor) -> None:
        super().__init__(linear, sample)
        self.transposed = linear.weight.detach()  # (outputs, inputs)

    @cached_property
    def backward_blocks(self) -> Blocks:
        return _blocks(self.transposed, torch.zeros(self.transposed.shape[1]))

    def forward(self, X: torch.Tensor) -> torch.Tensor:
        return _Product.apply(X, self)


class _Product(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, X: torch.Tensor, layer: Int8Linear) -> torch.Tensor:
        ctx.layer = layer
        return Int8Linear.forward(layer, X)

    @staticmethod
    def backward(ctx: Any, dY: torch.Tensor) -> tuple[torch.Tensor, None]:
        return _multiply(dY.contiguous(), ctx.layer.backward_blocks), None


def _blocks(W: torch.Tensor, bias: torch.Tensor) -> Blocks:
    matrix = W.contiguous().numpy()  # (inputs, outputs)
    step = max(BLOCK_BYTES // len(W) // 64, 1) * 64
    return [
        ([quantise(matrix[:, i : i + step])], bias[i : i + step].numpy())
        for i in range(0, W.shape[1], step)
    ]


def _multiply(X: torch.Tensor, blocks: Blocks) -> torch.Tensor:
    rows, level = X.flatten(0, -2).numpy(), max(kernels.level(), kernels.PORTABLE + 1)
    parts = [int8.multiply(level, W, rows, bias) for W, bias in blocks]
    Y = parts[0] if len(parts) == 1 else np.hstack(parts)
    return torch.from_numpy(Y).view(*X.shape[:-1], -1)


def quantise_linears(
    model: torch.nn.Module,
    run_sample: Callable[[], object],
    kind: type[Int8Linear] = Int8Linear,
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
