"""The Chinese word segmenter's model."""
