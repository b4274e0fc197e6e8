"""Measure `depcomp parse` on one large file: against `nlp.pipe`, on two workers against
one process, and its memory against that for a tenth of the file.

python benchmarks/corpus.py TREEBANK.conllu --model zh
python benchmarks/corpus.py TEXT.txt MORE.txt --model en --only pipe

Every run is a new process. On a busy machine, trust only the CPU times. It needs Unix.
"""

import argparse
import filecmp
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.names import kind_of
from spacy_depcomp.io.reading import read_lines

SENTENCES_PER_PARAGRAPH = 5
PIPE = """
import sys, spacy_depcomp
nlp = spacy_depcomp.load(sys.argv[1])
with open(sys.argv[2], encoding="utf-8") as file:
    for doc in nlp.pipe(file.read().split("\\n\\n")):
        pass
"""


class Cost(NamedTuple):
    wall: float
    cpu: float  # of all its processes
    megabytes: float  # the peak of the largest


def paragraphs_of(path: Path) -> Iterator[str]:
    """A few sentences of a treebank, or a line of a text."""
    if kind_of(path) != "conllu":
        yield from filter(None, map(str.strip, read_lines(path)))
        return
    texts = [sentence.text for sentence in read_treebank(path)]
    for start in range(0, len(texts), SENTENCES_PER_PARAGRAPH):
        yield " ".join(texts[start : start + SENTENCES_PER_PARAGRAPH])


def write_text(sources: list[Path], path: Path, size: float) -> Path:
    """About so many bytes. The text repeats if there is too little."""
    with path.open("wb") as file:
        for paragraph in cycle(p for source in sources for p in paragraphs_of(source)):
            file.write(f"{paragraph}\n\n".encode())
            if file.tell() >= size:
                return path
    sys.exit("There is no text in these files.")


def measure(*arguments: object) -> Cost:
    start = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        messages = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(messages)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def parse(model: str, text: Path, jobs: int = 1) -> Cost:
    options = ["-o", text.with_suffix(f".{jobs}.conllu")]
    options += ["--jobs", jobs] if jobs > 1 else []
    return measure("-m", "spacy_depcomp", "parse", "--model", model, text, *options)


def best(rounds: list[list[Cost]]) -> list[Cost]:
    """The least of each figure, for each command of a round."""
    commands = zip(*rounds, strict=True)
    return [Cost(*map(min, zip(*costs, strict=True))) for costs in commands]


def compare(name: str, clock: str, costs: list[Cost]) -> None:
    """`costs` are of two commands on the text, and then on one paragraph."""
    old, new, old_start, new_start = (getattr(cost, clock) for cost in costs)
    net = (old - old_start) / (new - new_start)
    print(
        f"{name}, {clock} time: {new:.1f} s against {old:.1f} s, {old / new:.2f} times "
        f"the rate; {net:.2f} without start-up ({new_start:.1f} s, {old_start:.1f} s)"
    )


def against_pipe(model: str, text: Path, tiny: Path, n_rounds: int) -> None:
    def round_on(path: Path) -> list[Cost]:
        return [measure("-c", PIPE, model, path), parse(model, path)]

    costs = best([round_on(text) + round_on(tiny) for _ in range(n_rounds)])
    for clock in ("cpu", "wall"):
        compare("depcomp parse against nlp.pipe", clock, costs)


def two_workers(model: str, text: Path, tiny: Path, n_rounds: int) -> None:
    runs = [(path, jobs) for path in (text, tiny) for jobs in (1, 2)]
    costs = best([[parse(model, *run) for run in runs] for _ in range(n_rounds)])
    outputs = (text.with_suffix(f".{jobs}.conllu") for jobs in (1, 2))
    if not filecmp.cmp(*outputs, shallow=False):
        sys.exit("Two workers and one process gave different files.")
    compare("--jobs 2 against one process", "wall", costs)
    print(f"Their CPU time: {costs[1].cpu:.1f} s against {costs[0].cpu:.1f} s")


def memory(model: str, text: Path, tenth: Path) -> None:
    for jobs in (1, 2):
        small, large = (parse(model, path, jobs).megabytes for path in (tenth, text))
        print(
            f"Memory, --jobs {jobs}: {small:.0f} MB for a tenth, {large:.0f} MB for all"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, nargs="+", help="treebanks or texts")
    parser.add_argument("--model", required=True)
    parser.add_argument("--megabytes", type=float, default=5)
    parser.add_argument("--rounds", type=int, default=3, help="the best counts")
    parser.add_argument("--only", choices=["pipe", "workers", "memory"])
    options = parser.parse_args()
    for name in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{name}_NUM_THREADS"] = "1"
    with TemporaryDirectory() as folder:
        text, tenth, tiny = (
            write_text(options.sources, Path(folder, name), options.megabytes * size)
            for name, size in (("text.txt", 1e6), ("tenth.txt", 1e5), ("tiny.txt", 0))
        )
        if options.only in (None, "pipe"):
            against_pipe(options.model, text, tiny, options.rounds)
        if options.only in (None, "workers"):
            two_workers(options.model, text, tiny, options.rounds)
        if options.only in (None, "memory"):
            memory(options.model, text, tenth)


if __name__ == "__main__":
    main()
