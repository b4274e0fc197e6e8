"""Training one more layer on the output of a network that is already trained."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from spacy.language import Language
from thinc.api import Model, fix_random_seed

from ..pipeline.loading import load
from ..pipeline.parser import parser_of
from ..pipeline.storage import round_weights
from .optimizer import fused_adam

LEARN_RATE, WEIGHT_DECAY, WARMUP_STEPS = 0.003, 0.05, 50

Batch = TypeVar("Batch")


def fit_layer(
    layer: Model,
    add_gradient: Callable[[Batch], None],
    batches: Iterable[Batch],
    n_steps: int,
) -> None:
    """Take a step for each batch, at a rate that falls to zero, and round the weights.

    A layer that has been taught before goes on at a lower rate.
    """
    fix_random_seed(0)
    optimizer = fused_adam(LEARN_RATE, L2=WEIGHT_DECAY)
    rate = LEARN_RATE / (4 if layer.attrs["is_taught"] else 1)
    for step, batch in enumerate(batches):
        optimizer.learn_rate = rate * min((step + 1) / WARMUP_STEPS, 1 - step / n_steps)
        add_gradient(batch)
        layer.finish_update(optimizer)
    round_weights(layer)


@contextmanager
def edit_saved(folder: Path) -> Iterator[Language]:
    """Yield the pipeline in a folder, and then save its parser there again."""
    nlp = load(folder)
    yield nlp
    parser = parser_of(nlp)
    parser.to_disk(folder / parser.name, exclude=["vocab"])
