"""A dependency parser for spaCy.

spaCy imports this package for every pipeline, so it imports nothing until it is used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .decoders.registry import decode, register_decoder
    from .pipeline.loading import load

__all__ = ["decode", "load", "register_decoder"]

_HOMES = {
    "decode": ".decoders.registry",
    "load": ".pipeline.loading",
    "register_decoder": ".decoders.registry",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
