"""Getting a process of our own ready to parse."""

import gc
from functools import cache
from importlib import import_module


@cache
def import_spacy() -> None:
    """spaCy and torch make objects by the hundred thousand that last as long as the
    process. The garbage collector would search them all, again and again."""
    gc.disable()
    try:
        import_module("spacy")
        gc.freeze()
    finally:
        gc.enable()
