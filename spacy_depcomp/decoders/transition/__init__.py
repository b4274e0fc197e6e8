"""Transition decoders: they build a tree by actions that a classifier picks."""

from .arc_eager import ArcEager
from .arc_standard import ArcStandard
from .decoder import TransitionDecoder
from .list_based import ListBased
from .yamada import Yamada

__all__ = ["DECODERS", "TransitionDecoder"]

DECODERS = {
    decoder.name: decoder
    for decoder in [
        TransitionDecoder("arc_eager", ArcEager(root_last=False)),
        TransitionDecoder("arc_standard", ArcStandard()),
        TransitionDecoder("arc_eager_root_last", ArcEager(root_last=True)),
        TransitionDecoder("yamada", Yamada()),
        TransitionDecoder("list_based", ListBased()),
    ]
}
