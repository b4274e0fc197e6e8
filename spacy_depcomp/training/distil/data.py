"""The student's training data: labelled shards, treebanks and generated documents."""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from spacy.language import Language
from spacy.training import Example

from ...formats.conll import read_treebank
from ...formats.sentence import Sentence
from ..corpus import to_example
from ..dev_cases import is_dev_case
from ..generate import generate_documents
from ..generate.source import NoStatements
from ..generate.tree import read_tree, to_sentence, without
from ..line_breaks import layout_batcher

SHARDS_PER_ROUND = 8
GENERATED_SHARE = 0.1  # of a round's labelled words
SENTENCES_PER_DOC = 4
# So that the model sees sentences follow each other, where the text has one a line.
JOIN_RATE = 0.5
# Reviews and chat often have no marks between their clauses.
UNMARKED_RATE, MAX_UNMARKED_WORDS = 0.04, 25
BATCH_WORDS = 1000
MAX_WORDS = 150  # A longer sentence is rarely one, and costs as much as many.

Document = list[Sentence]


@dataclass(frozen=True)
class Mixture:
    """The labelled shards and gold sentences, which are served in rounds.

    A round is a few shards, with their share of the gold and generated documents.

    Only one round is in memory at a time, and its number decides all that is in it.
    """

    shards: Sequence[Path]
    gold: Sequence[Sentence]
    gold_repeats: int = 3  # in an epoch

    @property
    def n_rounds(self) -> int:
        """The number of rounds in an epoch."""
        return -(-len(self.shards) // SHARDS_PER_ROUND)

    def batches(self, nlp: Language, number: int) -> list[list[Example]]:
        """Return the batches of the round with this number, counted over all epochs."""
        epoch, place = divmod(number, self.n_rounds)
        order = random.Random(epoch).sample(self.shards, len(self.shards))
        rng = random.Random(number)
        labelled = list(_sentences(order[place :: self.n_rounds]))
        gold = list(_documents(self.gold, random.Random(epoch))) * self.gold_repeats
        random.Random(epoch).shuffle(gold)
        labelled = [_sometimes_unmarked(sentence, rng) for sentence in labelled]
        documents = [*_documents(labelled, rng), *gold[place :: self.n_rounds]]
        n_words = int(GENERATED_SHARE * sum(map(len, labelled)))
        sources = [sentence for document in documents for sentence in document]
        documents += generated(nlp, sources, n_words, number)
        rng.shuffle(documents)
        examples = (to_example(nlp.vocab, document) for document in documents)
        return list(layout_batcher(BATCH_WORDS)(examples))

    def endless_batches(self, nlp: Language, first: int) -> Iterator[list[Example]]:
        """Yield the batches of every round, from round `first` on."""
        for number in count(first):
            yield from self.batches(nlp, number)

    def labelled(self) -> Iterator[Sentence]:
        """Yield the teacher's sentences, in order."""
        return _sentences(self.shards)

    def sample(self, max_words: int) -> Iterator[Sentence]:
        """Yield the treebanks' sentences, and labelled ones up to this many words."""
        yield from self.gold
        for sentence in _sentences(self.shards):
            if (max_words := max_words - len(sentence)) < 0:
                return
            yield sentence


def generated(
    nlp: Language, sources: Sequence[Sentence], n_words: int, seed: int = 0
) -> Iterator[Document]:
    """Yield generated documents, unless there is neither a grammar nor a statement."""
    with suppress(NoStatements):
        yield from generate_documents(nlp.lang or "xx", sources, n_words, seed)


def _sentences(shards: Iterable[Path]) -> Iterator[Sentence]:
    for shard in shards:
        for sentence in read_treebank(shard, "utf-8"):
            if len(sentence) <= MAX_WORDS and not is_dev_case(sentence.text):
                yield sentence


def _sometimes_unmarked(sentence: Sentence, rng: random.Random) -> Sentence:
    """Return the sentence, or now and then a short Chinese one without its commas."""
    is_short = len(sentence) <= MAX_UNMARKED_WORDS and "，" in sentence.forms
    if not (is_short and rng.random() < UNMARKED_RATE):
        return sentence
    tree = read_tree(sentence)
    heads = {word.head for word in tree}
    marks = [w for w in tree if w.form == "，" and w.head and w not in heads]
    unmarked = to_sentence(without(tree, marks))
    unmarked.comments[:0] = ["# newpar"] * sentence.starts_paragraph
    return unmarked


def _documents(sentences: Iterable[Sentence], rng: random.Random) -> Iterator[Document]:
    """Yield runs of sentences. Only one with a stop runs on past a paragraph."""
    document: Document = []
    for sentence in sentences:
        if document:
            is_joined = (
                document[-1].forms[-1] in "。！？.!?" and rng.random() < JOIN_RATE
            )
            is_apart = sentence.starts_paragraph and not is_joined
            if is_apart or len(document) == SENTENCES_PER_DOC:
                yield document
                document = []
        document.append(sentence)
    if document:
        yield document
