"""thinc layers, architectures and their compiled kernels."""
