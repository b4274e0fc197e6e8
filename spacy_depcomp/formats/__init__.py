"""One module for each format of text or trees, with its reader and writer."""
