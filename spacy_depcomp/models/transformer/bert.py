"""BERT and RoBERTa on our own kernels, without torch (Devlin et al. 2019).

A batch's windows lie end to end, each between its two special pieces, with no padding.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ... import kernels
from ...arrays import Floats, Ints, positions_in
from ...caching import cached_property
from ...kernels import transformer
from .checkpoint import Backprop, Checkpoint, T, Transform, UpperLayers, checksum_of
from .extras import require_extra
from .folder import EncoderFolder
from .linear import Int8Linear, Linear

# Fewer would fetch the weights more often, and more would overflow the CPU's cache.
BATCH_PIECES = 512
SIZES = (
    "hidden_size",
    "intermediate_size",
    "max_position_embeddings",
    "num_attention_heads",
    "num_hidden_layers",
    "type_vocab_size",
    "vocab_size",
)
# Any other value of these changes the forward pass.
USUAL_SETTINGS = {
    "hidden_act": "gelu",
    "position_embedding_type": "absolute",
    "is_decoder": False,
    "add_cross_attention": False,
    "pruned_heads": {},
}


def is_plain_bert(folder: EncoderFolder) -> bool:
    """Say whether this module can read and run the encoder."""
    config = folder.config
    return (
        config.get("model_type") in ("bert", "roberta")
        and all(isinstance(config.get(key), int) and config[key] > 0 for key in SIZES)
        and config["hidden_size"] % config["num_attention_heads"] == 0
        and all(config.get(key, x) == x for key, x in USUAL_SETTINGS.items())
        and folder.weights_file == "model.safetensors"
        and all(kind in ("F32", "F16", "I64") for _, kind in folder.tensors.values())
    )


class Norm(NamedTuple):
    gain: Floats  # (width,)
    bias: Floats
    epsilon: float

    def __call__(self, X: Floats, residual: Floats) -> Floats:
        """Return the layer norm of the sum, which overwrites `X`."""
        transformer.add_and_norm(kernels.level(), X, residual, *self)
        return X


@dataclass(frozen=True)
class Layer:
    """Self-attention and a feed-forward network, each followed by a layer norm."""

    # To the queries, keys and values; from attention; to and from the hidden layer.
    linears: Sequence[Any]
    norms: Sequence[Norm]
    n_heads: int

    def __call__(self, X: Floats, lengths: Ints) -> Floats:
        """Return new states for windows of these lengths. Both are (pieces, width)."""
        project, mix, widen, narrow = self.linears
        attended = transformer.attend(
            kernels.level(), project(X), lengths, self.n_heads
        )
        X = self.norms[0](mix(attended), X)
        return self.norms[1](narrow(widen(X), takes_gelu=True), X)

    def in_int8(self, sample: Floats) -> tuple["Layer", Floats]:
        """Return an int8 copy that suits a window's states, and their exact output."""
        copies: list[Int8Linear] = []

        def copying(linear: Linear) -> Callable[..., Floats]:
            def run(X: Floats, takes_gelu: bool = False) -> Floats:
                Y = linear(X, takes_gelu)
                copies.append(Int8Linear(linear, X))
                return Y

            return run

        recorder = replace(self, linears=list(map(copying, self.linears)))
        output = recorder(sample, np.array([len(sample)], dtype=np.int32))
        return replace(self, linears=copies), output


class LayerWeights:
    """The weights of the layer with this index, as they are stored."""

    def __init__(self, folder: EncoderFolder, index: int) -> None:
        config, prefix = folder.config, f"encoder.layer.{index}"
        width, hidden = config["hidden_size"], config["intermediate_size"]
        shapes = {
            "attention.self.query": (width, width),
            "attention.self.key": (width, width),
            "attention.self.value": (width, width),
            "attention.output.dense": (width, width),
            "intermediate.dense": (hidden, width),
            "output.dense": (width, hidden),
        }
        self.linears = [
            Linear(
                folder.read_tensor(f"{prefix}.{name}.weight", *shape),
                folder.read_tensor(f"{prefix}.{name}.bias", shape[0]),
            )
            for name, shape in shapes.items()
        ]
        names = ("attention.output", "output")
        self.norms = [_read_norm(folder, f"{prefix}.{name}") for name in names]
        self.n_heads = config["num_attention_heads"]
        parts = [*self.linears, *((norm.gain, norm.bias) for norm in self.norms)]
        self.checksum = checksum_of(tensor for part in parts for tensor in part)

    def layer(self, factors: Sequence[Floats] = ()) -> Layer:
        """Return the layer in floats, with any adapters' factors folded into it."""
        linears = self.linears
        if factors:
            pairs = zip(linears, factors[::2], factors[1::2], strict=True)
            linears = [Linear(W + B.T @ A.T, b) for (W, b), A, B in pairs]
        joined = Linear(*map(np.concatenate, zip(*linears[:3], strict=True)))
        return Layer([joined, *linears[3:]], self.norms, self.n_heads)


