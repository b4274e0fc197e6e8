"""A transformer pipeline's cold start, speed and memory, on one core.

    python benchmarks/encoder.py en_trf TEXT [--against PYTHON]

TEXT has a paragraph on each line. Times are CPU seconds of a fresh process, and the
encoder must be cached. thinc imports torch wherever that is installed, so use an
environment with only the `encoder` extra. `--against` names another install's Python.
A shared machine's speed drifts, so the two take turns at batches.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path

ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
BATCH_SIZE = 25  # paragraphs


def serve(model: str) -> None:
    """Parse each batch on standard input, and print the totals since the start."""
    import spacy_depcomp

    nlp, n_words = spacy_depcomp.load(model), 0
    for line in sys.stdin:
        n_words += sum(map(len, nlp.pipe(json.loads(line))))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
        print(json.dumps([n_words, time.process_time(), megabytes]), flush=True)


class Worker:
    """A pipeline in a fresh process of some Python, which parses a first text."""

    def __init__(self, python: str, model: str, text: str) -> None:
        self.process = subprocess.Popen(
            [python, __file__, "--serve", model],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | ONE_THREAD,
        )
        self.parse([text])
        self.first_totals = self.totals

    def parse(self, texts: list[str]) -> None:
        print(json.dumps(texts), file=self.process.stdin, flush=True)
        self.totals = json.loads(self.process.stdout.readline())

    def finish(self) -> dict[str, float]:
        """End the process, and return its figures."""
        self.process.communicate()
        first_words, cold_start, _ = self.first_totals
        n_words, seconds, megabytes = self.totals
        return {
            "seconds to the first parse": cold_start,
            "words a second": (n_words - first_words) / (seconds - cold_start),
            "MB at most": megabytes,
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model")
    parser.add_argument("text", type=Path)
    parser.add_argument("--against", metavar="PYTHON")
    parser.add_argument("--paragraphs", type=int, default=300)
    args = parser.parse_args()
    with args.text.open(encoding="utf-8") as lines:
        first, *texts = islice(filter(None, map(str.strip, lines)), args.paragraphs + 1)
    pythons = [sys.executable, *filter(None, [args.against])]
    workers = [Worker(python, args.model, first) for python in pythons]
    for start in range(0, len(texts), BATCH_SIZE):
        for worker in workers:
            worker.parse(texts[start : start + BATCH_SIZE])
    ours, *others = (worker.finish() for worker in workers)
    for name, value in ours.items():
        ratios = (f", against {x[name]:.1f} ({value / x[name]:.2f})" for x in others)
        print(f"{name}: {value:.1f}", *ratios, sep="")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--serve"]:
        serve(sys.argv[2])
    else:
        main()
