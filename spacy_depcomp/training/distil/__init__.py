"""Training a small pipeline on text that a teacher has labelled."""
