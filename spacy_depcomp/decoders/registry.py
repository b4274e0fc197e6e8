"""Decoders by name."""

from collections.abc import Callable

from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from . import graph, transition
from .graph import GraphDecoder
from .graph.matrix import one_sentence
from .transition import TransitionDecoder

Decoder = GraphDecoder | TransitionDecoder

_decoders: dict[str, Decoder] = {**graph.DECODERS, **transition.DECODERS}


def decoder_names() -> list[str]:
    return list(_decoders)


def get_decoder(name: str) -> Decoder:
    if name not in _decoders:
        raise ValueError(
            f"Unknown decoder {name!r}. Choose from: {', '.join(_decoders)}."
        )
    return _decoders[name]


def register_decoder(
    name: str, decoder: Decoder | Callable[[Floats], ArrayLike]
) -> None:
    """Make a decoder available under `name`, wherever one is chosen.

    A plain function will do: it takes one matrix `scores[head, dependent]` and
    returns the heads of a tree. The built-in names cannot be taken.
    """
    if name in graph.DECODERS or name in transition.DECODERS:
        raise ValueError(f"{name!r} is a built-in decoder. Choose another name.")
    if not isinstance(decoder, Decoder):
        if not callable(decoder):
            raise TypeError(f"Expected a decoder or a function, not {decoder!r}.")
        decoder = GraphDecoder.from_function(name, decoder)
    _decoders[name] = decoder


def decode(scores: ArrayLike, decoder: str = "eisner") -> Ints:
    """Return the heads of the best tree with one root, from `scores[head, word]`.

    For n words the matrix is (n + 1, n + 1). Words count from 1, and 0 is ROOT.
    Minus infinity forbids an arc.

    >>> decode([[0, 1, 9], [0, 0, 2], [0, 8, 0]], "mst").tolist()
    [2, 0]
    """
    chosen = get_decoder(decoder)
    if not isinstance(chosen, GraphDecoder):
        names = [name for name, d in _decoders.items() if isinstance(d, GraphDecoder)]
        raise ValueError(
            f"{decoder!r} is a transition decoder: it needs a trained model, not a "
            f"score matrix. Choose from: {', '.join(names)}."
        )
    return chosen.parse(one_sentence(scores))
