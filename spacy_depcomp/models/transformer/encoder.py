"""From texts to a frozen transformer's features, in windows and batches."""

import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from thinc.api import get_current_ops

from ...arrays import Floats, Ints
from ...caching import cached_property
from .checkpoint import Checkpoint, UpperLayers
from .encoding import Encoding, Window, zero_features
from .extras import missing_libraries, require_extra
from .feature_cache import FeatureCache
from .pieces import Pieces

DEFAULT_LAYERS = ((2, 3, 4), (6, 7, 8))

Layers = tuple[tuple[int, ...], ...]
_open_encoders: "WeakValueDictionary[tuple, Encoder]" = WeakValueDictionary()


def get_encoder(name: str, layers: Sequence[Sequence[int]], int8: bool) -> "Encoder":
    """Return one object for equal arguments, so a segmenter and a parser share it."""
    if not (layers and all(layers) and min(map(min, layers)) >= 0):
        raise ValueError(
            f"layers must be lists of layer numbers, as in [[2, 3], [8]], not {layers}."
        )
    key = (name, tuple(map(tuple, layers)), int8)
    return _open_encoders.get(key) or _open_encoders.setdefault(key, Encoder(*key))


def open_checkpoint(name: str, depth: int, int8: bool) -> Checkpoint:
    """Open an encoder's first layers: on our own kernels if possible, else in torch."""
    require_extra("encoder", "This pipeline runs a transformer, which")
    from .bert import BertCheckpoint, is_plain_bert
    from .folder import EncoderFolder

    folder = EncoderFolder(name)
    has_gpu = get_current_ops().device_type != "cpu"
    if is_plain_bert(folder) and (not has_gpu or missing_libraries("transformer")):
        return BertCheckpoint(folder, depth, int8)
    kind = "a plain BERT or RoBERTa in model.safetensors"
    require_extra("transformer", f"The encoder {name!r} is not {kind}, so it")
    from .torch_checkpoint import TorchCheckpoint

    return TorchCheckpoint(folder, depth, int8)


class Encoder:
    """Gives each piece of a text the means of each group of `layers`, side by side.

    Several threads may use it at once.
    """

    def __init__(self, name: str, layers: Layers, int8: bool) -> None:
        self.name, self.layers, self.int8 = name, layers, int8
        self.checkpoint = open_checkpoint(name, max(1, *map(max, layers)), int8)
        self.width = self.checkpoint.width * len(layers)
        self._this_thread = threading.local()
        self._upper: dict[int, UpperLayers] = {}

    def __reduce__(self) -> tuple[Any, tuple]:
        return get_encoder, (self.name, self.layers, self.int8)

    @cached_property
    def tokenizer_checksum(self) -> int:
        from .tokenizer import tokenizer_checksum

        return tokenizer_checksum(self.checkpoint.tokenizer)

    def open_cache(self, folder: Path) -> FeatureCache:
        source = (self.checkpoint.checksum, self.layers, self.checkpoint.is_int8)
        return FeatureCache(folder, repr(source))

    def encode(self, texts: list[str], cache: FeatureCache | None = None) -> Encoding:
        """Return an encoding of these texts, which may hold others too.

        Each thread keeps its last result, since the parser asks for the texts that the
        segmenter has just encoded.
        """
        last = getattr(self._this_thread, "last", None)
        if last and all(text in last.pieces for text in texts):
            return last
        texts, tokenizer = list(dict.fromkeys(texts)), self.checkpoint.tokenizer
        known = {
            text: (last.pieces[text][0], last.features_of(text))
            for text in texts
            if last and text in last.pieces
        }
        self._this_thread.last = last = None  # to free it before more memory is taken
        pieces = [known[x][0] if x in known else Pieces.of(x, tokenizer) for x in texts]
        *offsets, n_rows = np.cumsum([0, *(len(p.ids) for p in pieces)]).tolist()
        placed = dict(zip(texts, zip(pieces, offsets, strict=True), strict=True))
        encoding = Encoding(placed, zero_features(n_rows + 1, self.width))
        for text, (_, features) in known.items():
            encoding.features_of(text)[:] = features
        self._fill(encoding.only([text for text in texts if text not in known]), cache)
        self._this_thread.last = encoding
        return encoding

    def forget(self) -> None:
        """Drop the encoding that this thread has kept."""
        self._this_thread.last = None

    def upper_layers(self, n_layers: int) -> UpperLayers:
        """Return that many of the layers above the frozen ones, for adapters."""
        if n_layers not in self._upper:
            self._upper[n_layers] = self.checkpoint.upper_layers(n_layers)
        return self._upper[n_layers]

    def _fill(self, encoding: Encoding, cache: FeatureCache | None) -> None:
        """Write the features of the encoding's texts, running like windows once."""
        alike: dict[bytes, list[Window]] = defaultdict(list)
        for window in encoding.windows(self.checkpoint.window):
            alike[window.ids.tobytes()].append(window)
        for key, rows in self._features(list(alike), cache):
            for window in alike[key]:
                encoding.features[window.kept] = rows[window.inner]

    def _features(
        self, keys: list[bytes], cache: FeatureCache | None
    ) -> Iterator[tuple[bytes, Floats]]:
        """Yield each window's features, in any order. A key is its pieces' ids."""
        missing: list[Ints] = []
        for key in keys:
            if cache and (rows := cache.get(key)) is not None:
                yield key, rows.reshape(-1, self.width)
            else:
                missing.append(np.frombuffer(key, dtype=np.int32))
        for batch in self.checkpoint.batches(missing, len):
            output = self.checkpoint.run(batch, self.layers)
            found = dict(zip([ids.tobytes() for ids in batch], output, strict=True))
            if cache:
                cache.update(found)
            yield from found.items()
