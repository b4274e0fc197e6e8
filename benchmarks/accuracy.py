"""Accuracy under each decoder and from raw text, calibration, and the cost of int8.

    python benchmarks/accuracy.py zh TEST.conllu [--write FOLDER] [--floats]

Scores equal udeval's. `--write` keeps the CoNLL-U, to check that.
"""

import argparse
import gc
import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from spacy.tokens import Doc

import spacy_depcomp
from spacy_depcomp.evaluation.scores import score
from spacy_depcomp.formats.conll import read_treebank, write_treebank
from spacy_depcomp.formats.docs import to_doc, to_sentences
from spacy_depcomp.formats.sentence import FEATS, LEMMA, XPOS, Sentence
from spacy_depcomp.training.distil.export import paragraphs_of
from spacy_depcomp.trees.validate import crossing_arcs

DECODERS = ("eisner", "mst", "arc_eager", "arc_standard")
LOADED = []


def parse_gold_words(model: str, gold: list[Sentence], **options: object) -> list[Doc]:
    """In one batch, which a transformer then encodes just once for all decoders."""
    nlp = spacy_depcomp.load(model, **options)
    LOADED.append(nlp)  # so that the pipelines share one encoder
    docs = [to_doc(nlp.vocab, [s], annotated=False) for s in gold]
    return list(nlp.pipe(docs, batch_size=len(docs)))


def sentences_of(docs: Iterable[Doc]) -> list[Sentence]:
    return [sentence for doc in docs for sentence in to_sentences(doc)]


def parse_raw_text(model: str, gold: list[Sentence]) -> list[Doc]:
    nlp = spacy_depcomp.load(model)
    return list(nlp.pipe(paragraphs_of(gold, nlp.lang)))


def agreement(gold: list[Sentence], system: list[Sentence], column: int) -> float:
    """The percentage of words, which are the same on both sides, equal in a column."""
    ours, theirs = (
        [value for sentence in side for value in sentence.column(column)]
        for side in (system, gold)
    )
    if column == FEATS:
        ours, theirs = ([{*(v or "").split("|")} for v in x] for x in (ours, theirs))
    return 100 * np.mean([a == b for a, b in zip(ours, theirs, strict=True)])


def calibration_error(probabilities: np.ndarray, is_right: np.ndarray) -> float:
    bins = np.minimum(probabilities * 10, 9).astype(int)
    return np.abs(np.bincount(bins, probabilities - is_right)).sum() / len(bins)


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("model")
    cli.add_argument("treebank")
    cli.add_argument("--write", type=Path, metavar="FOLDER")
    cli.add_argument("--floats", action="store_true", help="also run without int8")
    args = cli.parse_args()
    gold = list(read_treebank(args.treebank))
    gold_heads = np.concatenate([sentence.heads for sentence in gold])
    crosses = np.concatenate([crossing_arcs(sentence.heads) for sentence in gold])

    def report(name: str, docs: list[Doc], extra: str = "") -> None:
        system = sentences_of(docs)
        s = score(gold, system)
        print(
            f"{name}: UAS {s.uas:.2f} LAS {s.las:.2f} UPOS {s.upos:.2f} "
            f"words {s.words:.2f} sentences {s.sentences:.2f}{extra}"
        )
        if args.write:
            args.write.mkdir(parents=True, exist_ok=True)
            with open(args.write / f"{name}.conllu", "w", encoding="utf-8") as file:
                write_treebank(system, file)

    for decoder in DECODERS:
        docs = parse_gold_words(args.model, gold, decoder=decoder)
        is_right = np.concatenate([s.heads for s in sentences_of(docs)]) == gold_heads
        probabilities = np.array([t._.head_prob or 0 for doc in docs for t in doc])
        error = calibration_error(probabilities, is_right)
        found = f"{is_right[crosses].sum()}/{crosses.sum()}"
        report(decoder, docs, f" ECE {error:.3f} crossing arcs {found}")
    columns = {"lemmas": LEMMA, "XPOS": XPOS, "features": FEATS}
    system = sentences_of(docs)
    print(*(f"{name} {agreement(gold, system, i):.2f}" for name, i in columns.items()))
    report("raw", parse_raw_text(args.model, gold))
    if args.floats:
        LOADED.clear()
        gc.collect()
        os.environ["DEPCOMP_KERNEL"] = "portable"
        report("float", parse_gold_words(args.model, gold))


if __name__ == "__main__":
    main()
