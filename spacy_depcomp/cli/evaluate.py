"""`depcomp evaluate`: score a parse against gold trees."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ..evaluation.breakdowns import breakdowns
from ..evaluation.comparison import Comparison
from ..evaluation.scores import scores_of
from ..evaluation.tables import Table, rounded
from ..formats.conll import read_treebank
from ..io.writing import check_outputs, replacing
from .options import Encoding


def evaluate(
    gold: Annotated[str, typer.Argument(metavar="GOLD", help="The correct trees.")],
    system: Annotated[
        str,
        typer.Argument(
            metavar="SYSTEM", help="A parse of the same text; - is standard input."
        ),
    ],
    punctuation: Annotated[
        bool, typer.Option("--punct/--no-punct", help="Score punctuation too.")
    ] = True,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    html: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write a report with plots and trees."),
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Score a parse against gold trees, both in CoNLL-U or CoNLL-X.

    Words and sentences may differ between the files; the text may not.
    """
    check_outputs([html], [gold, system])
    comparison = Comparison(
        read_treebank(gold, encoding), read_treebank(system, encoding), punctuation
    )
    scores, tables = asdict(scores_of(comparison)), breakdowns(comparison)
    if html:
        from ..evaluation.report import report  # slow: it imports spaCy

        with replacing(html) as file:
            name = "standard input" if system == "-" else system
            file.write(report(comparison, gold, name).encode())
    if as_json:
        result = {**rounded(scores), "punctuation": punctuation}
        parts = {table.key: table.to_json() for table in tables}
        print(json.dumps(result | parts, ensure_ascii=False, indent=2))
    else:
        name = "With punctuation" if punctuation else "Without punctuation"
        tables.insert(0, Table("scores", "", {name: scores}))
        print("\n\n".join(table.to_text() for table in tables if table.rows))
