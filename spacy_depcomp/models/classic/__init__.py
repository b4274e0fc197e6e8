"""The classic parsers: scorers for the same component and decoders."""
