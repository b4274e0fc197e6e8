"""Check a treebank's trees, and describe them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..formats.conll import read_treebank
from ..formats.sentence import MISSING, Sentence
from ..io.errors import FormatError
from ..trees.measures import arc_lengths, percent, valencies
from ..trees.validate import crossing_arcs, tree_fault
from .columns import Columns
from .tables import SENTENCE_BUCKETS, Figure, Table, arc_buckets, buckets

# Past this percentage of crossing arcs, a projective decoder forfeits too much.
MST_FROM = 1.0
# Those of UD, then of the Stanford, CoNLL 2008, MaltParser and LTP schemes.
_CORE_RELATIONS = frozenset(
    ["nsubj", "obj", "iobj", "csubj", "ccomp", "xcomp"]
    + ["dobj", "nsubjpass", "csubjpass", "sbj", "oprd", "sub", "subj"]
    + ["sbv", "vob", "iob", "fob"]
)
_N_FRAMES = 10


@dataclass(frozen=True)
class Inspection:
    """A treebank's faults, and figures that describe its sound trees."""

    faults: list[FormatError]  # the first of each broken sentence
    sizes: dict[str, Figure]
    crossing_arcs: float  # in percent, like the next
    crossing_sentences: float
    tables: list[Table]

    @property
    def decoder(self) -> str:
        return "mst" if self.crossing_arcs >= MST_FROM else "eisner"


def inspect_treebank(path: str | Path, encoding: str | None = None) -> Inspection:
    faults: list[FormatError] = []
    crossing: list[int] = []  # how many arcs in each tree

    def trees() -> Iterator[Sentence]:
        for sentence in read_treebank(path, encoding, on_fault=faults.append):
            heads = sentence.heads
            if cause := tree_fault(heads):
                faults.append(FormatError(path, sentence.line, cause))
            else:
                crossing.append(int(crossing_arcs(heads).sum()))
                yield sentence

    treebank = Columns(trees())
    return Inspection(
        faults=faults,
        sizes={
            "sentences": len(treebank.lengths),
            "words": len(treebank),
            "distinct_words": len(set(treebank.forms)),
            "labels": len(set(treebank.labels) - {MISSING}),
            "mean_length": len(treebank) / max(len(treebank.lengths), 1),
            "longest": int(treebank.lengths.max(initial=0)),
        },
        crossing_arcs=percent(sum(crossing), len(treebank)),
        crossing_sentences=percent(sum(n > 0 for n in crossing), len(crossing)),
        tables=[*_distributions(treebank), *_verb_tables(treebank)],
    )


def _distributions(treebank: Columns) -> Iterator[Table]:
    yield _shares("labels", "Label", "words", Counter(treebank.labels).most_common())
    yield _shares("tags", "Tag", "words", Counter(treebank.tags).most_common())
    arcs = arc_buckets(arc_lengths(treebank.heads)).items()
    counts = [(name, int(is_in.sum())) for name, is_in in arcs]
    yield _shares("arc_lengths", "Arc length", "arcs", counts)
    sentences = buckets(SENTENCE_BUCKETS, treebank.lengths)
    counts = [(name, int(is_in.sum())) for name, is_in in sentences]
    yield _shares("sentence_lengths", "Sentence length", "sentences", counts)


def _verb_tables(treebank: Columns) -> Iterator[Table]:
    # VERB in UD; VB, VV or v in the Penn, Chinese Penn and Peking tag sets.
    verbs = [word for word, tag in enumerate(treebank.tags) if tag[0] in "Vv"]
    is_core = np.array([r.lower() in _CORE_RELATIONS for r in treebank.relations], bool)
    if not is_core.any():
        verbs = []  # an unknown label set: a valency of 0 for every verb would mislead
    counts = Counter(valencies(treebank.heads, is_core)[verbs].tolist())
    by_valency = [(str(valency), counts[valency]) for valency in sorted(counts)]
    yield _shares("valencies", "Verb valency", "verbs", by_valency)

    arguments = defaultdict(list)
    for word in np.flatnonzero(is_core):
        arguments[treebank.heads[word] - 1].append(treebank.relations[word])
    frames = Counter(" + ".join(sorted(arguments[verb])) or "none" for verb in verbs)
    commonest = frames.most_common(_N_FRAMES)
    commonest.append(("other", len(verbs) - sum(n for _, n in commonest)))
    yield _shares("frames", "Verb arguments", "verbs", commonest)


def _shares(key: str, title: str, unit: str, counts: list[tuple[str, int]]) -> Table:
    total = sum(n for _, n in counts)
    rows = {name: {unit: n, "percent": percent(n, total)} for name, n in counts if n}
    return Table(key, title, rows)
