"""Lexicons and word vectors from outside the treebank, and how they are built."""
