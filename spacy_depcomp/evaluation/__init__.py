"""Scores of a parse against gold, and statistics of a treebank."""
