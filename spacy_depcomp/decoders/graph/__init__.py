"""Decoders that look for the tree whose arcs have the highest total score."""

from .decoder import DECODERS, GraphDecoder
from .siblings import SiblingScores

__all__ = ["DECODERS", "GraphDecoder", "SiblingScores"]
