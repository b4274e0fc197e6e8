"""What `depcomp train` does before and after spaCy's training loop."""
