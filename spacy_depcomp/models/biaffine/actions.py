"""The default model's classifier of transitions (Kiperwasser and Goldberg 2016).

Each word brings a vector for each of four slots: the three top places of the stack,
and the front of the buffer. A configuration sums its slots' vectors with learned ones
for an empty slot, for ROOT, for the gaps between its words and for which have heads.
The moves carry no labels, since the model labels the finished arcs.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model, glorot_uniform_init

from ...arrays import Floats, Ints
from ...decoders.transition import DECODERS
from ...decoders.transition.scorer import ActionScorer
from ..layers.parameters import inc_grad
from .slot_scorer import N_EXTRAS, SlotLearner, SlotScorer

PARAMS = ("extras", "W", "b")


def ActionClassifier(decoder_name: str, hidden: int) -> Model[Floats, ActionScorer]:
    """Return a layer from slots of shape (words, 4, hidden) to a decoder's scorer."""
    return Model(
        f"{decoder_name}_actions",
        forward,
        init=init,
        dims={"nI": hidden, "nO": DECODERS[decoder_name].n_moves},
        params=dict.fromkeys(PARAMS),
        attrs={"decoder": decoder_name},
    )


def init(layer: Model, X: Any = None, Y: Any = None) -> None:
    hidden, n_moves = layer.get_dim("nI"), layer.get_dim("nO")
    layer.set_param("extras", layer.ops.alloc2f(N_EXTRAS, hidden))
    layer.set_param("W", glorot_uniform_init(layer.ops, (n_moves, hidden)))
    layer.set_param("b", layer.ops.alloc1f(n_moves))


def forward(
    layer: Model, slots: Floats, is_train: bool
) -> tuple[ActionScorer, Callable]:
    def backprop(d_scorer: Any) -> Floats:
        raise TypeError("A scorer has no gradient: train through action_loss.")

    return action_scorer(layer, slots), backprop


def action_scorer(layer: Model, slots: Floats) -> ActionScorer:
    return SlotScorer(*_arrays(layer, slots))


def action_loss(
    layer: Model, slots: Floats, lengths: Ints, gold_heads: Ints, forest: bool = False
) -> tuple[float, Callable[[float], Floats]]:
    """Return minus the log probability of the oracle's moves, and a callback.

    The callback takes the loss's weight, and returns the gradient of the slots.
    """
    learner = SlotLearner(*_arrays(layer, slots))
    decoder = DECODERS[layer.attrs["decoder"]]
    loss = decoder.get_loss(learner, lengths, gold_heads, forest=forest)

    def backprop(weight: float) -> Floats:
        d_slots, *d_params = (d * np.float32(weight) for d in learner.gradients)
        for name, gradient in zip(PARAMS, d_params, strict=True):
            inc_grad(layer, name, gradient)
        return d_slots

    return loss, backprop


def _arrays(layer: Model, slots: Floats) -> list[Floats]:
    arrays = [slots, *(layer.get_param(name) for name in PARAMS)]
    return [np.ascontiguousarray(array, dtype=np.float32) for array in arrays]
