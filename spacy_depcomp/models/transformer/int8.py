"""Runs a torch model's linear layers on our int8 kernels.

torch's own quantisation scales a whole batch alike, so a text's parse would depend on
its neighbours, and its error is three times as large. Here each row is scaled alone.
A transformer has a few channels far larger than the rest, so each channel is first
centred and shrunk, and the weights make up for it (SmoothQuant; Xiao et al. 2023).
"""

from collections.abc import Callable

import numpy as np
import torch

from ... import kernels
from ...kernels import int8
from ...kernels.quantise import quantise

SMOOTHING = 0.8  # the power of a channel's range by which it is divided
BLOCK_BYTES = 600_000  # of weights at a time, so that they stay in a core's cache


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
        scaled = (W * scales[:, None]).contiguous().numpy()
        step = max(BLOCK_BYTES // len(W) // 64, 1) * 64
        self.blocks = [
            ([quantise(scaled[:, i : i + step])], bias[i : i + step].numpy())
            for i in range(0, W.shape[1], step)
        ]

    def forward(self, X: torch.Tensor) -> torch.Tensor:
        rows = torch.addcmul(self.shift, X, self.factor).flatten(0, -2).numpy()
        level = max(kernels.level(), kernels.PORTABLE + 1)
        parts = [int8.multiply(level, W, rows, bias) for W, bias in self.blocks]
        Y = parts[0] if len(parts) == 1 else np.hstack(parts)
        return torch.from_numpy(Y).view(*X.shape[:-1], -1)


def quantise_linears(model: torch.nn.Module, run_sample: Callable[[], object]) -> None:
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
                setattr(parent, name, Int8Linear(child, samples.pop(child)))
