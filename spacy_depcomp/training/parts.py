"""Teaching a trained network where the parts of a run-on sentence end.

The labels are free: the full stops of a few consecutive sentences are written as
commas, and the part splitter learns to tell those from real ones. To teach a saved
pipeline again, from files or folders of Chinese text with a paragraph on each line:

    python -m spacy_depcomp.training.parts PIPELINE MAX_CHARACTERS TEXT...
"""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.util import minibatch

from ..arrays import Bools, Floats, lengths_of, rises
from ..inference.punctuation import clause_candidates
from ..inference.words import Words
from ..io.reading import read_lines
from ..models.biaffine.losses import logistic_loss
from ..models.biaffine.part_splitter import Marks
from ..models.layers.dense import initialize_for
from ..models.layers.parameters import set_param
from ..pipeline.parser import Parser, parser_of
from .dev_cases import is_dev_case
from .teaching import edit_saved, fit_layer

# What a full stop becomes when the next sentence is joined to it.
COMMAS = {"。": "，", ".": ", "}
# How many sentences are joined. Most real sentences are not run-on ones.
RUN_SIZES = (1, 1, 1, 2, 3, 4, 5)
# How often a run goes on into the next paragraph.
RUN_ON_RATE = 0.7
LONGEST_SENTENCE = 180  # in characters
BATCH_RUNS = 24
# A smaller text is gone over several times, until about this many steps are taken.
WANTED_STEPS, MAX_EPOCHS = 1000, 6
SENTENCE = re.compile(r"[^。！？]+[。！？]*[”」）』’]*")


class Run(NamedTuple):
    """A few sentences, written as one."""

    text: str
    ends: list[int]  # the offsets of the commas that were full stops


class Batch(NamedTuple):
    """The splitter's input for some runs, and the answers."""

    marks: Marks
    were_stops: Bools  # for each mark
    stops: Floats  # (stops, width): the vectors of the runs' real full stops


def teach_parts(
    nlp: Language, parser: Parser, paragraphs: Sequence[Sequence[str]]
) -> None:
    """Train the parser's part splitter, if it has one, on paragraphs of sentences.

    One that was taught before goes on from its weights.
    """
    if not (parser.settings.hierarchical and "part_splitter" in parser.model.ref_names):
        return
    rng = Random(0)
    runs = list(run_on_sentences(paragraphs, rng))
    if not any(run.ends for run in runs):
        return
    rng.shuffle(runs)
    n_batches = -(-len(runs) // BATCH_RUNS)
    epochs = int(np.clip(WANTED_STEPS // n_batches, 1, MAX_EPOCHS))
    batches: Iterable[Batch] = (
        _read(nlp, parser, some) for some in minibatch(runs, BATCH_RUNS)
    )
    if epochs > 1:
        batches = list(batches) * epochs
    splitter = parser.model.get_ref("part_splitter")
    stops: list[Floats] = []

    def add_gradient(batch: Batch) -> None:
        if not splitter.layers[0].has_param("W"):
            initialize_for(splitter, batch.marks.X.shape[1])
        odds, backprop = splitter(batch.marks, True)
        backprop(logistic_loss(odds, batch.were_stops.astype(np.int32))[1])
        stops.extend(batch.stops[:1].copy())

    fit_layer(splitter, add_gradient, batches, epochs * n_batches)
    if stops:
        set_param(splitter, "stop", np.mean(stops, axis=0))
    splitter.attrs["is_taught"] = splitter.has_param("stop")


def run_on_sentences(paragraphs: Iterable[Sequence[str]], rng: Random) -> Iterator[Run]:
    """Yield runs of consecutive sentences, with commas for all stops but the last."""
    run: list[str] = []
    size = 1
    for paragraph in paragraphs:
        for i, sentence in enumerate(paragraph):
            if not 1 < len(sentence) <= LONGEST_SENTENCE or is_dev_case(sentence):
                size = 0
                continue
            is_apart = i == 0 and rng.random() > RUN_ON_RATE
            if run and (is_apart or len(run) >= size or run[-1][-1] not in COMMAS):
                yield _joined(run)
                run, size = [], rng.choice(RUN_SIZES)
            run.append(sentence)
    if run:
        yield _joined(run)


def _joined(sentences: list[str]) -> Run:
    texts = [sentence[:-1] + COMMAS[sentence[-1]] for sentence in sentences[:-1]]
    starts = accumulate(map(len, texts), initial=0)
    ends = [
        start + len(s) - 1 for start, s in zip(starts, sentences[:-1], strict=False)
    ]
    return Run("".join([*texts, sentences[-1]]), ends)


def _read(nlp: Language, parser: Parser, runs: list[Run]) -> Batch:
    """Run the parser's first layer on some runs, and label their candidate marks."""
    tokenizer: Any = nlp.tokenizer
    texts = [run.text for run in runs]
    docs = (
        tokenizer.pipe(texts) if hasattr(tokenizer, "pipe") else map(tokenizer, texts)
    )
    words = Words(list(docs), parser.settings.markup)
    owners = words.doc_bounds.searchsorted(words.tokens, side="right")
    lengths = lengths_of(rises(owners))
    output: Any = parser.encode(words.docs)
    candidates = clause_candidates(words, lengths, parser.settings.clause_marks)
    marks = candidates.marks[~candidates.enclosed]
    places = zip(owners[marks], words.docs.offsets[words.tokens[marks]], strict=True)
    were_stops = np.array([at in runs[owner - 1].ends for owner, at in places], bool)
    lasts = lengths.cumsum() - 1
    stops = words.tokens[lasts[words.among("".join(COMMAS))[lasts]]]
    states = output.scores(words.tokens, lengths).lower
    return Batch(
        Marks(states, lengths, marks), were_stops, output.vectors[output.rows[stops]]
    )


def chinese_paragraphs(paths: Sequence[Path], max_characters: int) -> list[list[str]]:
    """Return a sample of the lines that have a full stop, cut into sentences.

    A folder stands for the .txt files in it.
    """
    files = [f for p in paths for f in (sorted(p.glob("*.txt")) if p.is_dir() else [p])]
    lines = (line for file in files for line in read_lines(file))
    usable = [line.rstrip("\n") for line in lines if "。" in line]
    if not usable:
        raise ValueError("The text has no line with a Chinese full stop (。).")
    rate, rng = max_characters / sum(map(len, usable)), Random(0)
    chosen = (line for line in usable if rng.random() < rate)
    return [[s.strip() for s in SENTENCE.findall(line)] for line in chosen]


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    text = chinese_paragraphs(list(map(Path, sys.argv[3:])), int(sys.argv[2]))
    with edit_saved(Path(sys.argv[1])) as pipeline:
        teach_parts(pipeline, parser_of(pipeline), text)
