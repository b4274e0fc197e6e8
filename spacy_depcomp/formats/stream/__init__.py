"""Carrying batches from a reader to a writer."""
