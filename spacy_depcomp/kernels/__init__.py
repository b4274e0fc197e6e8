"""The network's compiled loops, and the choice of instructions for them."""

import warnings
from functools import cache

from .int8 import best_level, compiled_kernels, forced_kernel
from .self_check import is_correct

PORTABLE = 0
NAMES = compiled_kernels()
AVAILABLE = NAMES[: best_level() + 1]


def level() -> int:
    """Return the index in NAMES of DEPCOMP_KERNEL, or else of the best kernel."""
    return _checked_level(forced_kernel() or AVAILABLE[-1])


@cache
def _checked_level(name: str) -> int:
    """Return the kernel's level, or the highest below it that computes correctly."""
    if name not in AVAILABLE:
        raise ValueError(
            f"DEPCOMP_KERNEL is {name!r}, but this machine can run only: "
            + ", ".join(AVAILABLE)
        )
    chosen = NAMES.index(name)
    while chosen != PORTABLE and not is_correct(chosen):
        chosen -= 1
    if NAMES[chosen] != name:
        warnings.warn(
            f"The {name} kernel gives wrong results on this machine, so "
            f"{NAMES[chosen]} is used instead, which may be slower. Please report "
            f"this with your CPU and compiler. Set DEPCOMP_KERNEL={NAMES[chosen]} to "
            "silence this warning.",
            RuntimeWarning,
            stacklevel=3,
        )
    return chosen
