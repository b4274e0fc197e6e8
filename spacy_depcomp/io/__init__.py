"""Opening users' files: encodings, compression and atomic writes."""
