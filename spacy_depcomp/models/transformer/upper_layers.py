"""Runs the layers above a frozen encoder's, with a low-rank term beside each matrix."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import torch

from ...arrays import Floats
from .checkpoint import Checkpoint, checksum_of, open_pretrained
from .int8 import DifferentiableInt8Linear, quantise_linears


class UpperLayers:
    """The `n_layers` layers that come after those of `lower`.

    Its own weights never change. The low-rank factors are given with each call.
    """

    def __init__(self, name: str, lower: Checkpoint, n_layers: int) -> None:
        _, self.model = open_pretrained(name, lower.depth + n_layers)
        self.device, layers = lower.device, _layer_list(name, self.model)
        del layers[: lower.depth]
        self.checksum = checksum_of(layers)
        self.model.embeddings = _GivenStates()
        self.model.to(self.device)
        # The special pieces' states hardly depend on the text, so the sample's serve.
        [sample] = lower.states([lower.sample], len(lower.sample))[-1]
        self.opening, self.closing = sample[0], sample[-1]
        linears = {
            key: (layer.in_features, layer.out_features)
            for key, layer in layers.named_modules()
            if isinstance(layer, torch.nn.Linear)
        }
        # Of each matrix, in the order in which the factors are given.
        self.shapes = list(linears.values())
        if lower.is_int8:
            run_sample = partial(self.model, inputs_embeds=sample[None])
            quantise_linears(layers, run_sample, DifferentiableInt8Linear)
        self._call = threading.local()
        for i, key in enumerate(linears):
            layers.get_submodule(key).register_forward_hook(partial(self._adapt, i))
        self._dropouts = [m for m in layers.modules() if type(m) is torch.nn.Dropout]

    def run(
        self,
        windows: Sequence[Floats],
        length: int,
        factors: Sequence[Floats],
        is_train: bool,
    ) -> tuple[Floats, Callable[[Floats], list[Floats]]]:
        """The mean of the layers' outputs, and a callback for the factors' gradients.

        A window is its pieces' states, of shape (pieces, width). The factors are two
        for each matrix: (inputs, rank) and (rank, outputs). The result has the shape
        (windows, length, width).
        """
        states = self.opening.repeat(len(windows), length + 2, 1)
        mask = torch.zeros(states.shape[:2], dtype=torch.int64, device=self.device)
        for i, window in enumerate(windows):
            states[i, 1 : len(window) + 1] = self._tensor(window)
            states[i, len(window) + 1] = self.closing
            mask[i, : len(window) + 2] = 1
        tensors = [self._tensor(x).requires_grad_(is_train) for x in factors]
        self._call.factors = tensors
        for dropout in self._dropouts:
            dropout.train(is_train)
        with torch.set_grad_enabled(is_train):
            _, *outputs = self.model(
                inputs_embeds=states, attention_mask=mask, output_hidden_states=True
            ).hidden_states
            mean = torch.stack(outputs).mean(dim=0)[:, 1:-1]

        def backprop(d_mean: Floats) -> list[Floats]:
            gradients = torch.autograd.grad(mean, tensors, self._tensor(d_mean))
            return [gradient.cpu().numpy() for gradient in gradients]

        return mean.detach().cpu().numpy(), backprop

    def _adapt(self, i: int, layer: Any, inputs: Any, Y: torch.Tensor) -> torch.Tensor:
        # A product for each window, so that its batch cannot change its rounding.
        A, B = (x.expand(len(Y), -1, -1) for x in self._call.factors[2 * i : 2 * i + 2])
        return torch.baddbmm(Y, torch.bmm(inputs[0], A), B)

    def _tensor(self, array: Floats) -> torch.Tensor:
        return torch.from_numpy(np.asarray(array, dtype=np.float32)).to(self.device)


class _GivenStates(torch.nn.Module):
    """In place of the embeddings, so that the model begins from the lower layers."""

    def forward(self, *args: Any, **kwargs: Any) -> torch.Tensor:
        return kwargs["inputs_embeds"] if "inputs_embeds" in kwargs else args[-1]


def _layer_list(name: str, model: Any) -> torch.nn.ModuleList:
    for module in model.modules():
        is_list = isinstance(module, torch.nn.ModuleList)
        if is_list and len(module) == model.config.num_hidden_layers:
            return module
    raise ValueError(
        f"The encoder {name!r} cannot take adapters, because its layers share their "
        "weights. Set adapted_layers to 0."
    )
