"""A pretrained encoder's tokenizer and lower layers, whichever code runs them."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Protocol, TypeVar

import numpy as np

from ... import kernels
from ...arrays import Floats, Ints

if TYPE_CHECKING:
    from .folder import EncoderFolder

WINDOW = 256
# int8 takes the channels' ranges from this, and adapters the special pieces' states.
# Trained pipelines depend on its wording.
SAMPLE = (
    "The committee met on 14 May 2019, and Ms. Alvarez asked: \"Why didn't anyone "
    "tell us?\" I can't find the file (report_v2.pdf), so please send it again! "
    "这条河全长约三百公里，流经两个省，是当地最重要的水源。你明天有空吗？我們先吃飯吧。"
    "Der Zug kam spät an. Les enfants jouent dehors. Мы читали книгу."
)

T = TypeVar("T")
# Maps a batch of windows' states to new ones. Each has the shape (pieces, width).
Transform = Callable[[Sequence[Floats]], list[Floats]]
# Maps the gradients of a batch's new states to those of the adapters' factors.
Backprop = Callable[[Sequence[Floats]], list[Floats]]


class UpperLayers(Protocol):
    """The layers above a checkpoint's, with a low-rank term added to each matrix.

    The factors are two for each matrix, of shapes (inputs, rank) and (rank, outputs).
    The result for a window is the mean of the layers' outputs.
    """

    shapes: list[tuple[int, int]]  # of each matrix, in the order of the factors
    checksum: int
    is_faithful: bool  # whether, with factors of zero, they give what the encoder does

    def with_factors(self, factors: Sequence[Floats]) -> Transform:
        """Return a function that runs the layers with these factors, to predict."""

    def begin_update(
        self, windows: Sequence[Floats], factors: Sequence[Floats]
    ) -> tuple[list[Floats], Backprop]:
        """Run the layers with dropout, on windows that `padded_batches` has grouped."""


class Checkpoint(ABC):
    """The tokenizer and the first `depth` layers of an encoder such as BERT."""

    width: int
    checksum: int  # of the weights

    def __init__(
        self, folder: "EncoderFolder", depth: int, n_positions: int, int8: bool
    ) -> None:
        from .tokenizer import open_tokenizer

        self.folder, self.depth = folder, depth
        self.tokenizer = tokenizer = open_tokenizer(folder)
        if len(framed := tokenizer.encode("a").ids) < 2:
            raise folder.fault("its tokenizer adds no special pieces, as BERT's does")
        self.opening, self.closing = framed[0], framed[-1]
        # RoBERTa keeps two positions for itself, and a window may be padded a little.
        self.window = min(WINDOW, n_positions - 8)
        if self.window < 1:
            raise folder.fault(f"it reads only {n_positions} pieces at once")
        self.is_int8 = int8 and kernels.level() != kernels.PORTABLE
        ids = tokenizer.encode(SAMPLE, add_special_tokens=False).ids
        self.sample = np.array(ids[: self.window])

    @abstractmethod
    def batches(
        self, windows: list[T], length: Callable[[T], int]
    ) -> Iterator[list[T]]:
        """Yield the windows in batches to be run together, in any order."""

    @abstractmethod
    def run(
        self, windows: Sequence[Ints], layers: Sequence[Sequence[int]]
    ) -> list[Floats]:
        """Return each window's means of each group of layers, side by side.

        They have the shape (pieces, groups * width), and half precision.
        """

    @abstractmethod
    def sample_states(self) -> Floats:
        """Return the top layer's output for the sample, shaped (pieces + 2, width)."""

    @abstractmethod
    def upper_layers(self, n_layers: int) -> UpperLayers:
        """Open that many of the layers above these, for adapters to run in."""


def checksum_of(tensors: Iterable[Floats]) -> int:
    """Return a checksum of the values alone, since their names and order may change."""
    return sum(zlib.crc32(np.ascontiguousarray(tensor).data) for tensor in tensors)


def unadaptable(name: str) -> ValueError:
    """Return the error for an encoder whose `UpperLayers` fail or are not faithful."""
    return ValueError(
        f"The encoder {name!r} cannot take adapters, because its upper layers do not "
        "run apart from the others as BERT's do. Set adapted_layers to 0."
    )
