"""A dependency parser for spaCy.

spaCy imports this package for every pipeline, so it imports nothing until it is used.
"""

from importlib import import_module
from importlib.machinery import PathFinder
from os.path import dirname, join
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .decoders.registry import decode, register_decoder
    from .pipeline.loading import load
    from .syntax.clause_roles import clause_roles
    from .syntax.enhanced import enhanced
    from .syntax.triples import triples

__all__ = ["decode", "load", "register_decoder", "enhanced", "triples", "clause_roles"]

_HOMES = {
    "decode": ".decoders.registry",
    "load": ".pipeline.loading",
    "register_decoder": ".decoders.registry",
    "enhanced": ".syntax.enhanced",
    "triples": ".syntax.triples",
    "clause_roles": ".syntax.clause_roles",
}

# In a clone, Python finds this folder before an installed copy of the package.
if not PathFinder.find_spec("rows", [join(dirname(__file__), "kernels")]):
    raise ImportError(
        f"{dirname(__file__)} is the source of spacy_depcomp, and is not compiled for "
        "this Python. Run `pip install -e .` in the folder above it, or start Python "
        "in another folder to use an installed copy."
    )


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
