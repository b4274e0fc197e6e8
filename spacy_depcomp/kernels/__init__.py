"""The network's compiled loops, and the choice of instructions for them."""

from .int8 import best_level, forced_kernel

PORTABLE = 0
NAMES = ("portable", "avx2", "avx512", "avx512_vnni")
AVAILABLE = NAMES[: best_level() + 1]


def level() -> int:
    """The index in NAMES of the kernel to use: DEPCOMP_KERNEL, or else the best."""
    name = forced_kernel() or AVAILABLE[-1]
    if name not in AVAILABLE:
        raise ValueError(
            f"DEPCOMP_KERNEL is {name!r}, but this machine can run only: "
            + ", ".join(AVAILABLE)
        )
    return NAMES.index(name)
