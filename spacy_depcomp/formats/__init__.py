"""Reading and writing treebanks, text and pictures."""
