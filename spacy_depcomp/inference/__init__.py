"""From a model's output to a parse, on arrays. `predict.py` shows the whole flow."""
