"""Scores for enhanced dependencies, triples, and clauses' senses and subjects.

    python benchmarks/extraction.py en [--treebank TEST.conllu] [--text FILE]
    python benchmarks/extraction.py zh [--subjects CASES.jsonl] [--text FILE]

The cases beside this file are model-labelled, and are for measuring only. ELAS is
udeval's, from the `udtools` package. `--text` times triples against the parse.
"""

import argparse
import io
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
from accuracy import calibration_error
from spacy.language import Language
from spacy.tokens import Doc, Span, Token
from udtools import udeval

import spacy_depcomp
from spacy_depcomp.formats.conll import read_treebank, to_conllu
from spacy_depcomp.formats.docs import locate_sentences, to_doc
from spacy_depcomp.formats.sentence import DEPS
from spacy_depcomp.syntax.clause_roles import ClauseRoles, clause_roles
from spacy_depcomp.syntax.enhanced import deps_cells
from spacy_depcomp.syntax.triples import Triple, triples
from spacy_depcomp.training.distil.export import paragraphs_of

HERE = Path(__file__).parent
Case = dict[str, Any]


def parsed_cases(nlp: Language, path: Path) -> list[tuple[Case, Doc]]:
    cases = map(json.loads, path.read_bytes().splitlines())
    own = [case for case in cases if case.get("lang", "zh") == nlp.lang]
    return list(zip(own, nlp.pipe(case["text"] for case in own), strict=True))


def conllu_lines(docs: Iterable[Doc]) -> Iterator[str]:
    """Yield the Docs' sentences as CoNLL-U, with their enhanced graphs."""
    for doc in docs:
        sentences, ids = list(locate_sentences(doc)), [0] * len(doc)
        for _, tokens in sentences:
            for id, token in enumerate(tokens, 1):
                ids[token] = id
        cells = deps_cells(doc, ids)
        for sentence, tokens in sentences:
            sentence.set_column(DEPS, [cells[token] for token in tokens])
            yield to_conllu(sentence)


def report_elas(nlp: Language, path: Path) -> None:
    gold = list(read_treebank(path))
    inputs = {
        "the gold trees": (to_doc(nlp.vocab, [sentence]) for sentence in gold),
        "gold words": nlp.pipe(to_doc(nlp.vocab, [s], annotated=False) for s in gold),
        "raw text": nlp.pipe(paragraphs_of(gold, nlp.lang)),
    }
    for name, docs in inputs.items():
        system = udeval.load_conllu(io.StringIO("".join(conllu_lines(docs))), name, {})
        scores = udeval.evaluate(udeval.load_conllu_file(path), system)
        elas, las = (100 * scores[metric].f1 for metric in ("ELAS", "LAS"))
        print(f"ELAS from {name}: {elas:.2f}, with LAS {las:.2f}")


def report_triples(cases: list[tuple[Case, Doc]], shows_failures: bool) -> None:
    n_right = n_all = 0
    for case, doc in cases:
        gold = Counter(map(tuple, case["triples"]))
        found = Counter(
            (*(None if part is None else part.text for part in t[:3]), t.negated)
            for t in triples(doc)
        )
        n_right += (gold & found).total()
        n_all += gold.total() + found.total()
        if shows_failures and gold != found:
            print(f"  {doc} lacks {list(gold - found)}, adds {list(found - gold)}")
    print(f"Triples: F1 {200 * n_right / n_all:.1f} on {len(cases)} texts")


def clause_at(clauses: list[ClauseRoles], character: int) -> ClauseRoles:
    return next(roles for roles in clauses if character < roles.clause.end_char)


def report_senses(cases: list[tuple[Case, Doc]], shows_failures: bool) -> None:
    n_right = 0
    for case, doc in cases:
        start = case["text"].index(case["clause"])
        start += case["clause"].index(case["connective"])
        sense = clause_at(clause_roles(doc), start).sense
        n_right += sense == case["sense"]
        if shows_failures and sense != case["sense"]:
            print(f"  {doc} gives {sense}, not {case['sense']}")
    print(f"Senses: {100 * n_right / len(cases):.1f}% of {len(cases)}")


