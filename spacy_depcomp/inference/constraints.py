"""Completing a parse of which the caller has fixed some parts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral

import numpy as np
from spacy.tokens import Doc, Span

from ..arrays import Floats, Ints, lengths_of, starts_of
from ..decoders.arcs import ArcScores
from ..decoders.constraints import constrained_parse
from ..decoders.graph import GraphDecoder
from ..models.interface import ModelOutput, Scores
from .clauses.gaps import with_commas
from .decoding import Decoded, one_decision, sentence_arcs
from .labelling import label_scores
from .predict import decode, parse_words
from .result import Parse
from .sentences.starts import preset_starts
from .settings import Settings
from .words import Words

FREE = -1
# What it costs to change an arc that a transition decoder chose.
CHANGE_COST = 5.0


class Constraints:
    """Checks what the caller asks of one Doc's tokens, and holds it for its words."""

    def __init__(
        self,
        words: Words,
        label_names: Sequence[str],
        root: int | None,
        heads: Mapping[int, int] | None,
        labels: Mapping[int, str] | None,
        subtrees: Iterable[Span],
    ) -> None:
        self.words, self.label_names = words, label_names
        self.head_indices = np.full(len(words), FREE)  # a root is its own
        self.labels = np.full(len(words), FREE)
        self.spans: list[tuple[int, int]] = []
        for token, head in (heads or {}).items():
            self._fix_head(token, head)
        if root is not None:
            self._fix_head(root, root)
        for token, label in (labels or {}).items():
            self._fix_label(token, label)
        for subtree in subtrees:
            self._fix_subtree(subtree)

    def complete(
        self, blank: Parse, encode: Callable[[list[Doc]], ModelOutput]
    ) -> Parse:
        """Parse as usual, and then again each sentence that has a constraint."""
        words, settings = self.words, blank.settings
        self.words, places = with_commas(words, settings)
        if places is not None:
            self._move_to(places)
        self._keep_together()
        output = encode(self.words.docs)
        parse = parse_words(blank.blank(self.words), output)
        lengths = lengths_of(parse.starts)
        is_constrained = (self.head_indices != FREE) | (self.labels != FREE)
        is_constrained[[start for start, _ in self.spans]] = True
        for i, first in enumerate(starts_of(lengths).tolist()):
            span, length = np.arange(first, first + lengths[i]), lengths[i : i + 1]
            if is_constrained[span].any():
                parse.require_max_length(int(lengths[i]), "a constraint")
                scores, normal = decode(self.words[span], length, output, settings)
                arcs = sentence_arcs(scores, normal, settings)
                heads = self._solve(span, scores, normal, arcs, settings)
                decisions = one_decision(heads, arcs)
                tree = replace(normal, heads=heads, proposed=None, decisions=decisions)
                parse.add_labelled(span, length, scores, tree)
                best, fixed = parse.labels[span], self.labels[span]
                if (fixed != FREE).any():
                    labels = np.where(fixed == FREE, best, fixed)
                    parse.add_labelled(span, length, scores, tree, labels)
        return parse.of_words(words, places)

    def _move_to(self, places: Ints) -> None:
        """Number the words anew, now that commas have been put among them."""
        heads, labels = np.full((2, len(self.words)), FREE)
        heads[places] = np.append(places, FREE)[self.head_indices]
        labels[places] = self.labels
        self.head_indices, self.labels = heads, labels
        self.spans = [(places[start], places[end - 1] + 1) for start, end in self.spans]

    def _word(self, token: int) -> int:
        [doc] = self.words.docs
        if not isinstance(token, Integral) or not 0 <= token < len(doc):
            raise ValueError(
                f"{token!r} is not the index of one of the {len(doc)} tokens."
            )
        if self.words.is_space[token]:
            raise ValueError(
                f"Token {token} is whitespace or markup, which is always a plain leaf."
            )
        return int(self.words.tokens.searchsorted(token))

    def _fix_head(self, token: int, head: int) -> None:
        word, head_index = self._word(token), self._word(head)
        if self.head_indices[word] not in (FREE, head_index):
            raise ValueError(f"Token {token} cannot be the root and also have a head.")
        self.head_indices[word] = head_index

    def _fix_label(self, token: int, label: str) -> None:
        if label not in self.label_names:
            known = ", ".join(self.label_names)
            raise ValueError(f"Unknown label {label!r}. The parser has: {known}.")
        word = self._word(token)
        self.labels[word] = self.label_names.index(label)
        if self.labels[word] == 0:
            self._fix_head(token, token)
        elif self.head_indices[word] == word:
            raise ValueError(f"Token {token} is the root, so it cannot be {label!r}.")

    def _fix_subtree(self, span: Span) -> None:
        if not isinstance(span, Span) or span.doc is not self.words.docs[0]:
            raise ValueError(f"The subtree {span!r} is not a Span of this Doc.")
        start, end = self.words.tokens.searchsorted([span.start, span.end]).tolist()
        if end - start > 1:
            self.spans.append((start, end))

    def _keep_together(self) -> None:
        """Forbid a sentence to start under a fixed arc or inside a subtree."""
        words, is_start = self.words, preset_starts(self.words) == 1
        fixed = np.flatnonzero(self.head_indices != FREE).tolist()
        arcs = [sorted((word, self.head_indices[word])) for word in fixed]
        for first, last in [*arcs, *((start, end - 1) for start, end in self.spans)]:
            inner = slice(first + 1, last + 1)
            if is_start[inner].any():
                raise ValueError(
                    f"Tokens {words.tokens[first]} and {words.tokens[last]} cannot be "
                    "in one tree: the Doc has a sentence start between them."
                )
            words.token_presets[words.tokens[inner]] = -1

    def _solve(
        self,
        span: Ints,
        scores: Scores,
        normal: Decoded,
        arcs: ArcScores | None,
        settings: Settings,
    ) -> Ints:
        """Return the best heads of one sentence that meet the constraints."""
        n = len(normal.heads)
        if (self.labels[span] > 0).all():
            raise ValueError(
                "Every word of a sentence has a label, so none can be the root."
            )
        words, head_indices = np.arange(n), self.head_indices[span] - span[0]
        heads = np.where(head_indices == words, 0, head_indices + 1)
        heads[self.head_indices[span] == FREE] = FREE
        spans = [
            (start - span[0], end - span[0])
            for start, end in self.spans
            if span[0] <= start <= span[-1]
        ]
        arcs = arcs or ArcScores.of([np.zeros((n + 1, n + 1))])
        [matrix] = arcs
        matrix = matrix + _label_evidence(scores, self.labels[span])
        if not isinstance(settings.decoder, GraphDecoder):
            # Its tree stands if it can; otherwise the nearest that can.
            spread = np.ptp(matrix[np.isfinite(matrix)]) if n > 1 else 0
            matrix[normal.heads, words + 1] += spread + CHANGE_COST
        try:
            return constrained_parse(
                settings.graph_decoder,
                replace(arcs, data=matrix.ravel()),
                heads,
                spans,
            )
        except ValueError as error:
            text = " ".join(self.words.texts(span))
            raise ValueError(f"In {text!r}, counting words from 1: {error}") from None


def _label_evidence(scores: Scores, labels: Ints) -> Floats:
    """Return, for each arc, the log-odds of the label that its dependent must have."""
    n, fixed = len(labels), np.flatnonzero(labels > 0)
    evidence = np.zeros((n + 1, n + 1), dtype=np.float32)
    if len(fixed):
        for head in range(n + 1):
            heads = np.where(np.arange(1, n + 1) == head, 0, head).astype(np.int32)
            evidence[head, fixed + 1] = label_scores(scores, heads)[
                fixed, labels[fixed]
            ]
    return evidence
