"""Finding the words of a text, for each language."""
