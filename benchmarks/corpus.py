"""Time `depcomp parse DIR -o DIR` with two processes against one, start-up included.

python benchmarks/corpus.py TREEBANK.conllu --model zh
"""

import argparse
import subprocess
import sys
import time
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from spacy_depcomp.formats.conll import read_treebank

WORDS_PER_FILE = 20_000
SENTENCES_PER_PARAGRAPH = 5


def write_corpus(treebank: Path, folder: Path, words: int) -> int:
    """Repeat the treebank's text over files of equal size, and count their words."""
    folder.mkdir()
    sentences = cycle(read_treebank(treebank))
    total = 0
    for number in range(max(words // WORDS_PER_FILE, 2)):
        end = total + min(WORDS_PER_FILE, words // 2)
        with (folder / f"{number}.txt").open("w", encoding="utf-8") as file:
            while total < end:
                for sentence in islice(sentences, SENTENCES_PER_PARAGRAPH):
                    print(sentence.text, file=file)
                    total += len(sentence)
                print(file=file)
    return total


def time_job(model: str, corpus: Path, output: Path, jobs: int) -> float:
    command = [sys.executable, "-m", "spacy_depcomp", "parse", "--model", model]
    command += [str(corpus), "-o", str(output), "--jobs", str(jobs)]
    start = time.perf_counter()
    subprocess.run(command, check=True)
    return time.perf_counter() - start


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path, help="its text makes the corpus")
    parser.add_argument("--model", required=True)
    parser.add_argument("--words", type=int, default=2_000_000)
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        folder = Path(name)
        words = write_corpus(options.treebank, folder / "corpus", options.words)
        seconds = {}
        for jobs in (1, 2):
            output = folder / str(jobs)
            seconds[jobs] = time_job(options.model, folder / "corpus", output, jobs)
        if contents(folder / "1") != contents(folder / "2"):
            sys.exit("The two runs gave different files.")
    for jobs, taken in seconds.items():
        print(f"--jobs {jobs}: {taken:.1f} s, {words / taken:,.0f} words/s")
    print(f"{seconds[1] / seconds[2]:.2f} times as fast, on {words:,} words")


if __name__ == "__main__":
    main()
