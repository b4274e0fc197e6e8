"""The share of everyday cases that hold, by kind.

    python benchmarks/everyday.py zh [CASES.jsonl ...] [--failures]

A case is a text, with its `sents`, some of its `words`, its first `root`, some `arcs`
as [dependent, head, label], and some words' `lemmas`, `pos` and `feats`. One that is
marked `coarse` is parsed with words="coarse". A case holds when all that it names is
true. The cases are model-labelled, and are for measuring only.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from spacy.tokens import Doc, Token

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
WORD_VALUES: dict[str, Callable[[Token], Iterable[str]]] = {
    "lemmas": lambda token: [token.lemma_],
    "pos": lambda token: [token.pos_],
    "feats": lambda token: list(token.morph),
}


def faults(case: dict[str, Any], doc: Doc) -> Iterator[str]:
    """Yield a message for each thing that the case names and the Doc lacks."""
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
    for key, values_of in WORD_VALUES.items():
        for word, wanted in case.get(key, {}).items():
            found = [value for t in doc if t.text == word for value in values_of(t)]
            if wanted not in found:
                yield f"{key} of {word}: {found}, not {wanted}"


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
    docs = list(nlp.pipe(case["text"] for case in cases))
    if any(case.get("coarse") for case in cases):
        coarsen = nlp.add_pipe("depcomp_coarse_words")
    for case, doc in zip(cases, docs, strict=True):
        found = list(faults(case, coarsen(doc) if case.get("coarse") else doc))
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
