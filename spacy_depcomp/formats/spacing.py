"""The pattern of the scripts that have no spaces, for training."""

from ..io.characters import UNSPACED

__all__ = ["UNSPACED"]
