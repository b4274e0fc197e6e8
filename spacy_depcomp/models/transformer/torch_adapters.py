"""Runs the layers above a frozen encoder's in torch, where their adapters can learn."""

import threading
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import torch
from thinc.api import get_torch_default_device

from ...arrays import Floats
from .checkpoint import Backprop, Checkpoint, Transform, checksum_of, unadaptable
from .encoding import padded_length
from .torch_checkpoint import avoid_inherited_threads, open_model, unpadded
from .torch_int8 import DifferentiableInt8Module, quantise_linears

# Relative to the states' size. Only the rounding of floats may differ.
TOLERANCE = 1e-4


class TorchUpperLayers:
    """The `n_layers` `UpperLayers` that come after those of `lower`.

    Their own weights never change. The low-rank factors are given with each call.
    """

    def __init__(self, lower: Checkpoint, n_layers: int) -> None:
        self.model = open_model(lower.folder, lower.depth + n_layers)
        try:
            layers, self.is_faithful = _remove_lower_layers(self.model, lower)
        except Exception as error:  # Each architecture fails in its own way.
            raise unadaptable(lower.folder.name) from error
        self.checksum = checksum_of(p.numpy() for p in layers.parameters())
        self.device = get_torch_default_device()
        self.model.to(self.device)
        # The special pieces' states hardly depend on the text, so the sample's serve.
        sample = self._tensor(lower.sample_states())
        self.opening, self.closing = sample[0], sample[-1]
        linears = {
            key: (layer.in_features, layer.out_features)
            for key, layer in layers.named_modules()
            if isinstance(layer, torch.nn.Linear)
        }
        self.shapes = list(linears.values())
        if lower.is_int8:
            run_sample = partial(self.model, inputs_embeds=sample[None])
            quantise_linears(layers, run_sample, DifferentiableInt8Module)
        self._call = threading.local()
        for i, key in enumerate(linears):
            layers.get_submodule(key).register_forward_hook(partial(self._adapt, i))
        self._dropouts = [m for m in layers.modules() if type(m) is torch.nn.Dropout]

    def with_factors(self, factors: Sequence[Floats]) -> Transform:
        return lambda windows: self._run(windows, factors, is_train=False)[0]

    def begin_update(
        self, windows: Sequence[Floats], factors: Sequence[Floats]
    ) -> tuple[list[Floats], Backprop]:
        return self._run(windows, factors, is_train=True)

    def _run(
        self, windows: Sequence[Floats], factors: Sequence[Floats], is_train: bool
    ) -> tuple[list[Floats], Backprop]:
        avoid_inherited_threads()
        length = padded_length(windows)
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
            mean = torch.stack(outputs).mean(dim=0)  # (windows, length + 2, width)

        def backprop(d_windows: Sequence[Floats]) -> list[Floats]:
            d_mean = torch.zeros_like(mean)
            for i, d_rows in enumerate(d_windows):
                d_mean[i, 1 : len(d_rows) + 1] = self._tensor(d_rows)
            return [x.cpu().numpy() for x in torch.autograd.grad(mean, tensors, d_mean)]

        return unpadded(mean, windows), backprop

    def _adapt(self, i: int, layer: Any, inputs: Any, Y: torch.Tensor) -> torch.Tensor:
        # A product for each window, so that its batch cannot change its rounding.
        A, B = (x.expand(len(Y), -1, -1) for x in self._call.factors[2 * i : 2 * i + 2])
        return torch.baddbmm(Y, torch.bmm(inputs[0], A), B)

    def _tensor(self, array: Floats) -> torch.Tensor:
        return torch.from_numpy(np.asarray(array, dtype=np.float32)).to(self.device)


class _GivenStates(torch.nn.Module):
    """Stands in for the embeddings, so that a model begins from the given states."""

    def forward(self, *args: Any, **kwargs: Any) -> torch.Tensor:
        given = (x for x in (*args, *kwargs.values()) if isinstance(x, torch.Tensor))
        return next(x for x in given if x.is_floating_point())


def _remove_lower_layers(model: Any, lower: Checkpoint) -> tuple[Any, bool]:
    """Make the model begin from the output of `lower`, and return its other layers.

    Also say whether they then give the sample the states that the whole model did.
    """
    ids = torch.tensor([[lower.opening, *lower.sample.tolist(), lower.closing]])
    options = {"attention_mask": torch.ones_like(ids), "output_hidden_states": True}
    whole = model(input_ids=ids, **options).hidden_states
    lists = (x for x in model.modules() if isinstance(x, torch.nn.ModuleList))
    layers = next(x for x in lists if len(x) == len(whole) - 1)
    upper = list(layers[lower.depth :])
    # `lower` ends with any norm that the model applies after its last layer.
    del layers[lower.depth :]
    given = model(input_ids=ids, **options).hidden_states[-1]
    del layers[:]
    layers.extend(upper)
    model.embeddings = _GivenStates()
    if hasattr(model, "embeddings_project"):  # ELECTRA-small widens its embeddings.
        model.embeddings_project = torch.nn.Identity()
    found = torch.stack(model(inputs_embeds=given, **options).hidden_states[1:])
    expected = torch.stack(whole[lower.depth + 1 :])
    return layers, bool((found - expected).norm() <= TOLERANCE * expected.norm())
