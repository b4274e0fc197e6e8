"""The column store that the writers share."""
