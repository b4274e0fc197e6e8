"""Words a second on one core, from raw text and from tokenised Docs.

    python benchmarks/speed.py zh PEER TEST.conllu [--against PYTHON] [--details]

Every timing is in CPU time, and starts from a freshly loaded pipeline that has seen
none of the text. Each sentence is a Doc. A shared machine's speed drifts, so the
pipelines take turns, and each ratio is the median of several rounds.

Ours run as they are configured, and the peer at the best of several batch sizes. A peer
cannot segment Chinese, so there it is given the words in place of the text.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from typing import Any

from spacy_depcomp import kernels
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.sentence import Sentence

WORKER = Path(__file__).with_name("speed_worker.py")
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
PEER_BATCH_SIZES = (32, 128, 512, 2048)


class Pipeline:
    """One in a process of its own, which may be another install's Python."""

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


def tokenised(sentences: Iterable[Sentence]) -> list:
    return [(sentence.forms, sentence.spaces) for sentence in sentences]


def spread(values: list[float]) -> str:
    return f"{median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def compare(
    title: str, inputs: dict[Pipeline, list], n_words: int, rounds: int
) -> None:
    """The first is compared with the others."""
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


def compare_latency(ours: Pipeline, peer: Pipeline, docs: list, rounds: int) -> None:
    docs = [doc for doc in docs if 24 <= len(doc[0]) <= 26]
    pairs = [
        [pipeline.seconds(docs, one_by_one=True) for pipeline in (ours, peer)]
        for _ in range(rounds)
    ]
    milliseconds = 1000 * median(mine for mine, _ in pairs) / len(docs)
    shares = spread([mine / theirs for mine, theirs in pairs])
    print(f"one sentence of 25 words: {milliseconds:.2f} ms, {shares} of the peer's")


def report_scaling(model: str, sentences: list[Sentence]) -> None:
    """In a new process, so that the peak of memory is this work's own."""
    texts = [sentence.text for sentence in sentences]
    words = [form for s in sentences for form in s.forms if form.isalpha()] * 100
    inputs = {"the text": texts, "the text ten times": texts * 10}
    for n in (10_000, 100_000):
        inputs[f"{n:,} words with no punctuation"] = [" ".join(words[:n])]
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
    cli.add_argument("treebank")
    cli.add_argument(
        "--against",
        metavar="PYTHON",
        help="that of another install, whose pipeline for the language is compared too",
    )
    cli.add_argument("--rounds", type=int, default=9)
    cli.add_argument(
        "--details", action="store_true", help="also kernels, latency and scaling"
    )
    args = cli.parse_args()
    sentences = list(read_treebank(args.treebank))
    texts, docs = [sentence.text for sentence in sentences], tokenised(sentences)
    n_words = sum(map(len, sentences))

    ours, peer = Pipeline("ours", args.model), Pipeline("the peer", args.peer)
    lang = ours.run(texts[:100])["lang"]
    others = [Pipeline(args.against, lang, args.against)] if args.against else []
    for other in others:
        other.run(texts[:100])  # so that all have done their imports
    peer.options["is_peer"] = True
    peer.options["batch_size"] = min(
        PEER_BATCH_SIZES, key=lambda size: peer.seconds(docs, batch_size=size)
    )

    raw = dict.fromkeys([ours, *others], texts)
    raw[peer] = docs if lang == "zh" else texts
    compare("raw text", raw, n_words, args.rounds)
    compare("tokenised Docs", dict.fromkeys(raw, docs), n_words, args.rounds)
    if args.details:
        for kernel in kernels.AVAILABLE:
            forced = Pipeline(kernel, args.model, DEPCOMP_KERNEL=kernel)
            inputs = {forced: docs, peer: docs}
            compare(f"tokenised Docs, {kernel}", inputs, n_words, args.rounds)
        compare_latency(ours, peer, docs, args.rounds)
        report_scaling(args.model, sentences)


if __name__ == "__main__":
    main()
