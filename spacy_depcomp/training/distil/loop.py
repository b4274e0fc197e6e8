"""The student's training loop, which can stop at any time and go on later."""

import io
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.training import Example
from thinc.api import Model, Optimizer, fix_random_seed

from ...io.writing import replacing
from ..optimizer import fused_adam
from .data import Mixture
from .student import parser_of

DROPOUT = 0.1
WEIGHT_DECAY = 0.05
WARMUP_STEPS = 100
SECONDS_BETWEEN_CHECKPOINTS = 60


@dataclass
class Checkpoint:
    """A file with the pipeline and the optimizer after some round.

    `run` identifies the student, data and epochs, so that no other run resumes it.
    """

    path: Path
    run: str

    def save(self, nlp: Language, optimizer: Optimizer, n_rounds: int) -> None:
        arrays: dict[str, Any] = {
            "header": json.dumps([self.run, n_rounds]),
            "pipeline": np.frombuffer(nlp.to_bytes(exclude=["vocab"]), dtype=np.uint8),
        }
        for name, store, key in _optimizer_state(parser_of(nlp).model, optimizer):
            if key in store:
                arrays[name] = store[key]
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        with replacing(self.path) as file:
            file.write(buffer.getbuffer())

    def is_usable(self) -> bool:
        """Return whether the file exists and was saved by the same run."""
        if not self.path.is_file():
            return False
        with np.load(self.path) as arrays:
            return json.loads(str(arrays["header"]))[0] == self.run

    def restore(self, nlp: Language, optimizer: Optimizer) -> int:
        """Load the pipeline and the optimizer, and return how many rounds were done."""
        with np.load(self.path) as arrays:
            nlp.from_bytes(arrays["pipeline"].tobytes(), exclude=["vocab", "config"])
            for name, store, key in _optimizer_state(parser_of(nlp).model, optimizer):
                if name in arrays:
                    store[key] = (
                        arrays[name] if arrays[name].ndim else int(arrays[name])
                    )
            return json.loads(str(arrays["header"]))[1]


def train_student(
    nlp: Language,
    data: Mixture,
    epochs: int,
    learn_rates: tuple[float, float],
    checkpoint: Checkpoint,
) -> Iterator[float]:
    """Train the student, and yield the share that is done after each batch.

    The learning rate falls from the first of `learn_rates` to the second. A usable
    checkpoint is resumed.
    """
    parser, total = parser_of(nlp), epochs * data.n_rounds
    first_rate, last_rate = learn_rates
    optimizer = fused_adam(first_rate, L2=WEIGHT_DECAY)
    first = checkpoint.restore(nlp, optimizer) if checkpoint.is_usable() else 0
    saved = -np.inf
    # thinc skips a weight until its first gradient, which a resumed run would show.
    for node in parser.model.walk():
        for name in filter(node.has_param, node.param_names):
            node.set_grad(name, 0 * node.get_param(name))
    for number in range(first, total):
        if monotonic() - saved > SECONDS_BETWEEN_CHECKPOINTS:
            checkpoint.save(nlp, optimizer, number)
            saved = monotonic()
        fix_random_seed(number)
        batches = data.batches(nlp, number)
        for i, batch in enumerate(batches):
            done = (number + i / len(batches)) / total
            warmup = min(WARMUP_STEPS, total * len(batches) / 10)
            steps = number * len(batches) + i + 1
            falling = first_rate + done * (last_rate - first_rate)
            optimizer.learn_rate = min(first_rate * steps / warmup, falling)
            add_gradients(nlp, batch)
            parser.finish_update(optimizer)
            yield done
    checkpoint.save(nlp, optimizer, total)


def add_gradients(
    nlp: Language, batch: list[Example], dropout: float = DROPOUT
) -> None:
    parser_of(nlp).update(batch, drop=dropout)


def _optimizer_state(model: Model, optimizer: Any) -> Iterator[tuple[str, dict, tuple]]:
    """Yield a stable name, the store and the key of each array of the optimizer.

    Its own keys hold layers' ids, which differ from one process to the next.
    """
    for i, node in enumerate(model.walk()):
        for param in node.param_names:
            for store in ("mom1", "mom2", "averages", "nr_update"):
                yield (
                    f"{i}.{param}.{store}",
                    getattr(optimizer, store),
                    (node.id, param),
                )
