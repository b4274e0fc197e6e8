"""An encoder as a model's attribute. Only its checksums are saved."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from thinc.api import Model, deserialize_attr, serialize_attr

from .encoder import Encoder
from .feature_cache import FeatureCache


@dataclass
class EncoderHandle:
    encoder: Encoder
    cache_folder: Path | None = None
    n_adapted: int = 0  # If any, the checksum is of this many layers above the frozen.
    # Open only in the process that initialized the model, which is training it.
    cache: FeatureCache | None = None

    def __reduce__(self) -> tuple[Any, tuple]:
        return EncoderHandle, (self.encoder, self.cache_folder, self.n_adapted)

    @property
    def checksums(self) -> list[int]:
        """The checksum of the weights, and that of the tokenizer."""
        encoder, n = self.encoder, self.n_adapted
        layers = encoder.upper_layers(n) if n else encoder.checkpoint
        return [layers.checksum, encoder.tokenizer_checksum]

    def require_checksums(self, saved: list[int]) -> None:
        """Raise unless these are the encoder's. Older pipelines have only the first."""
        weights, tokenizer = self.checksums
        if saved[0] != weights:
            fault = "The weights of the encoder {!r} are not those"
        elif saved[1:] not in ([], [tokenizer]):
            fault = "The tokenizer of the encoder {!r} is not the one"
        else:
            return
        raise ValueError(
            f"{fault.format(self.encoder.name)} that this pipeline was trained on. "
            "Give it that encoder, with all its files, or train it again."
        )


@serialize_attr.register(EncoderHandle)
def _serialize(_: Any, handle: EncoderHandle, name: str, model: Model) -> bytes:
    return " ".join(map(str, handle.checksums)).encode()


@deserialize_attr.register(EncoderHandle)
def _deserialize(handle: EncoderHandle, data: bytes, name: str, model: Model) -> Any:
    handle.require_checksums(list(map(int, data.split())))
    return handle
