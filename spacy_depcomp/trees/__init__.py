"""Trees as arrays of heads: words count from 1, and 0 is ROOT."""
