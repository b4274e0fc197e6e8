"""The default model: a BiLSTM under a biaffine arc scorer and the other outputs."""
