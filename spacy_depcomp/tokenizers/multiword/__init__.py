"""Multiword tokens, such as Portuguese *do* for *de* and *o*."""
