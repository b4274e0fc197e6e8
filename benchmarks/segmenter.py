"""Times the Chinese segmenter against jieba, in one run and on one thread.

    python benchmarks/segmenter.py TREEBANK.conllu [--model zh|PATH]

Each gets the treebank's sentences one at a time, and then twenty at a time. Finding
the words gives a list of strings; building the Doc adds spaCy's own work, which is
the same for both, and is far more for words that the vocabulary has not met.
The two take turns, as a shared machine's speed drifts; figures are medians.
"""

import argparse
import logging
import time
from collections.abc import Callable
from statistics import median

import jieba
import spacy
from spacy.tokens import Doc

import spacy_depcomp
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.tokenizers.chinese.segmenter import Segmenter
from spacy_depcomp.tokenizers.chinese.word_model import WordModel

ROUNDS = 15
Tokenize = Callable[[str], object]


def characters_per_second(make: Callable[[], Tokenize], texts: list[str]) -> float:
    tokenize = make()
    start = time.process_time()
    for text in texts:
        tokenize(text)
    return sum(map(len, texts)) / (time.process_time() - start)


def new_jieba_tokenizer() -> Tokenize:
    vocab = spacy.blank("zh").vocab

    def tokenize(text: str) -> Doc:
        words = jieba.lcut(text)
        return Doc(vocab, words=words, spaces=[False] * len(words))

    return tokenize


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank")
    parser.add_argument("--model", default="zh")
    arguments = parser.parse_args()
    jieba.setLogLevel(logging.WARNING)
    jieba.initialize()
    segmenter = spacy_depcomp.load(arguments.model).tokenizer
    saved = segmenter.to_bytes()
    model, jieba_tokenizer = WordModel.from_bytes(saved), new_jieba_tokenizer()

    def find_words(text: str) -> object:
        units = model.units(text)
        return units.tokens(text, model.starts(units))

    tasks = {
        "words only": (lambda: find_words, lambda: jieba.lcut),
        "Doc, known words": (lambda: segmenter, lambda: jieba_tokenizer),
        "Doc, new vocabulary": (
            lambda: Segmenter(spacy.blank("zh").vocab).from_bytes(saved),
            new_jieba_tokenizer,
        ),
    }
    sentences = [sentence.text for sentence in read_treebank(arguments.treebank)]
    print(f"{'characters/s':20} {'sentences':>9} {'ours':>10} {'jieba':>10} ratio")
    for size in (1, 20):
        starts = range(0, len(sentences), size)
        texts = ["".join(sentences[start : start + size]) for start in starts]
        for name, makers in tasks.items():
            rounds = [
                [characters_per_second(make, texts) for make in makers]
                for _ in range(ROUNDS)
            ]
            ours, theirs = map(median, zip(*rounds, strict=True))
            ratio = median(a / b for a, b in rounds)
            print(f"{name:20} {size:9} {ours:10,.0f} {theirs:10,.0f} {ratio:5.1f}")


if __name__ == "__main__":
    main()
