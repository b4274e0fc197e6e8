"""The network's forward and backward pass over one training batch.

`output.py` has the forward pass for parsing, and a test holds the two equal.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model

from ...arrays import (
    Floats,
    Ints,
    head_indices,
    heads_within,
    lengths_of,
    start_flags,
)
from ...decoders.arcs import ArcScores
from ...decoders.clause_scores import within_clauses
from ...decoders.graph import DECODERS
from ...kernels.biaffine import head_loss
from ..interface import UNKNOWN, Candidates, Gold
from ..layers.dropout import dropout
from ..layers.linker import Skeleton
from .actions import action_loss
from .inputs import N_SLOTS, arc_pairs, gap_pairs, has_analyses, has_linker, mark_pairs
from .losses import logistic_loss, softmax_loss

# How often the first layer reads on into the next sentence, to learn where it starts.
READ_ON = 0.5
ACTION_WEIGHT = 0.5


class Layer:
    """An encoder layer's output, and the gradients of all that read it."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self.readers: list[Callable[[], Floats]] = []

    def gradient(self) -> Floats:
        total = np.zeros_like(self.values)
        for reader in self.readers:
            total += reader()
        return total


class TrainingPass:
    """One batch's forward pass, which sets `loss`. Only `backprop` adds gradients.

    `vectors` has the shape (tokens, width), and `layout` is as for `gap_pairs`.
    """

    def __init__(self, model: Model, gold: Gold, vectors: Floats, layout: Ints) -> None:
        self.model, self.gold, self.loss = model, gold, 0.0
        self.n_tokens = len(vectors)
        is_cut = start_flags(gold.lengths)
        is_cut[is_cut] = gold.opens_doc | (
            np.random.random(len(gold.lengths)) > READ_ON
        )

        self.words = Layer(vectors[gold.words])
        lower = self._encode(0, self._drop(self.words), lengths_of(is_cut))
        tag_scores = self._classify("tagger", lower, lower.values, gold.tags)
        inner = np.flatnonzero(~is_cut)
        gaps = gap_pairs(lower.values, inner, layout)
        self._classify("starts", lower, gaps, gold.starts[inner], logistic_loss)

        top = lower
        for i in range(1, model.attrs["depth"]):
            top = self._encode(i, top, gold.lengths)
        arcs = self._arcs(top)
        pairs = arc_pairs(top.values, gold.heads, gold.lengths)
        self._classify(
            "labeller", top, pairs, np.where(gold.heads > 0, gold.labels, -1)
        )
        if has_analyses(model):
            self._classify("morphologizer", top, top.values, gold.analyses)
        clauses = None
        if gold.candidates is not None and model.attrs["has_clauses"]:
            clauses = self._split(top, gold.candidates)
            if has_linker(model):
                self._links(arcs, clauses, tag_scores.argmax(axis=1))
        if model.attrs["transitions"]:
            # One system a batch learns as well as all of them, in less time.
            self._actions(top, np.random.choice(model.attrs["transitions"]), clauses)

    def backprop(self) -> Floats:
        """Increment the network's gradients, and return that of the token vectors."""
        return _scattered(self.words.gradient(), self.gold.words, self.n_tokens)

    def _run(self, part: str, inputs: Any) -> tuple[Floats, Callable]:
        return self.model.get_ref(part)(inputs, True)

    def _drop(self, source: Layer) -> Layer:
        rate = self.model.attrs["dropout_rate"]
        values, undrop = dropout(source.values, self.gold.lengths, rate)
        dropped = Layer(values)
        source.readers.append(lambda: undrop(dropped.gradient()))
        return dropped

    def _encode(self, depth: int, source: Layer, lengths: Ints) -> Layer:
        values, backprop = self._run(f"encoder{depth}", (source.values, lengths))
        encoded = Layer(values)
        source.readers.append(lambda: backprop(encoded.gradient()))
        return self._drop(encoded)

    def _classify(
        self,
        part: str,
        source: Layer,
        inputs: Any,
        targets: Any,
        objective: Callable = softmax_loss,
    ) -> Floats:
        """Run a classifier, add its loss, and return its scores."""
        scores, backprop = self._run(part, inputs)
        loss, d_scores = objective(scores, targets)
        self.loss += loss
        source.readers.append(lambda: backprop(d_scores))
        return scores

    def _head_gradient(self, scores: Floats, lengths: Ints, heads: Ints) -> Floats:
        loss, d_scores = head_loss(scores, lengths, heads)
        self.loss += loss
        return d_scores

    def _arcs(self, top: Layer) -> ArcScores:
        """Score all arcs, add the loss of the gold heads, and return the scores."""
        hidden, backprop_hidden = self._run("arc_hidden", top.values)
        positions = np.arange(len(hidden), dtype=np.int32)
        scores, backprop = self._run("biaffine", (hidden, positions, self.gold.lengths))
        d_scores = self._head_gradient(scores, self.gold.lengths, self.gold.heads)
        top.readers.append(lambda: backprop_hidden(backprop(d_scores)))
        return ArcScores(scores, self.gold.lengths)

    def _split(self, top: Layer, candidates: Candidates) -> Ints:
        """Add the splitter's loss, and return the lengths of the clauses it finds.

        Later layers learn on these, and so learn to cope with its mistakes.
        """
        pairs = mark_pairs(top.values, candidates)
        odds = self._classify("splitter", top, pairs, self.gold.divides, logistic_loss)[
            :, 0
        ]
        is_start = start_flags(self.gold.lengths)
        is_start[candidates.marks[(odds > 0) & ~candidates.enclosed] + 1] = True
        return lengths_of(is_start)

    def _links(self, arcs: ArcScores, clauses: Ints, tags: Ints) -> None:
        """Add the linker's loss, on the clause trees that the arc scores give."""
        gold, words = self.gold, self._drop(self.words)
        inner = DECODERS["eisner"].parse(within_clauses(arcs, clauses), forest=True)
        skeleton = Skeleton.of(inner, clauses, gold.lengths, tags)
        members = skeleton.words
        place = np.full(len(inner), UNKNOWN)
        place[members] = np.arange(len(members))
        head_ids = place[head_indices(gold.heads, gold.lengths)[members]]
        heads = heads_within(head_ids, skeleton.lengths)
        heads[(heads == 0) & (gold.heads[members] != 0)] = UNKNOWN
        scores, backprop = self._run("linker", (words.values[members], skeleton))
        d_scores = self._head_gradient(scores, skeleton.lengths, heads)
        words.readers.append(
            lambda: _scattered(backprop(d_scores), members, len(inner))
        )

    def _actions(self, top: Layer, system: str, clauses: Ints | None) -> None:
        """Add a transition system's loss, on whole sentences and on any clauses."""
        gold = self.gold
        rows, backprop_slots = self._run(f"{system}_slots", top.values)
        slots = rows.reshape(len(rows), N_SLOTS, -1)
        tasks = [("sentence", gold.lengths, gold.heads)]
        if clauses is not None:
            heads = heads_within(head_indices(gold.heads, gold.lengths), clauses)
            heads[gold.heads == UNKNOWN] = UNKNOWN
            tasks.append(("clause", clauses, heads))
        weight, callbacks = ACTION_WEIGHT / len(tasks), []
        for unit, lengths, heads in tasks:
            classifier = self.model.get_ref(f"{system}_{unit}")
            loss, backprop = action_loss(
                classifier, slots, lengths, heads, forest=unit == "clause"
            )
            self.loss += weight * loss
            callbacks.append(backprop)
        top.readers.append(
            lambda: backprop_slots(
                np.sum([f(weight) for f in callbacks], axis=0).reshape(rows.shape)
            )
        )


def _scattered(rows: Floats, indices: Ints, n_rows: int) -> Floats:
    """Return a table of `n_rows` zero rows, with `rows` at `indices`."""
    table = np.zeros((n_rows, rows.shape[1]), dtype=np.float32)
    table[indices] = rows
    return table
