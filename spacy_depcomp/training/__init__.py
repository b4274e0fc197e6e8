"""What surrounds spaCy's training loop: configs, data, pruning and calibration."""
