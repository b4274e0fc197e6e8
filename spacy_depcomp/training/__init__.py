"""What `depcomp train` adds to spaCy's training loop."""
