"""Decoders turn scores into trees. They use neither spaCy nor thinc."""
