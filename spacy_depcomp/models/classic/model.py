"""The base class of the classic models, which gives them the component's interface."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
from spacy.attrs import LOWER, POS, SPACY
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc, Token
from thinc.api import Model, Optimizer

from ...arrays import Floats, Ints
from ..interface import TAGS, UNKNOWN, Gold, ModelOutput, Scores
from .batch import N_TAGS, Batch, find

_TAG_IDS = np.array([POS_IDS[tag] for tag in TAGS], dtype=np.uint64)  # in order
_STOPS = np.array([get_string_id(stop) for stop in ".!?"], dtype=np.uint64)

Update = Callable[[], None]


class ClassicModel(Model[list[Doc], ModelOutput]):
    """A classic method. A subclass gives `accepts`, `prepare`, `scores` and `loss`.

    How it learns is part of the method, so its gradient is a function that changes
    the weights. `finish_update` calls that, and leaves the optimizer to the tagger.
    """

    def __init__(
        self, name: str, layers: list[Model], split_tags: int = 0, **attrs: Any
    ) -> None:
        """Make a model in which the `split_tags` commonest words get their own tags."""
        if split_tags < 0:
            raise ValueError(f"split_tags cannot be negative, as {split_tags} is.")
        super().__init__(
            name,
            _forward,
            init=_init,
            layers=layers,
            dims={"nO": None},
            attrs={"accepts": self.accepts, "split": np.zeros(0, np.uint64), **attrs},
        )
        self.split_tags = split_tags
        self.updates: list[Update] = []

    def accepts(self, decoder: Any) -> bool:
        """Return whether the model can serve this decoder."""
        raise NotImplementedError

    def prepare(self, batch: Batch, gold: Gold, docs: list[Doc]) -> None:
        """Set the first weights, given the whole training set."""
        raise NotImplementedError

    def scores(self, batch: Batch) -> Scores:
        """Return the scores that a decoder needs for these sentences."""
        raise NotImplementedError

    def loss(self, batch: Batch, gold: Gold, decoder: Any) -> tuple[float, Update]:
        """Return the batch's loss, and a function that updates the weights for it."""
        raise NotImplementedError

    @property
    def n_labels(self) -> int:
        return self.get_dim("nO")

    def finish_update(self, optimizer: Optimizer) -> None:
        while self.updates:
            self.updates.pop(0)()


def no_update() -> None:
    pass


def choice(name: str, value: Any, options: Any) -> None:
    """Raise a ValueError that lists the options, unless `value` is one of them."""
    if value not in options:
        listed = ", ".join(map(str, options))
        raise ValueError(f"Unknown {name} {value!r}. Choose from: {listed}.")


def _forward(
    model: ClassicModel, docs: list[Doc], is_train: bool
) -> tuple[ModelOutput, Callable]:
    def backprop(update: Update) -> list[Doc]:
        model.updates.append(update)
        return []

    return _ClassicOutput(model, docs), backprop


def _init(model: ClassicModel, X: list[Doc], Y: Gold) -> None:
    output = _ClassicOutput(model, X)
    batch = output.gold_batch(Y)
    if (batch.upos == len(TAGS)).all():
        raise ValueError(
            f"The {model.name} reads part-of-speech tags, and the training data has "
            "none. Fill in the UPOS column (token.pos) with universal tags."
        )
    model.set_dim("nO", Y.n_labels, force=True)
    model.updates.clear()
    keys, counts = np.unique(_tagged(batch.words, batch.upos), return_counts=True)
    commonest = np.argsort(-counts, kind="stable")[: model.split_tags]
    model.attrs["split"] = np.sort(keys[commonest])
    model.prepare(output.gold_batch(Y), Y, X)


def _tagged(words: Ints, upos: Ints) -> Ints:
    """Return a key for each pair of a word and its tag."""
    return words + upos.astype(np.uint64)


class _ClassicOutput(ModelOutput):
    def __init__(self, model: ClassicModel, docs: list[Doc]) -> None:
        self.model, self.docs = model, docs
        self.bounds = [0, *accumulate(map(len, docs))]
        tables = [doc.to_array([LOWER, POS, SPACY]) for doc in docs]
        empty = np.zeros((0, 3), dtype=np.uint64)
        self.lowers, self.pos, self.spaces = np.concatenate([empty, *tables]).T
        _, firsts, which = np.unique(
            self.lowers, return_index=True, return_inverse=True
        )
        forms = [self._token(i).lower_ for i in firsts.tolist()]
        self.ends = np.array([(ord(f[0]), ord(f[-1])) for f in forms])[which]

    def starts(self, words: Ints, lengths: Ints, breaks: Ints) -> Floats:
        """Return 1 for a word after a stop and a space, and -1 for any other.

        The classic methods take sentences as given, so this rule stands in for a model.
        """
        places = np.arange(1, len(words) + 1)
        is_spaced = (self.spaces[words] == 1) | (np.diff(words, append=0) > 1)
        last_stop = np.maximum.accumulate(places * np.isin(self.lowers[words], _STOPS))
        last_space = np.maximum.accumulate(places * is_spaced)
        is_end = is_spaced & (last_stop > np.append(0, last_space[:-1]))
        return np.where(np.append(False, is_end[:-1]), 1.0, -1.0)

    def scores(self, words: Ints, lengths: Ints) -> Scores:
        if len(untagged := words[self.pos[words] == 0]):
            token = self._token(untagged[0])
            raise ValueError(
                f"The {self.model.name} reads part-of-speech tags, and {token.text!r} "
                "has none. Put a component that sets token.pos before it, such as a "
                "morphologizer, or give the Doc its tags."
            )
        upos = find(_TAG_IDS, self.pos[words])
        return self.model.scores(self._batch(words, upos, lengths))

    def loss(self, gold: Gold, decoder: Any) -> tuple[float, Update]:
        if (gold.heads == UNKNOWN).all():
            return 0.0, no_update
        return self.model.loss(self.gold_batch(gold), gold, decoder)

    def gold_batch(self, gold: Gold) -> Batch:
        """Return the gold sentences, with gold tags only where the Docs have none.

        So a model can learn on the tags that a tagger sets during training.
        """
        pos = self.pos[gold.words]
        is_gold = (pos == 0) & (gold.tags != UNKNOWN)
        upos = np.where(is_gold, gold.tags, find(_TAG_IDS, pos))
        return self._batch(gold.words, upos, gold.lengths)

    def _token(self, i: int) -> Token:
        owner = bisect_right(self.bounds, i) - 1
        return self.docs[owner][i - self.bounds[owner]]

    def _batch(self, words: Ints, upos: Ints, lengths: Ints) -> Batch:
        lowers, split = self.lowers[words], self.model.attrs["split"]
        ranks = find(split, _tagged(lowers, upos))
        tags = np.where(ranks < len(split), N_TAGS + ranks, upos)
        return Batch(lowers, tags, upos, self.ends[words], lengths)
