"""An encoder's affine layers, in floats or on our int8 kernels.

In int8 each row is scaled alone, so a text's parse does not depend on its neighbours.
A transformer has a few channels far larger than the rest, so each channel is first
centred and shrunk, and the weights make up for it (SmoothQuant; Xiao et al. 2023).
"""

from typing import NamedTuple

import numpy as np

from ... import kernels
from ...arrays import Floats
from ...kernels import transformer
from ...kernels.quantise import quantise

SMOOTHING = 0.8  # the power of a channel's range by which it is divided


class Linear(NamedTuple):
    W: Floats  # (outputs, inputs), as checkpoints store it
    b: Floats

    def __call__(self, X: Floats, takes_gelu: bool = False) -> Floats:
        """Map rows of inputs to rows of outputs. `takes_gelu` overwrites `X`."""
        if takes_gelu:
            transformer.gelu(kernels.level(), X)
        Y = X @ self.W.T
        Y += self.b
        return Y


class Int8Linear:
    """A `Linear` in int8, for rows like those of `sample`, shaped (rows, inputs)."""

    def __init__(self, linear: Linear, sample: Floats) -> None:
        mean = sample.mean(axis=0)
        ranges = np.abs(sample - mean).max(axis=0)
        floor = np.sort(ranges)[(len(ranges) - 1) // 2] + 1e-6
        scales = np.maximum(ranges, floor, dtype=np.float32) ** SMOOTHING
        self.factor, self.shift = 1 / scales, -mean / scales
        self.weights = quantise((linear.W * scales).T)
        self.bias = np.zeros_like(self.weights.scales)
        self.bias[: len(linear.W)] = linear.W @ mean + linear.b

    def __call__(self, X: Floats, takes_gelu: bool = False) -> Floats:
        level = max(kernels.level(), kernels.PORTABLE + 1)
        return transformer.multiply_smoothed(
            level, X, self.factor, self.shift, self.weights, self.bias, takes_gelu
        )
