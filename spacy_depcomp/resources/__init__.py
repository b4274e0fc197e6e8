"""What a pipeline knows about words from outside its treebank, and its sources."""
