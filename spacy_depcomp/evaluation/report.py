"""An evaluation as one self-contained web page."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import asdict
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import Environment, StrictUndefined

from ..arrays import Bools
from ..formats.sentence import MISSING
from ..visualize.diagram import Diagram
from ..visualize.drawing import FONTS, STYLE, draw
from ..visualize.text import printable
from .breakdowns import breakdowns, confusions
from .columns import Columns
from .comparison import Comparison
from .plots import bar_chart
from .scores import scores_of
from .tables import heading, show

_N_WORST = 10
# Added to a sentence's length when ranking by share of errors, lest the list be
# nothing but fragments with two words and two errors.
_LENGTH_PRIOR = 10


def report(comparison: Comparison, gold_name: str, system_name: str) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters.update(
        bar_chart=bar_chart, heading=heading, printable=printable, show=show
    )
    template = (files("spacy_depcomp.evaluation") / "report.html").read_text("utf-8")
    return environment.from_string(template).render(
        comparison=comparison,
        gold_name=gold_name,
        system_name=system_name,
        scores=asdict(scores_of(comparison)),
        tables=breakdowns(comparison),
        confusions=confusions(comparison),
        worst=list(_worst_sentences(comparison)),
        fonts=FONTS,
        drawing_style=STYLE,
    )


def _worst_sentences(comparison: Comparison) -> Iterator[dict[str, Any]]:
    gold, system = comparison.gold, comparison.system
    is_missed = comparison.is_scored & ~comparison.both
    is_false = comparison.system_is_scored & ~comparison.carry(comparison.both)
    errors = np.add.reduceat(is_missed, gold.starts, dtype=int)
    scored = np.add.reduceat(comparison.is_scored, gold.starts, dtype=int)
    ranking = np.argsort(-errors / (scored + _LENGTH_PRIOR), kind="stable")
    for sentence in ranking[errors[ranking] > 0][:_N_WORST].tolist():
        words = gold.words_in(sentence)
        start, end = gold.spans[words.start][0], gold.spans[words.stop - 1][1]
        system_words = slice(
            bisect_right(system.spans, start, key=lambda span: span[1]),
            bisect_left(system.spans, end, key=lambda span: span[0]),
        )
        above = _diagram(gold, words, is_missed)
        below = _diagram(system, system_words, is_false)
        yield {
            "name": gold.sentence_ids[sentence] or f"Sentence {sentence + 1}",
            "line": gold.lines[words.start],
            "errors": errors[sentence],
            "words": scored[sentence],
            "headless": below.heads.count(-1),
            "gold": draw(above, f"gold-{sentence}", below).markup,
            "system": draw(below, f"system-{sentence}", above).markup,
        }


def _diagram(treebank: Columns, words: slice, is_wrong: Bools) -> Diagram:
    """Return the diagram of a run of words, without the arcs from outside it."""
    heads = treebank.heads[words]
    is_inside = (words.start < heads) & (heads <= words.stop)
    return Diagram(
        words=treebank.forms[words],
        tags=["" if tag == MISSING else tag for tag in treebank.tags[words]],
        heads=np.select([is_inside, heads == 0], [heads - words.start, 0], -1).tolist(),
        labels=["" if label == MISSING else label for label in treebank.labels[words]],
        errors=set((np.flatnonzero(is_wrong[words]) + 1).tolist()),
    )
