"""Opens a pretrained encoder with the transformers library, and runs it."""

import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import torch
from thinc.api import get_torch_default_device
from tokenizers import normalizers
from transformers import AutoConfig, AutoModel, AutoTokenizer
from transformers.utils import logging

from ... import kernels
from ...arrays import Floats, Ints
from .int8 import quantise_linears

WINDOW = 256
# int8 takes the channels' ranges from this, and adapters the special pieces' states.
# Trained pipelines depend on its wording.
SAMPLE = (
    "The committee met on 14 May 2019, and Ms. Alvarez asked: \"Why didn't anyone "
    "tell us?\" I can't find the file (report_v2.pdf), so please send it again! "
    "这条河全长约三百公里，流经两个省，是当地最重要的水源。你明天有空吗？我們先吃飯吧。"
    "Der Zug kam spät an. Les enfants jouent dehors. Мы читали книгу."
)


class TooFewLayers(ValueError):
    """Unlike the other errors in opening an encoder, no download would mend it."""


class Checkpoint:
    """The tokenizer and the first `depth` layers of an encoder such as BERT."""

    def __init__(self, name: str, depth: int, int8: bool) -> None:
        tokenizer, self.model = open_pretrained(name, depth)
        self.depth = depth
        self.opening, *_, self.closing = tokenizer("a")["input_ids"]
        self.tokenizer = tokenizer.backend_tokenizer
        self.tokenizer.no_truncation()
        self.tokenizer.no_padding()
        # A user's "[SEP]" or "</s>" is text like any other.
        self.tokenizer.encode_special_tokens = True
        if lacks_capitals(self.tokenizer):
            steps = [self.tokenizer.normalizer, normalizers.Lowercase()]
            self.tokenizer.normalizer = normalizers.Sequence(list(filter(None, steps)))
        self.padding = tokenizer.pad_token_id or 0
        config = self.model.config
        self.width: int = config.hidden_size
        # RoBERTa keeps two positions for itself, and a window is padded a little.
        self.window = min(WINDOW, getattr(config, "max_position_embeddings", 512) - 8)
        self.checksum = checksum_of(self.model)
        self.device = get_torch_default_device()
        self.model.to(self.device)
        self.is_int8 = (
            int8 and self.device.type == "cpu" and kernels.level() != kernels.PORTABLE
        )
        ids = self.tokenizer.encode(SAMPLE, add_special_tokens=False).ids
        self.sample = sample = np.array(ids[: self.window])
        if self.is_int8:
            quantise_linears(self.model, lambda: self.states([sample], len(sample)))

    def run(
        self, windows: Sequence[Ints], length: int, layers: Sequence[Sequence[int]]
    ) -> Floats:
        """The mean of each group of layers, for windows that are padded to `length`.

        Shape (windows, length, groups * width), in half precision.
        """
        states = self.states(windows, length)
        means: list[Any] = [sum(states[i] for i in g) / len(g) for g in layers]
        return torch.cat(means, dim=-1)[:, 1:-1].half().cpu().numpy()

    def states(self, windows: Sequence[Ints], length: int) -> Sequence[torch.Tensor]:
        """Of the embeddings and each layer. Each is (windows, length + 2, width)."""
        ids = np.full((len(windows), length + 2), self.padding, dtype=np.int64)
        mask = np.zeros_like(ids)
        for i, window in enumerate(windows):
            ids[i, : len(window) + 2] = [self.opening, *window.tolist(), self.closing]
            mask[i, : len(window) + 2] = 1
        with torch.no_grad():
            return self.model(
                input_ids=torch.from_numpy(ids).to(self.device),
                attention_mask=torch.from_numpy(mask).to(self.device),
                output_hidden_states=True,
            ).hidden_states


def lacks_capitals(tokenizer: Any) -> bool:
    """Say whether a tokenizer knows Latin letters only in lower case, yet keeps case.

    Chinese BERT's does, and would read every capitalised word as unknown.
    """
    upper, lower = (tokenizer.encode(x, add_special_tokens=False) for x in ("A", "a"))
    return upper.tokens == ["[UNK]"] != lower.tokens


def open_pretrained(name: str, depth: int) -> tuple[Any, Any]:
    """From the cache if it is there, so that the network is asked only once."""
    try:
        return _from_pretrained(name, depth, local_files_only=True)
    except TooFewLayers:
        raise
    except (OSError, ValueError, TypeError) as error:
        if Path(name).is_dir():
            raise OSError(
                f"The folder {name} holds no usable encoder: {error}"
            ) from None
    try:
        return _from_pretrained(name, depth, local_files_only=False)
    except TooFewLayers:
        raise
    except (OSError, ValueError) as error:
        raise OSError(
            f"The encoder {name!r} is not a folder, and could not be downloaded from "
            "Hugging Face. Check the name and the connection. To work offline, copy "
            "it into a folder and give that as the encoder. The cause: "
            f"{str(error).splitlines()[0]}"
        ) from None


def _from_pretrained(name: str, depth: int, local_files_only: bool) -> tuple[Any, Any]:
    options: dict[str, Any] = {"local_files_only": local_files_only}
    config = AutoConfig.from_pretrained(name, **options)
    if depth > config.num_hidden_layers:
        raise TooFewLayers(
            f"The encoder {name!r} has {config.num_hidden_layers} layers, but the "
            f"config asks for layer {depth}."
        )
    config.num_hidden_layers = depth
    with _quietly(progress=not local_files_only):
        model = AutoModel.from_pretrained(name, config=config, **options)
        tokenizer = AutoTokenizer.from_pretrained(name, **options)
    if len(tokenizer) <= len(tokenizer.all_special_ids):
        raise OSError("its tokenizer's files are missing")
    if hasattr(model, "pooler"):  # It is unused, and random in some checkpoints.
        model.pooler = None
    return tokenizer, model.float().eval().requires_grad_(False)


@contextmanager
def _quietly(progress: bool) -> Iterator[None]:
    """transformers would list every weight of the layers that are left out."""
    verbosity, had_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    if not progress:
        logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
        if had_bars:
            logging.enable_progress_bar()


def checksum_of(model: torch.nn.Module) -> int:
    """Of the weights' values alone, since their names and order may change."""
    return sum(zlib.crc32(p.contiguous().numpy().data) for p in model.parameters())
