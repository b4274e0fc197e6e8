"""The thinc models that score sentences. `interface.py` says what each provides."""
