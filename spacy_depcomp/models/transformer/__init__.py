"""Word vectors from a pretrained transformer, frozen or with adapters.

Only `checkpoint.py`, `upper_layers.py` and `int8.py` import torch, and they are
imported late.
"""
