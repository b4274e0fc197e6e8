"""Flat against clause-by-clause parsing: the table of docs/figures.md.

python benchmarks/clauses.py zh TEST.conllu [MORE.conllu] [--baseline FLAT_PIPELINE]
"""

import argparse
from itertools import product
from time import process_time

import numpy as np
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.vocab import Vocab
from threadpoolctl import threadpool_limits

import spacy_depcomp
from spacy_depcomp.arrays import Ints, head_indices, lengths_of, start_flags
from spacy_depcomp.decoders.clause_scores import pinned, within_clauses
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import to_doc
from spacy_depcomp.inference import predict
from spacy_depcomp.inference.clauses import decoding
from spacy_depcomp.inference.gold import read_gold
from spacy_depcomp.inference.punctuation import CLAUSE_MARKS
from spacy_depcomp.inference.result import Parse

RULES = {"@misc": "depcomp.RuleSplitter.v1"}


def literal(lengths, scores, starts, settings) -> decoding.Decoded:
    """Li and Zong to the letter: one root for each piece, and no second model."""
    decoder, arcs = settings.decoder, scores.arcs()
    pieces = lengths_of(starts)
    inner = decoder.parse(within_clauses(arcs, pieces))
    joining = pinned(arcs, decoding.settled_heads(inner, pieces, lengths))
    return decoding.Decoded(decoder.parse(joining), None, arcs, starts)


def run(parser, docs: list[Doc], decode=decoding.decode) -> tuple[Parse, float]:
    """The parse, and the seconds that it took."""
    predict.decode = decode
    start = process_time()
    result = parser.predict(docs)
    parser.set_annotations(docs, result)
    return result, process_time() - start


def one_sentence(vocab: Vocab, words: list[str]) -> list[Doc]:
    return [Doc(vocab, words, sent_starts=[i == 0 for i in range(len(words))])]


def interval(gains: Ints, lengths: Ints) -> str:
    """A 95% bootstrap interval, over sentences, for a gain in UAS."""
    drawn = np.random.default_rng(0).integers(len(gains), size=(2000, len(gains)))
    low, high = np.percentile(
        100 * gains[drawn].sum(1) / lengths[drawn].sum(1), [2.5, 97.5]
    )
    return f"{100 * gains.sum() / lengths.sum():+.2f} ({low:+.2f} to {high:+.2f})"


def report_roles(docs: list[Doc], references: list[Doc]) -> None:
    """For the clauses that the parser finds, its roles against the gold trees'."""
    pairs = []
    for doc, reference in zip(docs, references, strict=True):
        found = doc.spans["clauses"]
        wanted = [Span(reference, c.start, c.end, c.label) for c in found]
        reference.spans["clauses"] = wanted
        pairs += zip(found, reference.spans["clauses"], strict=True)
    for role in ("predicate", "subject"):
        places = [[getattr(c._.get(role), "i", None) for c in pair] for pair in pairs]
        share = np.mean([ours == gold for ours, gold in places])
        print(f"{role}: as in the gold tree for {share:.1%} of {len(pairs)} clauses")


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("model")
    cli.add_argument("treebanks", nargs="+")
    cli.add_argument("--rounds", type=int, default=15, help="of timing")
    cli.add_argument("--baseline", help="a pipeline trained with hierarchical = false")
    args = cli.parse_args()
    threadpool_limits(1)
    nlp = spacy_depcomp.load(args.model)
    sentences = [s for path in args.treebanks for s in read_treebank(path)]

    def make_docs() -> list[Doc]:
        return [to_doc(nlp.vocab, [s], annotated=False) for s in sentences]

    references = [to_doc(nlp.vocab, [sentence]) for sentence in sentences]
    examples = list(map(Example, make_docs(), references))
    gold = read_gold(examples, nlp.get_pipe("depcomp").labels, CLAUSE_MARKS)
    head_ids, marks = head_indices(gold.heads, gold.lengths), gold.candidates.marks
    pieces = start_flags(gold.lengths)
    pieces[marks + 1] = True
    across = np.cumsum(pieces)[head_ids] != np.cumsum(pieces)
    size = np.repeat(gold.lengths, gold.lengths)
    groups = {
        "all": size > 0,
        "≤ 20 words": size <= 20,
        "> 20": size > 20,
        "> 40": size > 40,
        "inside": ~across,
        "across": across,
    }
    methods = {
        "flat": (args.model, {"hierarchical": False}),
        "literal rule method": (args.model, {"hierarchical": True, "splitter": RULES}),
        "learned method": (args.model, {"hierarchical": True}),
    }
    if args.baseline:
        methods = {"flat, trained flat": (args.baseline, {}), **methods}

    parsers = {
        name: spacy_depcomp.load(model, **options).get_pipe("depcomp")
        for name, (model, options) in methods.items()
    }
    results, timings = {}, {name: [] for name in methods}
    # The methods take turns, so that a busy moment slows them alike.
    for _, (name, parser) in product(range(args.rounds), parsers.items()):
        decode = literal if "splitter" in methods[name][1] else decoding.decode
        results[name], seconds = run(parser, make_docs(), decode)
        timings[name].append(seconds)

    print("| method |", " | ".join(groups), "| splitter P / R | µs a word |")
    print("|---" * (len(groups) + 3) + "|")
    is_right = {}
    for name, result in results.items():
        seconds = np.median(timings[name])
        is_right[name] = result.head_indices == head_ids
        found, wanted = result.clause_starts[marks + 1], gold.divides == 1
        splits = ""
        if found.any():
            splits = (
                f"{100 * wanted[found].mean():.1f} / {100 * found[wanted].mean():.1f}"
            )
        cells = [
            f"{100 * is_right[name][group].mean():.2f}" for group in groups.values()
        ]
        print(
            "|",
            " | ".join([name, *cells, splits, f"{1e6 * seconds / len(size):.1f}"]),
            "|",
        )

    share = 1 - np.median(np.divide(timings["flat"], timings["learned method"]))
    print(f"clauses take {share:.1%} of the component's time")

    is_long = gold.lengths > 20
    for name in (name for name in methods if name.startswith("flat")):
        gains = is_right["learned method"].astype(int) - is_right[name]
        by_sentence = np.bincount(np.cumsum(start_flags(gold.lengths)) - 1, gains)
        gain = interval(by_sentence[is_long], gold.lengths[is_long])
        print(f"gain over 20 words, against {name}: {gain}")

    parser = parsers["learned method"]
    report_roles(list(parser.pipe(make_docs(), batch_size=len(sentences))), references)

    words = [form for s in sentences for form in s.forms[:-1] + ["，"]]
    for n in (1000, 4000):
        chains = (one_sentence(nlp.vocab, words[:n]) for _ in range(args.rounds))
        seconds = min(run(parser, chain)[1] for chain in chains)
        print(f"a comma chain of {n} words: {1000 * seconds:.0f} ms")


if __name__ == "__main__":
    main()
