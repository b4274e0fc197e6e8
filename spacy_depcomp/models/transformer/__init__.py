"""Word vectors from a pretrained transformer, frozen or with adapters.

BERT and RoBERTa run on our own kernels, in `bert.py`. Only the `torch_` modules import
torch, and they are imported late: to train adapters, for other encoders and on a GPU.
"""
