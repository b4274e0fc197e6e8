"""Writing a parse to its Docs, whitespace tokens included."""

from itertools import pairwise
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, SENT_START
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ..arrays import (
    Bools,
    Ints,
    head_indices,
    heads_within,
    lengths_of,
    rises,
    starts_of,
)
from ..inference.clauses.spans import PARTS_KEY, SPANS_KEY, run_bounds, set_spans
from ..inference.result import Parse
from ..inference.words import Words
from ..models.doc_batch import TAGGING
from ..syntax.subjects import TokenArrays, store_in_batch
from ..trees.validate import projectivize
from .confidence import store_confidence
from .tagging import tagging_of

# The labels of the tokens that are no words: markup, and whitespace.
MARKUP_LABEL, SPACE_LABEL = LEAF_LABELS = ("punct", "dep")


def annotate(docs: list[Doc], parse: Parse) -> None:
    """Write the trees, tags, confidence and spans of a parse to its Docs."""
    words = parse.words
    keys = [get_string_id(name) for name in (*parse.label_names, *LEAF_LABELS)]
    starts = _token_starts(words, parse.starts)
    head_ids = _whitespace_heads(words, starts)
    head_ids[words.tokens] = words.tokens[parse.head_indices]
    offsets = head_ids - np.arange(len(head_ids))
    labels = np.where(offsets == 0, 0, np.where(words.docs.is_markup, -2, -1))
    labels[words.tokens] = parse.labels
    tagging = tagging_of(docs, parse, parse.morphology)

    columns: list[Any] = [HEAD, DEP, *TAGGING[: tagging.shape[1]]]
    table: Any = np.empty((len(labels), len(columns)), dtype=np.uint64)
    table[:, 0] = offsets.astype(np.int64).view(np.uint64)
    table[:, 1] = np.array(keys, dtype=np.uint64)[labels]
    table[:, 2:] = tagging
    for doc, (first, end) in zip(
        docs, pairwise(words.doc_bounds.tolist()), strict=True
    ):
        # One call, since spaCy derives sentence bounds from the heads that it is given.
        doc.from_array(columns, table[first:end])
    if not parse.settings.decoder.projective:
        owners = (
            words.doc_bounds.searchsorted(_winding_paths(starts, head_ids), "right") - 1
        )
        for i in set(owners.tolist()):
            tokens = slice(*words.doc_bounds[i : i + 2])
            _keep_sentences(docs[i], starts[tokens], offsets[tokens])
            table[tokens, 0] = docs[i].to_array(HEAD)
    store_confidence(docs, words, starts, head_ids, table[:, 1], parse.probabilities)
    if parse.settings.hierarchical:
        set_spans(docs, words, parse.part_starts, PARTS_KEY)
        set_spans(docs, words, parse.clause_starts, SPANS_KEY)
    if not np.isnan(parse.subject_probabilities).all():
        arcs = np.column_stack([words.docs.written_orths, table[:, :2]])
        _store_subjects(docs, TokenArrays(arcs, words.docs.offsets, starts), parse)


def _store_subjects(docs: list[Doc], tokens: TokenArrays, parse: Parse) -> None:
    """Keep each clause's chosen subject in its Doc. A negative one means none."""
    words, starts = parse.words, parse.clause_starts
    subjects = np.append(words.tokens, -1)[parse.subjects[starts]]
    choices = np.column_stack([run_bounds(words, starts), subjects])
    store_in_batch(docs, tokens, choices, parse.subject_probabilities[starts])


def _token_starts(words: Words, word_starts: Bools) -> Bools:
    """Return which tokens start sentences: the preset ones, and the parse's others."""
    starts = words.token_presets == 1
    was_preset = rises(starts.cumsum()[words.tokens])
    starts[words.first_tokens()[word_starts & ~was_preset]] = True
    return starts


def _whitespace_heads(words: Words, starts: Bools) -> Ints:
    """Return a head for each token: the word before it in its sentence, or else the
    word after, or else the sentence's first token."""
    tokens = np.arange(len(starts))
    if len(words) == len(tokens):
        return tokens
    lengths = lengths_of(starts)
    first = np.repeat(starts_of(lengths), lengths)
    end = first + np.repeat(lengths, lengths)
    padded = np.concatenate([[-1], words.tokens, [len(tokens)]])
    place = words.tokens.searchsorted(tokens)
    before, after = padded[place], padded[place + 1]
    return np.where(before >= first, before, np.where(after < end, after, first))


def _winding_paths(starts: Bools, head_ids: Ints) -> Ints:
    """Return a token of each sentence whose first token's path up turns leftward."""
    tokens = starts.nonzero()[0]
    while ((heads := head_ids[tokens]) > tokens).any():
        tokens = np.maximum(tokens, heads)
    return tokens[heads < tokens]


def _keep_sentences(doc: Doc, starts: Bools, offsets: Ints) -> None:
    """Make projective each tree that spaCy has cut into several sentences.

    It gives up on finding the first word under a long chain of crossing arcs, and
    would do so again on every load.
    """
    is_cut = (doc.to_array([SENT_START]) == 1) != starts
    if not is_cut.any():
        return
    lengths, tokens = lengths_of(starts), np.arange(len(doc))
    heads = heads_within(tokens + offsets, lengths)
    for first, length in zip(starts_of(lengths), lengths, strict=True):
        if is_cut[first]:
            heads[first : first + length] = projectivize(heads[first : first + length])
    lifted = (head_indices(heads, lengths) - tokens).astype(np.int64).view(np.uint64)
    table: Any = np.column_stack([lifted, doc.to_array([DEP])])
    doc.from_array([HEAD, DEP], table)
