"""Getting a process of our own ready to parse."""

import gc
from functools import cache
from importlib import import_module

LARGE_BLOCK = 30 << 20


@cache
def prepare_process() -> None:
    # Once it has freed a block this large, glibc keeps a batch's memory for the next,
    # where it would return it to the system and fault every page in again.
    bytes(LARGE_BLOCK)
    # spaCy and torch make objects by the hundred thousand that last as long as the
    # process. The garbage collector would search them all, again and again.
    gc.disable()
    try:
        import_module("spacy")
        gc.freeze()
    finally:
        gc.enable()
