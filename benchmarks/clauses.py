"""Flat parsing against parsing in levels, on ordinary and on run-on text.

    python benchmarks/clauses.py zh DEV.conllu TEST.conllu [--tags] [--rounds 15]

Run-on text is gold sentences whose full stops are written as commas. An arc "across
commas" is one of a word, not a mark, that crosses a comma inside a gold sentence, so no
convention for joining the sentences affects it. All input is gold words and sentences.
"""

import argparse
from dataclasses import dataclass
from time import process_time

import numpy as np
from spacy.tokens import Doc
from threadpoolctl import threadpool_limits

import spacy_depcomp
from spacy_depcomp.arrays import head_indices
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.inference.punctuation import CLAUSE_MARKS
from spacy_depcomp.pipeline.parser import parser_of


@dataclass
class Treebank:
    """The words of some sentences, end to end, with their gold heads."""

    words: np.ndarray
    tags: np.ndarray
    heads: np.ndarray
    lengths: np.ndarray
    gives_tags: bool

    @classmethod
    def read(cls, path: str, gives_tags: bool, stops: str = "") -> "Treebank":
        """Read a treebank; with `stops`, only its sentences that end in one."""
        found = [s for s in read_treebank(path) if not stops or s.forms[-1] in stops]
        lengths = np.array([len(s) for s in found], dtype=np.int32)
        heads = head_indices(np.concatenate([s.heads for s in found]), lengths)
        words, tags = np.array([r[1:4:2] for s in found for r in s.words], object).T
        return cls(words, tags, heads, lengths, gives_tags)

    @property
    def is_across(self) -> np.ndarray:
        stretch = np.isin(self.words, list(CLAUSE_MARKS)).cumsum()
        return (stretch != stretch[self.heads]) & (self.tags != "PUNCT")

    def docs(self, vocab, joined: int = 1, as_spaces: bool = False) -> list[Doc]:
        """Return a Doc for each so many sentences, as one sentence."""
        words, ends = self.words.copy(), self.lengths.cumsum()
        bounds = np.unique(np.append(ends[joined - 1 :: joined], ends[-1]))
        words[np.setdiff1d(ends, bounds) - 1] = "，"
        is_kept, docs = self.kept(as_spaces), []
        for places in np.split(np.arange(len(words)), bounds[:-1]):
            places = places[is_kept[places]]
            docs.append(
                Doc(
                    vocab,
                    words[places].tolist(),
                    (~np.append(is_kept, True)[places + 1]).tolist(),
                    sent_starts=[i == 0 for i in range(len(places))],
                    pos=self.tags[places].tolist() if self.gives_tags else None,
                )
            )
        return docs

    def kept(self, as_spaces: bool) -> np.ndarray:
        return self.words != "，" if as_spaces else np.ones(len(self.words), bool)

    def right(self, parser, joined: int = 1, as_spaces: bool = False) -> np.ndarray:
        """Return which words the parser gives their gold heads."""
        parse = parser.predict(self.docs(parser.vocab, joined, as_spaces))
        places = np.flatnonzero(self.kept(as_spaces))
        heads = np.full_like(self.heads, -1)
        heads[places] = places[parse.head_indices]
        return heads == self.heads


def report_accuracy(name: str, parser, dev: Treebank, test: Treebank) -> None:
    apart, fours = (100 * dev.right(parser, n)[dev.is_across].mean() for n in (1, 4))
    right, is_word = test.right(parser), test.tags != "PUNCT"
    commas = 100 * right[is_word].mean()
    spaces = 100 * test.right(parser, as_spaces=True)[is_word].mean()
    print(
        f"{name}: dev across commas {apart:.1f} apart, {fours:.1f} in fours, "
        f"gap {apart - fours:.1f}\n"
        f"  test UAS {100 * right.mean():.2f}, "
        f"across commas {100 * right[test.is_across].mean():.1f}\n"
        f"  test UAS without marks {commas:.2f}, with spaces for commas {spaces:.2f}, "
        f"gap {commas - spaces:.2f}"
    )


def report_time(parsers: dict, dev: Treebank, rounds: int) -> None:
    """Print the cost of a word. The cases take turns, so a busy moment slows all."""
    cases = [(name, joined) for name in parsers for joined in (1, 8, 40, 400)]
    seconds = {case: [] for case in cases}
    for name, joined in cases * rounds:
        parser = parsers[name]
        docs = dev.docs(parser.vocab, joined)
        start = process_time()
        parser.set_annotations(docs, parser.predict(docs))
        seconds[name, joined].append(process_time() - start)
    for name, joined in cases:
        own = np.array(seconds[name, joined])
        ratios = [np.median(own / seconds[other, 1]) for other in (name, "flat")]
        print(
            f"{name}, {joined} joined: {1e6 * np.median(own) / len(dev.words):.1f} µs "
            f"a word, {ratios[0]:.2f} times its own in one, {ratios[1]:.2f} of flat's"
        )


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("model")
    cli.add_argument("dev")
    cli.add_argument("test")
    cli.add_argument("--tags", action="store_true", help="give a preset the gold tags")
    cli.add_argument("--rounds", type=int, default=15, help="of timing")
    args = cli.parse_args()
    threadpool_limits(1)
    dev = Treebank.read(args.dev, args.tags, stops="。")
    test = Treebank.read(args.test, args.tags)
    parsers = {
        name: parser_of(spacy_depcomp.load(args.model, hierarchical=name == "levels"))
        for name in ("flat", "levels")
    }
    for name, parser in parsers.items():
        report_accuracy(name, parser, dev, test)
    if args.rounds:
        report_time(parsers, dev, args.rounds)


if __name__ == "__main__":
    main()
