"""Teaching a trained network the subjects of clauses, from cases or from a teacher.

A case is a sentence's `text` and its `clauses`. Each of those has the `predicate`, and
in `subject` every phrase that names its subject, all as [start, end] in characters. To
teach a saved pipeline from a JSONL file of cases:

    python -m spacy_depcomp.training.subjects FOLDER CASES
"""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
import srsly
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.util import minibatch
from thinc.api import Model, fix_random_seed

from ..arrays import Bools, Floats, Ints, head_indices, lengths_of, rises, starts_of
from ..formats.sentence import Sentence
from ..inference.clauses.parts import JoinedScores
from ..inference.clauses.subjects import option_probabilities
from ..inference.predict import decode
from ..models.biaffine.subject_pointer import Question
from ..models.interface import SubjectOptions
from ..models.layers.dense import initialize_for
from ..models.layers.parameters import param, set_param
from ..pipeline.parser import Parser, parser_of
from ..pipeline.storage import round_weights
from ..syntax.clause_roles import clause_roles
from .dev_cases import is_dev_case
from .teaching import edit_saved, fit_layer

COMMENT = "subjects"
BATCH_CASES, MAX_CASES = 16, 120_000
LONGEST_CASE = 200  # in characters
# The cases are gone over until about this many steps are taken.
WANTED_STEPS, MIN_EPOCHS, MAX_EPOCHS = 4000, 3, 16
# For many cases, and for few.
DROPOUTS = 0.1, 0.35
HELD_OUT_EVERY = 10  # One batch in so many is kept back, for calibration.
TEMPERATURES = np.geomspace(0.5, 4, 40)

Case = dict[str, Any]


class Batch(NamedTuple):
    """The pointer's input for some cases, and the answers."""

    X: Floats  # (words, width), in half precision, since all the batches are kept
    options: SubjectOptions
    is_right: Bools  # for each option; a clause with no answer has none

    @property
    def question(self) -> Question:
        return Question(self.X.astype(np.float32), self.options)


