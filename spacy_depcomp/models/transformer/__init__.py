"""Word vectors from a frozen, pretrained transformer.

Only `checkpoint.py` and `int8.py` import torch, and they are imported late.
"""
