"""The share of everyday cases that hold, by kind.

    python benchmarks/everyday.py zh [CASES.jsonl ...] [--failures]

A case is a text, with its `sents`, some of its `words`, its first `root` and some
`arcs` as [dependent, head, label]. It holds when all that it names is true. The cases
are model-labelled, and are for measuring only.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spacy.tokens import Doc

import spacy_depcomp

CASES = Path(__file__).with_name("everyday.jsonl")
BOUNDARY_KINDS = {
    "list-stops",
    "inner-stops",
    "layout",
    "speech",
    "final-abbreviation",
    "citations",
}


def faults(case: dict[str, Any], doc: Doc) -> Iterator[str]:
    sentences = [sentence.text.strip() for sentence in doc.sents]
    if sentences != case.get("sents", sentences):
        yield f"sentences {sentences}"
    for word in set(case.get("words", ())) - {token.text for token in doc}:
        yield f"no word {word}"
    root = next(iter(doc.sents)).root.text
    if root != case.get("root", root):
        yield f"root {root}"
    arcs = {
        (token.text, token.head.text, label)
        for token in doc
        for label in (token.dep_.partition(":")[0], None)
    }
    for dependent, head, label in case.get("arcs", ()):
        if (dependent, head, label and label.partition(":")[0]) not in arcs:
            yield f"no {label}({head}, {dependent})"


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("model")
    cli.add_argument("cases", nargs="*", type=Path, default=[CASES])
    cli.add_argument("--failures", action="store_true", help="show each one")
    args = cli.parse_args()
    nlp = spacy_depcomp.load(args.model)
    lines = [line for path in args.cases for line in path.read_bytes().splitlines()]
    cases = [case for case in map(json.loads, lines) if case["lang"] == nlp.lang]
    holds: dict[str, list[bool]] = defaultdict(list)
    boundaries = []
    for case, doc in zip(cases, nlp.pipe(c["text"] for c in cases), strict=True):
        found = list(faults(case, doc))
        holds[case["kind"]].append(not found)
        if case["kind"].partition("-")[2] in BOUNDARY_KINDS:
            boundaries.append(not any(f.startswith("sentences") for f in found))
        if found and args.failures:
            parse = " ".join(f"{t.text.strip()}/{t.dep_}>{t.head.i}" for t in doc)
            print(f"{case['kind']}: {'; '.join(found)}\n    {parse}")
    totals = {"all": sum(holds.values(), []), "sentences of boundary cases": boundaries}
    for kind, results in (holds | totals).items():
        share = sum(results) / max(len(results), 1)
        print(f"{kind:<28} {sum(results):>3} of {len(results):<3} {share:>6.1%}")


if __name__ == "__main__":
    main()
