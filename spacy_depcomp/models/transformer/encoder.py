"""From texts to a frozen transformer's features, in windows and batches."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from ...arrays import Floats, Ints
from .encoding import Encoding, Window, zero_features
from .feature_cache import FeatureCache
from .pieces import Pieces

if TYPE_CHECKING:
    from .upper_layers import UpperLayers

DEFAULT_LAYERS = ((2, 3, 4), (6, 7, 8))
BATCH_PIECES = 512
# A window is padded by its own length alone, so its batch cannot change its features.
PADDING_STEP = 4

T = TypeVar("T")
Layers = tuple[tuple[int, ...], ...]
_open_encoders: "WeakValueDictionary[tuple, Encoder]" = WeakValueDictionary()


def get_encoder(name: str, layers: Sequence[Sequence[int]], int8: bool) -> "Encoder":
    """One object for equal arguments, which a segmenter and a parser then share."""
    if not (layers and all(layers) and min(map(min, layers)) >= 0):
        raise ValueError(
            f"layers must be lists of layer numbers, as in [[2, 3], [8]], not {layers}."
        )
    key = (name, tuple(map(tuple, layers)), int8)
    return _open_encoders.get(key) or _open_encoders.setdefault(key, Encoder(*key))


class Encoder:
    """A piece's features are the means of each group of `layers`, side by side."""

    def __init__(self, name: str, layers: Layers, int8: bool) -> None:
        if not (find_spec("torch") and find_spec("transformers")):
            raise ModuleNotFoundError(
                "This pipeline runs a transformer, which needs torch and transformers. "
                'In the spacy_depcomp folder, run: pip install ".[transformer]"'
            )
        from .checkpoint import Checkpoint

        self.name, self.layers, self.int8 = name, layers, int8
        self.checkpoint = Checkpoint(name, max(1, *map(max, layers)), int8)
        self.width = self.checkpoint.width * len(layers)
        self._last: Encoding | None = None
        self._upper: dict[int, UpperLayers] = {}

    def __reduce__(self) -> tuple[Any, tuple]:
        return get_encoder, (self.name, self.layers, self.int8)

    def open_cache(self, folder: Path) -> FeatureCache:
        source = (self.checkpoint.checksum, self.layers, self.checkpoint.is_int8)
        return FeatureCache(folder, repr(source))

    def encode(self, texts: list[str], cache: FeatureCache | None = None) -> Encoding:
        """The last result is kept, since the parser asks for what the segmenter did."""
        if (last := self._last) and all(text in last.pieces for text in texts):
            return last
        self._last = last = None
        texts = list(dict.fromkeys(texts))
        pieces = [Pieces.of(text, self.checkpoint.tokenizer) for text in texts]
        *offsets, n_rows = np.cumsum([0, *(len(p.ids) for p in pieces)]).tolist()
        placed = dict(zip(texts, zip(pieces, offsets, strict=True), strict=True))
        encoding = Encoding(placed, zero_features(n_rows + 1, self.width))
        alike: dict[bytes, list[Window]] = defaultdict(list)
        for window in encoding.windows(self.checkpoint.window):
            alike[window.ids.tobytes()].append(window)
        for key, rows in self._features(list(alike), cache):
            for window in alike[key]:
                encoding.features[window.kept] = rows[window.inner]
        self._last = encoding
        return encoding

    def upper_layers(self, n_layers: int) -> "UpperLayers":
        """That many of the layers above the frozen ones, for adapters to run in."""
        from .upper_layers import UpperLayers

        if n_layers not in self._upper:
            self._upper[n_layers] = UpperLayers(self.name, self.checkpoint, n_layers)
        return self._upper[n_layers]

    def _features(
        self, keys: list[bytes], cache: FeatureCache | None
    ) -> Iterator[tuple[bytes, Floats]]:
        """Each window's features, in any order. A key is its pieces' ids."""
        missing: list[Ints] = []
        for key in keys:
            if cache and (rows := cache.get(key)) is not None:
                yield key, rows.reshape(-1, self.width)
            else:
                missing.append(np.frombuffer(key, dtype=np.int32))
        for length, batch in batches_by_length(missing, len):
            output = self.checkpoint.run(batch, length, self.layers)
            found = {
                ids.tobytes(): rows[: len(ids)]
                for ids, rows in zip(batch, output, strict=True)
            }
            if cache:
                cache.update(found)
            yield from found.items()


def batches_by_length(
    windows: list[T], length_of: Callable[[T], int]
) -> Iterator[tuple[int, list[T]]]:
    """Batches of windows, each with the length that they are all padded to."""
    groups: dict[int, list[T]] = defaultdict(list)
    for window in windows:
        length = length_of(window)
        groups[length + -length % PADDING_STEP].append(window)
    for length, group in groups.items():
        size = max(BATCH_PIECES // length, 1)
        yield from ((length, group[i : i + size]) for i in range(0, len(group), size))
