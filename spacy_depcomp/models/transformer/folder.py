"""Reads the files of an encoder, and says what is wrong with those that are faulty."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from safetensors import SafetensorError, safe_open

from ...arrays import Floats
from ...caching import cached_property
from .hub import VOCABULARIES, WEIGHTS, find_folder

LFS_POINTER = b"version https://git-lfs"
# The pages of the file that are read stay in memory until it is closed.
NUMBERS_AT_ONCE = 2_500_000


class EncoderFolder:
    """The files of the encoder `name`, which is a path or a name on Hugging Face."""

    def __init__(self, name: str) -> None:
        self.name, self.path = name, find_folder(name)
        if not self.has("config.json"):
            raise self.fault("it has no config.json")
        self.config = self.read_json("config.json")
        self.tokenizer_config = self.read_json("tokenizer_config.json")
        self.weights_file = next(filter(self.has, WEIGHTS), "")
        if not self.weights_file:
            raise self.fault(f"it has neither {WEIGHTS[0]} nor {WEIGHTS[2]}")
        if not any(map(self.has, VOCABULARIES)):
            raise self.fault("its tokenizer's files are missing")
        for file in filter(self.has, [self.weights_file, *VOCABULARIES]):
            with open(self.path / file, "rb") as stream:
                if stream.read(len(LFS_POINTER)) == LFS_POINTER:
                    raise self.fault(f"{file} is a Git LFS pointer. Run: git lfs pull")
        if "AutoModel" in self.config.get("auto_map", ()):
            raise self.fault("it needs code of its own, which depcomp never runs")

    def has(self, file: str) -> bool:
        return (self.path / file).is_file()

    def fault(self, cause: object) -> OSError:
        """Return the error to raise for an encoder that cannot be used."""
        line = str(cause).strip().partition("\n")[0].rstrip(".")
        return OSError(f"The folder {self.path} holds no usable encoder: {line}.")

    def require_depth(self, n_layers: int, wanted: int) -> None:
        if wanted > n_layers:
            raise ValueError(
                f"The encoder {self.name!r} has {n_layers} layers, but the config asks "
                f"for layer {wanted}."
            )

    def read_json(self, file: str) -> dict[str, Any]:
        """Return a file's settings, which are empty if there is no such file."""
        if not self.has(file):
            return {}
        try:
            return {**json.loads((self.path / file).read_bytes())}
        except (ValueError, TypeError) as error:
            raise self.fault(f"{file} is damaged ({error})") from None

    @cached_property
    def tensors(self) -> dict[str, tuple[str, str]]:
        """Each tensor's key in model.safetensors and its type, by its plain name."""
        with self._open_weights() as file:
            keys = file.keys()
            return {_plain(x): (x, file.get_slice(x).get_dtype()) for x in keys}

    def read_tensor(self, name: str, *shape: int) -> Floats:
        """Return a tensor of model.safetensors, which must have this shape."""
        if name not in self.tensors:
            raise self.fault(f"its weights lack {name}")
        key, _ = self.tensors[name]
        with self._open_weights() as file:
            if (found := tuple(file.get_slice(key).get_shape())) != shape:
                raise self.fault(f"{name} is {found}, but config.json implies {shape}")
            if np.prod(shape) <= NUMBERS_AT_ONCE:
                return file.get_tensor(key).astype(np.float32, copy=False)
        tensor, step = np.empty(shape, np.float32), NUMBERS_AT_ONCE // shape[-1]
        for start in range(0, len(tensor), step):
            rows = slice(start, min(start + step, len(tensor)))
            with self._open_weights() as file:
                tensor[rows] = file.get_slice(key)[rows]
        return tensor

    @contextmanager
    def _open_weights(self) -> Iterator[Any]:
        try:
            with safe_open(self.path / WEIGHTS[0], framework="numpy") as file:
                yield file
        except SafetensorError as error:
            raise self.fault(
                f"{WEIGHTS[0]} is cut off or damaged, so fetch it again ({error})"
            ) from None


def _plain(key: str) -> str:
    """Return a tensor's name without its model's prefix, and in today's spelling."""
    key = re.sub(r"^(bert|roberta)\.", "", key)
    return key.replace("Norm.gamma", "Norm.weight").replace("Norm.beta", "Norm.bias")
