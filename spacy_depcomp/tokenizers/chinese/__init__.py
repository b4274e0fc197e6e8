"""The Chinese word segmenter: its rules, its CRF and its training."""