def teach_subjects(nlp: Language, parser: Parser, cases: Iterable[Case]) -> bool:
    """Train and calibrate the parser's subject pointer, if it has one.

    One that was taught before goes on from its weights. Return whether it was taught.
    """
    model, rng = parser.model, Random(0)
    if not (parser.settings.hierarchical and "subject_pointer" in model.ref_names):
        return False
    usable = list(islice((c for c in cases if _is_usable(c["text"])), MAX_CASES))
    rng.shuffle(usable)
    batches = [read_cases(nlp, parser, some) for some in minibatch(usable, BATCH_CASES)]
    if len(batches) < HELD_OUT_EVERY:
        return False
    held_out, pointer = batches[::HELD_OUT_EVERY], model.get_ref("subject_pointer")
    del batches[::HELD_OUT_EVERY]
    epochs = int(np.clip(WANTED_STEPS // len(batches), MIN_EPOCHS, MAX_EPOCHS))
    pointer.attrs["dropout"] = DROPOUTS[epochs > MIN_EPOCHS]
    if not pointer.attrs["is_taught"]:
        fix_random_seed(0)
        initialize_for(pointer, batches[0].X.shape[1])

    def add_gradient(batch: Batch) -> None:
        scores, backprop = pointer(batch.question, True)
        backprop(_loss(batch, scores[:, 0])[1][:, None])

    shuffled = (b for _ in range(epochs) for b in rng.sample(batches, len(batches)))
    fit_layer(pointer, add_gradient, shuffled, epochs * len(batches))
    _calibrate(pointer, held_out)
    pointer.attrs["is_taught"] = True
    return True


def cases_comment(doc: Doc) -> str:
    """Return a CoNLL-U comment with the subjects that a teacher's pointer found.

    It holds a case for each of the Doc's sentences, or is empty if there is none.
    """
    cases: dict[Span, list[Case]] = {}
    for roles in clause_roles(doc):
        if roles.predicate and roles.subject_prob is not None:
            sentence, words = roles.clause.sent, (roles.predicate, roles.subject)
            starts = [
                (word.idx - sentence.start_char, len(word)) for word in words if word
            ]
            predicate, *subject = ([start, start + size] for start, size in starts)
            cases.setdefault(sentence, []).append(
                {"predicate": predicate, "subject": subject}
            )
    found = [{"text": s.text, "clauses": clauses} for s, clauses in cases.items()]
    return f"# {COMMENT} = {json.dumps(found)}\n" if found else ""


def cases_in(sentences: Iterable[Sentence]) -> Iterator[Case]:
    """Yield the cases in a teacher's comments, but few that have only one clause."""
    found = (case for s in sentences for case in json.loads(s.comment(COMMENT) or "[]"))
    yield from (c for i, c in enumerate(found) if len(c["clauses"]) > 1 or i % 5 == 0)


def read_cases(nlp: Language, parser: Parser, cases: Sequence[Case]) -> Batch:
    """Parse each case as one sentence, and mark the right options of its clauses."""
    docs = list(nlp.pipe([case["text"] for case in cases], disable=[parser.name]))
    parse = parser.blank_parse(docs)
    words, batch = parse.words, parse.words.docs
    owners = words.doc_bounds.searchsorted(words.tokens, side="right") - 1
    lengths, every = lengths_of(rises(owners + 1)), np.arange(len(words))
    scores, trees = decode(words, lengths, parser.encode(batch), parser.settings)
    parse.add_labelled(every, lengths, scores, trees)
    options = parse.subject_options(every, lengths, scores, trees)
    inner: Any = scores.parts.scores if isinstance(scores, JoinedScores) else scores
    # Offsets count through all the cases, so that one search serves them all.
    ends = (
        owners * LONGEST_CASE
        + (batch.offsets.astype(int) + batch.lengths)[words.tokens]
    )
    head_ids = head_indices(trees.heads, lengths)
    is_right = _right_options(options, cases, ends, head_ids)
    return Batch(inner.question(options).X.astype(np.float16), options, is_right)


def _right_options(
    options: SubjectOptions, cases: Sequence[Case], ends: Ints, head_ids: Ints
) -> Bools:
    """Return which options the cases allow. `ends` are the words' last offsets."""
    answers: dict[int, list[tuple[int, Ints]]] = {}
    for i, case in enumerate(cases):
        for entry in case["clauses"]:
            places = np.array([entry["predicate"], *entry["subject"]]) - [0, 1]
            (word, _), *phrases = ends.searchsorted(places + i * LONGEST_CASE, "right")
            clause = int(options.clause_lengths.cumsum().searchsorted(word, "right"))
            if clause < len(options.tops):
                distance = abs(word - options.tops[clause])
                answers.setdefault(clause, []).append((distance, np.array(phrases)))
    is_right, firsts = np.zeros(len(options.words), bool), starts_of(options.counts)
    for clause, found in answers.items():
        # Of several predicates in one clause, that nearest its top word counts.
        _, bounds = min(found, key=lambda answer: answer[0])
        own = slice(firsts[clause], firsts[clause] + options.counts[clause])
        words = options.words[own]
        is_right[own.start] = not len(bounds)
        for first, last in bounds:
            inside = (first <= words) & (words <= last)
            is_top = inside & ((head_ids[words] < first) | (head_ids[words] > last))
            is_right[own] |= is_top if is_top.any() else inside
    return is_right


def _loss(batch: Batch, scores: Floats) -> tuple[float, Floats]:
    """Return the log loss of the right options' total probability, and dScores."""
    options = batch.options
    probabilities, firsts = (
        option_probabilities(options, scores),
        starts_of(options.counts),
    )
    right = np.maximum(probabilities, 1e-20) * batch.is_right
    totals = np.add.reduceat(right, firsts)
    is_known = totals > 0
    totals[~is_known] = 1
    gradient = probabilities - right / totals.repeat(options.counts)
    return -float(np.log(totals).sum()), gradient * is_known.repeat(options.counts)


def _calibrate(pointer: Model, batches: list[Batch]) -> None:
    """Divide the pointer's scores by the temperature with the least held-out loss."""
    scored = [(batch, pointer.predict(batch.question)[:, 0]) for batch in batches]
    best = min(TEMPERATURES, key=lambda t: sum(_loss(b, s / t)[0] for b, s in scored))
    set_param(pointer.layers[-1], "W", param(pointer.layers[-1], "W") / best)
    round_weights(pointer)


def _is_usable(text: str) -> bool:
    return bool(text.strip()) and len(text) < LONGEST_CASE and not is_dev_case(text)


if __name__ == "__main__":
    with edit_saved(Path(sys.argv[1])) as pipeline:
        given: Any = srsly.read_jsonl(sys.argv[2])
        if not teach_subjects(pipeline, parser_of(pipeline), given):
            sys.exit("That needs a hierarchical depcomp.Network.v3, and 150 cases.")
