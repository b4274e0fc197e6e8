"""`depcomp inspect`: check and describe a treebank."""

import json
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from ..evaluation.inspection import Inspection, inspect_treebank
from ..evaluation.tables import Table, rounded
from .messages import report
from .options import Encoding

_REASONS = {
    "mst": "It builds crossing arcs, which are common here.",
    "eisner": "It builds no crossing arcs, and few or none are needed here.",
}


def inspect(
    treebank: Annotated[
        str,
        typer.Argument(
            metavar="TREEBANK", help="CoNLL-U or CoNLL-X; - is standard input."
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    encoding: Encoding = None,
) -> None:
    """Check a treebank's trees, describe them, and suggest a decoder.

    Each broken sentence is listed with its line, and makes the exit status 1.
    """
    found = inspect_treebank(treebank, encoding)
    for fault in found.faults:
        report(str(fault))
    if as_json:
        print(json.dumps(_to_json(found), ensure_ascii=False, indent=2))
    else:
        print("\n\n".join(_paragraphs(found)))
    if found.faults:
        raise typer.Exit(1)


def _to_json(found: Inspection) -> dict[str, Any]:
    return {
        "faults": [{"line": f.line, "cause": f.cause} for f in found.faults],
        "sizes": rounded(found.sizes),
        "crossing_arcs": round(found.crossing_arcs, 2),
        "crossing_sentences": round(found.crossing_sentences, 2),
        "decoder": found.decoder,
        **{table.key: table.to_json() for table in found.tables},
    }


def _paragraphs(found: Inspection) -> Iterator[str]:
    if not found.sizes["sentences"]:
        yield "No sentence is a tree." if found.faults else "There are 0 sentences."
        return
    yield Table("sizes", "", {"Size": found.sizes}).to_text()
    validity = (
        f"broken in {len(found.faults):,} of the sentences, which the figures leave out"
        if found.faults
        else "every sentence has one root, one head for each other word, and no cycle"
    )
    yield (
        f"Validity: {validity}.\n"
        f"Crossing (non-projective) arcs: {found.crossing_arcs:.2f}% of arcs, "
        f"in {found.crossing_sentences:.2f}% of sentences.\n"
        f"Decoder: {found.decoder}. {_REASONS[found.decoder]}"
    )
    for table in found.tables:
        if table.rows:
            yield table.to_text()
        elif table.key == "valencies":
            yield "Verb valency: found no verbs, or no labels of core arguments."
