"""An encoder as a model's attribute. Only its weights' checksum is saved."""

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
    def checksum(self) -> int:
        if self.n_adapted:
            return self.encoder.upper_layers(self.n_adapted).checksum
        return self.encoder.checkpoint.checksum

    def require_checksum(self, checksum: int) -> None:
        if checksum != self.checksum:
            raise ValueError(
                f"The weights of the encoder {self.encoder.name!r} are not those that "
                "this pipeline was trained on. Give it that encoder, or train it again."
            )


@serialize_attr.register(EncoderHandle)
def _serialize(_: Any, handle: EncoderHandle, name: str, model: Model) -> bytes:
    return str(handle.checksum).encode()


@deserialize_attr.register(EncoderHandle)
def _deserialize(handle: EncoderHandle, data: bytes, name: str, model: Model) -> Any:
    handle.require_checksum(int(data))
    return handle
