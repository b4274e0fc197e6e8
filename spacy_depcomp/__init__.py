"""A dependency parser for spaCy."""
