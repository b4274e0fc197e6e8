"""Words a second from raw text, against one of spaCy's own pipelines.

    python benchmarks/speed.py zh zh_core_web_sm NEWS.txt [--against PYTHON] [--details]

Each line of the text is a Doc. The peer runs without its entity recogniser, at the best
of several batch sizes. Every timing is in CPU time on one core, and starts from a newly
loaded pipeline. A shared machine's speed drifts, so the pipelines take turns, and each
ratio is the median of several rounds. Only `threads` is timed by the clock.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import Any

import spacy_depcomp
from spacy_depcomp import kernels

WORKER = Path(__file__).with_name("speed_worker.py")
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
PEER_BATCH_SIZES = (32, 128, 512)


class Pipeline:
    """A pipeline in a process of its own, which may run another install's Python."""

    def __init__(
        self, name: str, model: str, python: str = sys.executable, **environment: str
    ) -> None:
        self.name, self.options = name, {"model": model}
        self.process = subprocess.Popen(
            [python, WORKER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | ONE_THREAD | environment,
        )

    def run(self, items: list, **options: Any) -> dict[str, Any]:
        """Load the pipeline anew, and time it. See `measure` in the worker."""
        request = {"items": items, **self.options, **options}
        print(json.dumps(request), file=self.process.stdin, flush=True)
        if not (answer := self.process.stdout.readline()):
            raise SystemExit(f"The process for {self.name} failed.")
        return json.loads(answer)

    def seconds(self, items: list, **options: Any) -> float:
        return self.run(items, **options)["seconds"]


def spread(values: list[float]) -> str:
    return f"{median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def compare(
    title: str, inputs: dict[Pipeline, list], n_words: int, rounds: int
) -> None:
    """Print the first pipeline's speed, and its ratio to each of the others'."""
    seconds: dict[Pipeline, list[float]] = {pipeline: [] for pipeline in inputs}
    for _ in range(rounds):
        for pipeline, items in inputs.items():
            seconds[pipeline].append(pipeline.seconds(items))
    ours, *others = seconds
    print(f"{title}: {n_words / median(seconds[ours]):,.0f} words/s")
    for other in others:
        ratios = [b / a for a, b in zip(seconds[ours], seconds[other], strict=True)]
        rate = n_words / median(seconds[other])
        print(f"  {spread(ratios)} times {other.name}, at {rate:,.0f}", flush=True)


def report_threads(ours: Pipeline, texts: list[str], rounds: int) -> None:
    pairs = [
        [ours.run(texts, threads=n)["clock"] for n in (1, 2)] for _ in range(rounds)
    ]
    print(f"two threads: {spread([one / two for one, two in pairs])} times one")


def report_scaling(model: str, texts: list[str]) -> None:
    """Print time and memory, each from a new process so that the peak is its own."""
    words = re.findall(r"\w+", " ".join(texts)) * 100
    inputs = {"the text": texts, "the text ten times": texts * 10}
    for n in (10_000, 100_000):
        inputs[f"{n:,} characters with no punctuation"] = [" ".join(words)[:n]]
    for name, items in inputs.items():
        found = Pipeline(name, model).run(items)
        print(
            f"{name}: {found['seconds']:.2f} s, after {found['loading']:.2f} s of "
            f"loading; peak {found['peak']} MB"
        )


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    cli.add_argument("model", help="zh, en or a folder")
    cli.add_argument("peer", help="a spaCy pipeline with a parser")
    cli.add_argument("text", type=Path)
    cli.add_argument(
        "--against",
        metavar="PYTHON",
        help="that of another install, whose pipeline for the language is compared too",
    )
    cli.add_argument("--rounds", type=int, default=5)
    cli.add_argument("--lines", type=int, help="use only so many")
    cli.add_argument("--threads", action="store_true", help="also time two threads")
    cli.add_argument("--details", action="store_true", help="also kernels and scaling")
    args = cli.parse_args()
    texts = args.text.read_text("utf-8").splitlines()[: args.lines]
    nlp = spacy_depcomp.load(args.model.removesuffix("_trf"))
    n_words = sum(map(len, nlp.tokenizer.pipe(texts)))

    ours, peer = Pipeline("ours", args.model), Pipeline(args.peer, args.peer)
    others = [Pipeline(args.against, args.model, args.against)] if args.against else []
    peer.options["is_peer"] = True
    for pipeline in (ours, peer, *others):
        pipeline.run(texts[:20])  # so that all have done their imports
    peer.options["batch_size"] = min(
        PEER_BATCH_SIZES, key=lambda size: peer.seconds(texts[:512], batch_size=size)
    )
    inputs = dict.fromkeys([ours, peer, *others], texts)
    compare(f"{n_words:,} words", inputs, n_words, args.rounds)
    if args.threads:
        report_threads(ours, texts, args.rounds)
    if args.details:
        for kernel in kernels.AVAILABLE:
            forced = Pipeline(kernel, args.model, DEPCOMP_KERNEL=kernel)
            compare(kernel, {forced: texts, peer: texts}, n_words, args.rounds)
        report_scaling(args.model, texts)


if __name__ == "__main__":
    main()
