"""Generate training documents of the kinds that treebanks lack, with their trees."""

from .documents import generate_documents

__all__ = ["generate_documents"]
