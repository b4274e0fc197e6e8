"""Runs an encoder with torch: one that is not BERT or RoBERTa, or any on a GPU."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
from thinc.api import get_torch_default_device
from tokenizers import Tokenizer
from transformers import AutoConfig, AutoModel, AutoTokenizer
from transformers.utils import logging

from ...arrays import Floats, Ints
from .checkpoint import WINDOW, Checkpoint, T, UpperLayers, checksum_of
from .encoding import padded_batches, padded_length
from .folder import EncoderFolder
from .torch_int8 import quantise_linears

OPTIONS: dict[str, Any] = {"local_files_only": True, "trust_remote_code": False}
FIRST_PROCESS = os.getpid()


class TorchCheckpoint(Checkpoint):
    """A `Checkpoint` for any stack of layers that transformers can run."""

    def __init__(self, folder: EncoderFolder, depth: int, int8: bool) -> None:
        self.model = open_model(folder, depth)
        self.device, config = get_torch_default_device(), self.model.config
        # Relative positions have no limit, which XLNet writes as -1.
        limit = getattr(config, "max_position_embeddings", None) or -1
        n_positions = limit if limit > 0 else 2 * WINDOW
        int8 = int8 and self.device.type == "cpu"
        super().__init__(folder, depth, n_positions, int8)
        self.padding = getattr(config, "pad_token_id", None) or 0
        self.width = config.hidden_size
        self.checksum = checksum_of(p.numpy() for p in self.model.parameters())
        self.model.to(self.device)
        with _explained(folder, "it does not run as an encoder"):
            shapes = [tuple(states.shape) for states in self.states([self.sample])]
        size = padded_length([self.sample]) + 2
        if shapes != [(1, size, self.width)] * (depth + 1):
            raise folder.fault("its layers do not each give one vector for each piece")
        if self.is_int8:
            length = len(self.sample)
            quantise_linears(self.model, lambda: self.states([self.sample], length))

    def batches(
        self, windows: list[T], length: Callable[[T], int]
    ) -> Iterator[list[T]]:
        return padded_batches(windows, length)

    def run(
        self, windows: Sequence[Ints], layers: Sequence[Sequence[int]]
    ) -> list[Floats]:
        states = self.states(windows)
        means: list[Any] = [sum(states[i] for i in g) / len(g) for g in layers]
        return unpadded(torch.cat(means, dim=-1).half(), windows)

    def states(
        self, windows: Sequence[Ints], length: int = 0
    ) -> Sequence[torch.Tensor]:
        """Return the output of the embeddings and of each layer.

        Each is (windows, length + 2, width), where the length is padded if not given.
        """
        avoid_inherited_threads()
        shape = len(windows), (length or padded_length(windows)) + 2
        ids, mask = np.full(shape, self.padding, np.int64), np.zeros(shape, np.int64)
        for i, window in enumerate(windows):
            ids[i, : len(window) + 2] = [self.opening, *window.tolist(), self.closing]
            mask[i, : len(window) + 2] = 1
        with torch.no_grad():
            return self.model(
                input_ids=torch.from_numpy(ids).to(self.device),
                attention_mask=torch.from_numpy(mask).to(self.device),
                output_hidden_states=True,
            ).hidden_states

    def sample_states(self) -> Floats:
        return self.states([self.sample], len(self.sample))[-1][0].cpu().numpy()

    def upper_layers(self, n_layers: int) -> UpperLayers:
        from .torch_adapters import TorchUpperLayers

        return TorchUpperLayers(self, n_layers)


def unpadded(states: torch.Tensor, windows: Sequence[Any]) -> list[Floats]:
    """Return each window's own rows of `states`, which is (windows, length, width)."""
    pairs = zip(states.detach().cpu().numpy(), windows, strict=True)
    return [rows[1 : len(window) + 1] for rows, window in pairs]


def avoid_inherited_threads() -> None:
    """Keep torch to one thread in a forked process.

    It would wait for ever for its parent's threads, which a fork does not copy.
    """
    if os.getpid() != FIRST_PROCESS:
        torch.set_num_threads(1)


def open_config(folder: EncoderFolder) -> Any:
    """Return the encoder's settings, under the names that transformers gives them."""
    with _explained(folder, "its config.json cannot be read"):
        config = AutoConfig.from_pretrained(folder.path, **OPTIONS)
    if getattr(config, "is_encoder_decoder", False):
        raise folder.fault(f"{config.model_type} has a decoder. Use one such as BERT")
    if not isinstance(getattr(config, "num_hidden_layers", None), int):
        raise folder.fault(f"{config.model_type} is not one stack of layers")
    return config


def open_model(folder: EncoderFolder, depth: int) -> Any:
    """Return the embeddings and the first `depth` layers, in floats on the CPU."""
    avoid_inherited_threads()
    config = open_config(folder)
    folder.require_depth(config.num_hidden_layers, depth)
    if isinstance(getattr(config, "attention_window", None), list):  # Longformer's
        config.attention_window = config.attention_window[:depth]
    with _explained(folder, "its weights cannot be read"):
        config.num_hidden_layers = depth
        model, report = AutoModel.from_pretrained(
            folder.path, config=config, output_loading_info=True, **OPTIONS
        )
    if hasattr(model, "pooler"):  # It is unused, and missing from some checkpoints.
        model.pooler = None
    if missing := set(report["missing_keys"]) & dict(model.named_parameters()).keys():
        raise folder.fault(f"its weights lack {min(missing)}")
    return model.float().eval().requires_grad_(False)


def open_backend_tokenizer(folder: EncoderFolder) -> Tokenizer:
    """Return the tokenizer that transformers builds from the folder."""
    with _explained(folder, "its tokenizer cannot be read"):
        tokenizer = AutoTokenizer.from_pretrained(folder.path, **OPTIONS)
    if not hasattr(tokenizer, "backend_tokenizer"):
        raise folder.fault(
            f"{type(tokenizer).__name__} is written in Python, and cannot say where in "
            "a text its pieces lie"
        )
    if len(tokenizer) <= len(tokenizer.all_special_ids):
        raise folder.fault("its tokenizer's files are missing")
    return tokenizer.backend_tokenizer


@contextmanager
def _explained(folder: EncoderFolder, fault: str) -> Iterator[None]:
    """Turn a failure of transformers into one message, and silence its logging.

    It would list every weight of the layers that are left out.
    """
    verbosity, had_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield
    except Exception as error:  # Each architecture and file format has its own.
        raise folder.fault(f"{fault}: {error}") from None
    finally:
        logging.set_verbosity(verbosity)
        if had_bars:
            logging.enable_progress_bar()