def matches(found: Token | Span | None, places: Sequence[Sequence[int]]) -> bool:
    """Tell whether words overlap one of some places, or are None if there is none."""
    if found is None:
        return not places
    start = found.idx if isinstance(found, Token) else found.start_char
    return any(start < end and first < start + len(found.text) for first, end in places)


def fits(triple: Triple, entry: Case) -> bool:
    """Tell whether a triple has an entry's predicate, subject, object and negation.

    An entry has grammatical roles, and takes 是 for the predicate of "X 是 Y".
    """
    children = list(triple.predicate.children)
    subject, object = triple.subject, triple.object
    objects = [entry["object"]] if entry["object"] else []
    if triple.negated != entry["negated"]:
        return False
    if any(c.dep_ == "cop" and matches(c, [entry["predicate"]]) for c in children):
        return matches(subject, entry["subject"]) and matches(triple.predicate, objects)
    if not matches(triple.predicate, [entry["predicate"]]):
        return False
    if any(child.dep_ == "aux:pass" for child in children):
        return matches(object, entry["subject"])
    return matches(subject, entry["subject"]) and matches(object, objects)


def report_subjects(cases: list[tuple[Case, Doc]]) -> None:
    right: dict[str, list[bool]] = defaultdict(list)
    estimates = []
    for case, doc in cases:
        clauses, found = clause_roles(doc), list(triples(doc))
        for entry in case["clauses"]:
            roles = clause_at(clauses, entry["predicate"][0])
            is_right = matches(roles.subject, entry["subject"])
            kind = "Stated subjects" if entry["stated"] else "Unstated subjects"
            right[kind].append(is_right)
            right["Entries with the right triple"].append(
                any(fits(triple, entry) for triple in found)
            )
            if roles.subject_prob is not None:
                estimates.append((roles.subject_prob, is_right))
    for name, values in sorted(right.items(), reverse=True):
        print(f"{name}: {100 * np.mean(values):.1f}% of {len(values)}")
    if estimates:
        error = calibration_error(*np.array(estimates).T)
        print(f"Calibration error of subject_prob: {error:.3f} on {len(estimates)}")
    else:
        print("The subjects are those of the rules, so they have no probabilities.")


def report_time(nlp: Language, path: Path, n_texts: int = 500) -> None:
    """Print the least CPU time of triples over that of the parse, in three rounds."""
    texts = list(filter(str.strip, path.read_text("utf-8").splitlines()))[:n_texts]
    rounds = []
    for _ in range(3):
        start = process_time()
        docs = list(nlp.pipe(texts))
        middle = process_time()
        n_triples = sum(1 for doc in docs for _ in triples(doc))
        rounds.append((middle - start, process_time() - middle))
    parsing, extracting = np.min(rounds, axis=0)
    print(f"{n_triples} triples took {extracting / parsing:.2f} of the parse's time")


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("model")
    cli.add_argument("--treebank", type=Path, help="CoNLL-U with enhanced dependencies")
    cli.add_argument("--triples", type=Path, default=HERE / "triples.jsonl")
    cli.add_argument("--senses", type=Path, default=HERE / "senses.jsonl")
    cli.add_argument("--subjects", type=Path)
    cli.add_argument("--text", type=Path, help="a text on each line")
    cli.add_argument("--failures", action="store_true", help="show each one")
    args = cli.parse_args()
    nlp = spacy_depcomp.load(args.model)
    if cases := parsed_cases(nlp, args.triples):
        report_triples(cases, args.failures)
    if cases := parsed_cases(nlp, args.senses):
        report_senses(cases, args.failures)
    if args.subjects:
        report_subjects(parsed_cases(nlp, args.subjects))
    if args.treebank:
        report_elas(nlp, args.treebank)
    if args.text:
        report_time(nlp, args.text)


if __name__ == "__main__":
    main()