class BertCheckpoint(Checkpoint):
    """A `Checkpoint` for an encoder of which `is_plain_bert` holds."""

    def __init__(self, folder: EncoderFolder, depth: int, int8: bool) -> None:
        config = folder.config
        folder.require_depth(config["num_hidden_layers"], depth)
        n_positions = config["max_position_embeddings"]
        super().__init__(folder, depth, n_positions, int8)
        if self.tokenizer.get_vocab_size(False) > config["vocab_size"]:
            raise folder.fault("its tokenizer has more pieces than its weights")
        self.width = config["hidden_size"]
        self.words, positions, types = tables = [
            folder.read_tensor(f"embeddings.{name}_embeddings.weight", n, self.width)
            for name, n in [
                ("word", config["vocab_size"]),
                ("position", n_positions),
                ("token_type", config["type_vocab_size"]),
            ]
        ]
        # RoBERTa counts positions from just after its padding's id.
        is_roberta = config["model_type"] == "roberta"
        first = config.get("pad_token_id", 1) + 1 if is_roberta else 0
        self.positions = positions[first:] + types[0]
        self.norm = _read_norm(folder, "embeddings")
        self.checksum = checksum_of([*tables, self.norm.gain, self.norm.bias])
        self.layers: list[Layer] = []
        sample, _ = self._embed([self.sample])
        # One layer at a time, so that the floats are never all in memory.
        for index in range(depth):
            weights = LayerWeights(folder, index)
            self.checksum += weights.checksum
            layer = weights.layer()
            if self.is_int8:
                layer, sample = layer.in_int8(sample)
            self.layers.append(layer)

    def batches(
        self, windows: list[T], length: Callable[[T], int]
    ) -> Iterator[list[T]]:
        start = size = 0
        for end, window in enumerate(windows, 1):
            size += length(window)
            if size >= BATCH_PIECES or end == len(windows):
                yield windows[start:end]
                start, size = end, 0

    def run(
        self, windows: Sequence[Ints], layers: Sequence[Sequence[int]]
    ) -> list[Floats]:
        states, lengths = self.states(windows)
        means = np.empty((lengths.sum(), len(layers), self.width), dtype=np.float16)
        for i, group in enumerate(layers):
            means[:, i] = _mean([states[number] for number in group])
        return _unframed(means.reshape(len(means), -1), lengths)

    def states(self, windows: Sequence[Ints]) -> tuple[list[Floats], Ints]:
        """Return the output of the embeddings and of each layer, and the lengths."""
        X, lengths = self._embed(windows)
        return [X, *_outputs(self.layers, X, lengths)], lengths

    def sample_states(self) -> Floats:
        return self.states([self.sample])[0][-1]

    def upper_layers(self, n_layers: int) -> "BertUpperLayers":
        return BertUpperLayers(self, n_layers)

    def _embed(self, windows: Sequence[Ints]) -> tuple[Floats, Ints]:
        ids, lengths = _framed(windows, np.array(self.opening), np.array(self.closing))
        positions = self.positions.take(positions_in(lengths), axis=0)
        return self.norm(self.words.take(ids, axis=0), positions), lengths


class BertUpperLayers:
    """`UpperLayers` that predict with the factors folded in, and train with torch."""

    is_faithful = True

    def __init__(self, lower: BertCheckpoint, n_layers: int) -> None:
        self.lower, folder, top = lower, lower.folder, lower.depth + n_layers
        folder.require_depth(folder.config["num_hidden_layers"], top)
        self.weights = [LayerWeights(folder, i) for i in range(lower.depth, top)]
        matrices = [W for layer in self.weights for W, _ in layer.linears]
        self.shapes = [(W.shape[1], W.shape[0]) for W in matrices]
        self.checksum = sum(layer.checksum for layer in self.weights)
        self.sample = lower.sample_states()

    def with_factors(self, factors: Sequence[Floats]) -> Transform:
        layers, sample, n = [], self.sample, len(factors) // len(self.weights)
        for i, weights in enumerate(self.weights):
            layer = weights.layer(factors[i * n : (i + 1) * n])
            if self.lower.is_int8:
                layer, sample = layer.in_int8(sample)
            layers.append(layer)

        def transform(windows: Sequence[Floats]) -> list[Floats]:
            # The special pieces' states hardly depend on the text, so reuse these.
            X, lengths = _framed(windows, self.sample[0], self.sample[-1])
            return _unframed(_mean(_outputs(layers, X, lengths)), lengths)

        return transform

    def begin_update(
        self, windows: Sequence[Floats], factors: Sequence[Floats]
    ) -> tuple[list[Floats], Backprop]:
        return self.trainable.begin_update(windows, factors)

    @cached_property
    def trainable(self) -> UpperLayers:
        """The same layers in torch."""
        require_extra("transformer", "Training adapters")
        from .torch_adapters import TorchUpperLayers

        return TorchUpperLayers(self.lower, len(self.weights))


def _read_norm(folder: EncoderFolder, prefix: str) -> Norm:
    width = folder.config["hidden_size"]
    return Norm(
        folder.read_tensor(f"{prefix}.LayerNorm.weight", width),
        folder.read_tensor(f"{prefix}.LayerNorm.bias", width),
        folder.config.get("layer_norm_eps", 1e-12),
    )


def _outputs(layers: Sequence[Layer], X: Floats, lengths: Ints) -> list[Floats]:
    return [X := layer(X, lengths) for layer in layers]


def _mean(arrays: list[Floats]) -> Floats:
    return sum(arrays[1:], arrays[0]) / np.float32(len(arrays))


def _framed(
    windows: Sequence[np.ndarray], opening: np.ndarray, closing: np.ndarray
) -> tuple[np.ndarray, Ints]:
    """Join the windows, each between the two special rows, and return their lengths."""
    parts = [x for rows in windows for x in (opening[None], rows, closing[None])]
    lengths = np.array([len(rows) + 2 for rows in windows], dtype=np.int32)
    return np.concatenate(parts), lengths


def _unframed(X: Floats, lengths: Ints) -> list[Floats]:
    """Return each window's rows, without those of its special pieces."""
    return [rows[1:-1] for rows in np.split(X, lengths.cumsum()[:-1])]
