"""Dividing the paragraphs of any amount of text among small files, at random.

A shard is the unit of labelling, of resuming and of what training holds in memory.
Each is a sample of all the text, so the first few make a fair sample too.
"""

import math
import random
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from ...formats.names import Input, kind_of
from ...formats.records import OnFault
from ...formats.stream.inputs import read_passages
from ...formats.stream.passages import Passage
from ...io.compression import is_compressed
from ...io.errors import FormatError
from ...io.fingerprints import file_fingerprint, model_fingerprint

TEXT_FOLDER = ".text"  # of the shards, in the folder of labels
NAME_LENGTH = 16
SHARD_BYTES = 60_000
BUFFERED_CHARACTERS = 4_000_000
# The held-out shard gets this share of the text, but no more than a shard's size.
HELD_OUT = 0.05
# Each Chinese or Japanese character counts as a word.
WORD = re.compile(r"[\u3040-\u9fff]|[^\s\u3000-\u9fff\uff00-\uffef]+")


@dataclass(frozen=True)
class TextOptions:
    lang: str | None
    input: Input | None = None
    encoding: str | None = None
    field: str | None = None


def _refuse(fault: FormatError) -> None:
    raise fault


def write_shards(
    files: Sequence[Path],
    folder: Path,
    options: TextOptions,
    on_fault: OnFault = _refuse,
) -> list[Path]:
    """Write the files' paragraphs to shards. Return those, the held-out one first.

    The same files give the same shards. A small file goes to fewer shards, so that in
    the first ones the files have shares by the square roots of their sizes, and no
    large file dominates. A bad record goes to `on_fault`.
    """
    sizes = [_text_size(file, options) + 1 for file in files]
    largest = max(sizes)
    n_shards = sum(math.sqrt(size * largest) for size in sizes) / SHARD_BYTES
    held_out = min(HELD_OUT, SHARD_BYTES / sum(sizes))
    shards, rng, is_first = Shards(folder), random.Random(0), True
    for file, size in zip(files, sizes, strict=True):
        reach = math.ceil(n_shards * math.sqrt(size / largest))
        for paragraph in _paragraphs(_passages(file, options, on_fault)):
            is_held_out = rng.random() < held_out or is_first
            shards.add(0 if is_held_out else rng.randint(1, reach), paragraph)
            is_first = False
    paths = shards.flush()
    if len(paths) < 2:
        raise ValueError(
            "There is too little text to learn from: give at least a few paragraphs, "
            "with blank lines between them."
        )
    return paths


def first_shards(paths: Sequence[Path], max_words: int | None) -> list[Path]:
    """Return as many of the first shards as it takes to hold about this many words."""
    chosen, n_words = [], 0
    for path in paths:
        if max_words is not None and n_words >= max_words:
            break
        chosen.append(path)
        n_words += len(WORD.findall(path.read_text("utf-8")))
    return chosen


def labelled_paths(shards: Sequence[Path], labels: Path, teacher: str) -> list[Path]:
    """Return the path of each shard's treebank in the folder of labels.

    They are named by their text and teacher, so any run finds them.
    """
    folder = labels / str(model_fingerprint(teacher))[:NAME_LENGTH]
    names = (str(file_fingerprint(shard))[:NAME_LENGTH] for shard in shards)
    return [folder / f"{name}.conllu" for name in names]


class Shards:
    """A writer that appends to many files, without holding them open or much text."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.size = folder, 0
        self.waiting: dict[int, list[str]] = defaultdict(list)
        self.written: dict[int, Path] = {}

    def add(self, shard: int, paragraph: str) -> None:
        self.waiting[shard].append(f"{paragraph}\n\n")
        self.size += len(paragraph)
        if self.size > BUFFERED_CHARACTERS:
            self.flush()

    def flush(self) -> list[Path]:
        """Write the waiting paragraphs, and return all the shards so far, in order."""
        for shard, paragraphs in self.waiting.items():
            mode = "ab" if shard in self.written else "wb"
            path = self.written[shard] = self.folder / f"{shard:06}.txt"
            with path.open(mode) as file:
                file.write("".join(paragraphs).encode())
        self.waiting.clear()
        self.size = 0
        return [self.written[shard] for shard in sorted(self.written)]


def _text_size(file: Path, options: TextOptions) -> int:
    """Return how many bytes of text a file holds, without markup or other fields."""
    passages = _passages(file, options, on_fault=lambda fault: None)
    start = list(islice(passages, 1)) if file.is_file() else []  # A pipe is read once.
    is_marked_up = (options.input or kind_of(file)) in ("html", "markdown", "srt")
    if start and (start[0].record or is_marked_up or is_compressed(file)):
        texts = _paragraphs(chain(start, passages))
        return sum(len(text.encode()) + 2 for text in texts)
    return file.stat().st_size


def _passages(file: Path, options: TextOptions, on_fault: OnFault) -> Iterator[Passage]:
    kind, field = options.input, options.field
    return read_passages(file, kind, field, options.encoding, options.lang, on_fault)


def _paragraphs(passages: Iterable[Passage]) -> Iterator[str]:
    for passage in passages:
        yield from (raw.text for raw in passage.raw_texts)
        yield from (sentence.text for sentence in passage.sentences)
