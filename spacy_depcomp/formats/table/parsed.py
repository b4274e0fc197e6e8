"""A batch as its writers see it: the words, and what the Docs know besides."""

from bisect import bisect_right
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc, Token

from ...arrays import Floats, Ints
from ...caching import cached_property
from ...inference.clauses.spans import PARTS_KEY, SPANS_KEY
from ...io.characters import one_line
from ...pipeline.confidence import HEAD, LABEL, TREE, read_confidence
from ...syntax.clause_roles import ClauseRoles, clause_roles
from ...syntax.enhanced import deps_cells
from ..docs import doc_of, to_doc
from ..stream.passages import Batch
from ..text import original_offsets
from .doc_table import table_of_docs
from .word_table import WordTable, table_of_sentences


class Clause(NamedTuple):
    """A clause as JSON shows it. Words and clauses count from 1 in their sentence."""

    id: int
    first: int
    last: int
    predicate: int | None
    subject: int | None
    parent: int | None
    relation: str | None
    connective: str | None
    sense: str | None
    subject_prob: float | None
    part: int | None  # The independent part of the sentence that holds it.


class ParsedBatch:
    """A batch's words as a table, with what each writer needs computed on demand."""

    def __init__(self, passages: Batch) -> None:
        self.passages = passages
        self.docs = [doc for passage in passages for doc in passage.docs]
        self.given = [s for passage in passages for s in passage.sentences]
        for sentence in self.given:
            sentence.complete()

    @cached_property
    def table(self) -> WordTable:
        return (
            table_of_sentences(self.given) if self.given else table_of_docs(self.docs)
        )

    @cached_property
    def trees(self) -> list[tuple[int, Doc]]:
        """Docs of all the words, each after the number of its first token in the batch.
        For a treebank that was not parsed here, they are made from its sentences."""
        docs = self.docs or [doc_of(p.sentences) for p in self.passages if p.sentences]
        return list(zip(accumulate(map(len, docs), initial=0), docs, strict=False))

    @cached_property
    def deps(self) -> list[str]:
        """Each word's arcs in the enhanced graph, as the DEPS column holds them."""
        table, cells = self.table, []
        if table.is_hidden.any():  # These words have no tokens, so they are given some.
            return deps_cells(to_doc(self.docs[0].vocab, table.sentences()))
        ids = np.zeros(sum(len(doc) for _, doc in self.trees), np.intp)
        ids[table.tokens] = table.ids
        for first, doc in self.trees:
            cells += deps_cells(doc, ids[first : first + len(doc)].tolist())
        return [cells[token] for token in table.tokens.tolist()]

    @cached_property
    def sentence_bounds(self) -> list[int]:
        """Where each passage's sentences start, and where the last one's end."""
        sizes = [len(p.sentences if self.given else p.docs) for p in self.passages]
        return self.table.owners.searchsorted(np.cumsum([0, *sizes])).tolist()

    @cached_property
    def ids(self) -> list[str]:
        """The id that each sentence came with, or the empty string."""
        given = [sentence.comment("sent_id") or "" for sentence in self.given]
        return given or [""] * len(self.table.lengths)

    @cached_property
    def texts(self) -> list[str]:
        given = [sentence.comment("text") or "" for sentence in self.given]
        return given or [text.decode() for text in self.table.texts]

    @cached_property
    def documents(self) -> list[str | None]:
        """The id of each sentence's document."""
        runs = zip(self.passages, pairwise(self.sentence_bounds), strict=True)
        return [p.document for p, (start, end) in runs for _ in range(start, end)]

    @cached_property
    def has_records(self) -> bool:
        return any(passage.record for passage in self.passages)

    @cached_property
    def offsets(self) -> Ints:
        """Where each word starts and ends, as (2, words): in the text of its record, or
        else of its Doc or its given sentence."""
        table = self.table
        offsets = np.array([table.starts, table.ends])
        if not self.has_records:
            return offsets
        raw_texts = [raw for passage in self.passages for raw in passage.raw_texts]
        rows = table.bounds[table.owners.searchsorted(np.arange(len(raw_texts) + 1))]
        for i, raw in enumerate(raw_texts):
            if raw.original is not None:
                own = offsets[:, rows[i] : rows[i + 1]]
                own[:] = original_offsets(raw.original)[own]
        return offsets + np.array([p.start for p in raw_texts], int).repeat(
            np.diff(rows)
        )

    @cached_property
    def probabilities(self) -> dict[str, Floats]:
        """Each word's `head_prob`, `dep_prob` and `tree_prob`. NaN is unknown."""
        table = self.table
        found: Floats = np.full((len(table), 3), np.nan)
        if self.docs:
            found = np.concatenate(list(map(_probabilities, self.docs)))[table.tokens]
            found[table.is_hidden, :TREE] = np.nan
        columns = {"head_prob": HEAD, "dep_prob": LABEL, "tree_prob": TREE}
        return {name: found[:, column] for name, column in columns.items()}

    @cached_property
    def clauses(self) -> list[list[Clause]]:
        """The clauses of each sentence. A flat parse has none."""
        found: list[list[Clause]] = [[] for _ in self.table.lengths]
        first = 0
        for doc in self.docs:
            if doc.spans.get(SPANS_KEY) and doc.has_annotation("SENT_START"):
                self._add_clauses(doc, first, found)
            first += len(doc)
        return found

    def _add_clauses(self, doc: Doc, first: int, found: list[list[Clause]]) -> None:
        """Add to `found` the clauses of a Doc that starts at the batch's token
        `first`."""
        table, roles = self.table, clause_roles(doc)
        edges = [(first + r.clause.start, first + r.clause.end) for r in roles]
        runs = table.tokens.searchsorted(edges).tolist()
        sentences = table.bounds.searchsorted([a for a, _ in runs], "right") - 1
        places: dict[int, tuple[int, int]] = {}  # a clause's sentence and id
        kept: list[tuple[ClauseRoles, tuple[int, int], int, int]] = []
        for role, (start, end), i in zip(roles, runs, sentences.tolist(), strict=True):
            if start < end:
                id = kept[-1][3] + 1 if kept and kept[-1][2] == i else 1
                places[role.clause.start] = i, id
                kept.append((role, (start, end), i, id))
        part_starts = sorted(part.start for part in doc.spans.get(PARTS_KEY, ()))
        part_ids: dict[int, dict[int, int]] = {}  # by sentence, and index in the Doc
        for role, (start, end), i, id in kept:
            top, bottom = table.bounds[i : i + 2].tolist()
            predicate, subject = (
                self._word_id(token, first, top, bottom)
                for token in (role.predicate, role.subject)
            )
            above = None if role.parent is None else places.get(role.parent.start)
            parent = above[1] if above and above[0] == i else None
            words = start - top + 1, min(end, bottom) - top
            relation = role.relation if parent else None
            ids = predicate, subject, parent
            connective = one_line(role.connective.text) if role.connective else None
            prob = role.subject_prob and float(f"{role.subject_prob:.4g}")
            part, seen = None, part_ids.setdefault(i, {})
            if index := bisect_right(part_starts, role.clause.start):
                part = seen.setdefault(index, len(seen) + 1)
            clause = Clause(
                id, *words, *ids, relation, connective, role.sense, prob, part
            )
            found[i].append(clause)

    def _word_id(
        self, token: Token | None, first: int, top: int, bottom: int
    ) -> int | None:
        """Return a token's id in the sentence with the rows from `top` to `bottom`, or
        None if it is not there."""
        row = None if token is None else self._row_of.get(first + token.i)
        return row - top + 1 if row is not None and top <= row < bottom else None

    @cached_property
    def _row_of(self) -> dict[int, int]:
        rows = (~self.table.is_hidden).nonzero()[0]
        return dict(zip(self.table.tokens[rows].tolist(), rows.tolist(), strict=True))


def _probabilities(doc: Doc) -> Floats:
    """Return the (tokens, 3) probabilities of each head, label and tree."""
    if (table := read_confidence(doc)) is not None:
        return table
    table = np.full((len(doc), 3), np.nan, np.float32)
    # It was edited since its parse, or saved by release 0.1, so each token is asked.
    if doc.user_data and doc.has_annotation("SENT_START"):
        table[:, HEAD] = [token._.head_prob for token in doc]
        table[:, LABEL] = [token._.dep_prob for token in doc]
        for sentence in doc.sents:
            table[sentence.start : sentence.end, TREE] = sentence._.tree_prob
    return table
