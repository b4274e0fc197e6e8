"""From texts to a frozen transformer's features, in windows and batches."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from ...arrays import Floats, Ints
from .feature_cache import FeatureCache
from .pieces import Pieces

DEFAULT_LAYERS = ((2, 3, 4), (6, 7, 8))
BATCH_PIECES = 512
# A window is padded by its own length alone, so its batch cannot change its features.
PADDING_STEP = 4
# Larger features, of about 30,000 pieces, go to a temporary file.
MAX_BYTES_IN_MEMORY = 100_000_000

Layers = tuple[tuple[int, ...], ...]
_open_encoders: "WeakValueDictionary[tuple, Encoder]" = WeakValueDictionary()


@dataclass(frozen=True)
class Encoding:
    """The features of some texts' pieces, end to end."""

    pieces: dict[str, tuple[Pieces, int]]  # each text's, and the row of its first
    features: Floats  # (pieces + 1, width) in half precision; the last row is zeros

    def rows(self, text: str, spans: Ints) -> Ints:
        """For spans of one text, their first and last pieces' rows. Both are (n, 2)."""
        pieces, first = self.pieces[text]
        found = pieces.covering(*spans.T)
        return np.where(found < 0, -1, found + first)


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
        features = _zeros(n_rows + 1, self.width)
        placed = dict(zip(texts, zip(pieces, offsets, strict=True), strict=True))
        # For each distinct window, the rows that it gives and where they go.
        wanted: dict[bytes, list[tuple[slice, slice]]] = defaultdict(list)
        for text, offset in placed.values():
            for read, kept in text.windows(self.checkpoint.window):
                wanted[text.ids[read].tobytes()].append(
                    (_shifted(kept, -read.start), _shifted(kept, offset))
                )
        for key, rows in self._features(list(wanted), cache):
            for source, target in wanted[key]:
                features[target] = rows[source]
        self._last = encoding = Encoding(placed, features)
        return encoding

    def _features(
        self, keys: list[bytes], cache: FeatureCache | None
    ) -> Iterator[tuple[bytes, Floats]]:
        """Each window's features, in any order. A key is its pieces' ids."""
        by_length: dict[int, list[Ints]] = defaultdict(list)
        for key in keys:
            if cache and (rows := cache.get(key)) is not None:
                yield key, rows.reshape(-1, self.width)
            else:
                ids = np.frombuffer(key, dtype=np.int32)
                by_length[len(ids) + -len(ids) % PADDING_STEP].append(ids)
        for length, group in by_length.items():
            size = max(BATCH_PIECES // length, 1)
            for batch in (group[i : i + size] for i in range(0, len(group), size)):
                output = self.checkpoint.run(batch, length, self.layers)
                found = {
                    ids.tobytes(): rows[: len(ids)]
                    for ids, rows in zip(batch, output, strict=True)
                }
                if cache:
                    cache.update(found)
                yield from found.items()


def _zeros(n_rows: int, width: int) -> Floats:
    if 2 * n_rows * width <= MAX_BYTES_IN_MEMORY:
        return np.zeros((n_rows, width), dtype=np.float16)
    with tempfile.TemporaryFile() as file:
        return np.memmap(file, dtype=np.float16, mode="w+", shape=(n_rows, width))


def _shifted(rows: slice, by: int) -> slice:
    return slice(rows.start + by, rows.stop + by)
