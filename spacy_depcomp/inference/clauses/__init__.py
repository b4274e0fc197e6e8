"""The hierarchical method: splitting sentences, parsing each level, and joining."""
