"""Our speed as a ratio to spaCy's parser, on one thread, in one run.

    python benchmarks/speed.py zh PEER TEST.conllu [--long TRAIN.conllu]

Every timing starts from a freshly loaded pipeline that has seen none of the text,
and includes setting the annotations. A shared machine's speed drifts, so the pipelines
take turns, and each ratio is the median of several rounds. Run it on an idle machine.
"""

import argparse
import cProfile
import gc
import os
import pstats
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from threadpoolctl import threadpool_limits

import spacy_depcomp
from spacy_depcomp import kernels
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import to_doc
from spacy_depcomp.formats.sentence import Sentence

Loader = Callable[[], Language]

BATCH_SIZES = (32, 128, 512, 2048)
ROUNDS = 9
STAGES = {
    "embedding": ("embed.py", "embed_types"),
    "sentence starts": ("sentences.py", "find_sentences"),
    "encoder and tags": ("output.py", "scores"),
    "arcs, clauses and decoding": ("decoding.py", "find_clauses", "decode"),
    "labels and confidence": ("result.py", "add_labelled"),
    "writing the Docs": ("parser.py", "set_annotations"),
}
# In a process of its own, so that nothing is imported or allocated already. The peak
# is Linux's; getrusage would report the parent's.
FRESH_PROCESS = """
import re, sys, time, spacy
start = time.perf_counter()
import spacy_depcomp
nlp = spacy_depcomp.load(sys.argv[1])
print(f"loading: {time.perf_counter() - start:.2f} s")

def report(name, items):
    start = time.perf_counter()
    for _ in nlp.pipe(items):
        pass
    peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
    print(f"{name}: {time.perf_counter() - start:.2f} s, peak {peak // 1024} MB")

texts = sys.stdin.buffer.read().decode().splitlines()
report("the text", texts)
report("the text ten times more", texts * 10)
words = [t.text for text in texts for t in nlp.make_doc(text) if t.is_alpha] * 100
for n in (10_000, 100_000):
    report(f"{n} words with no punctuation", [spacy.tokens.Doc(nlp.vocab, words[:n])])
"""


def timed(work: Callable[[], object]) -> float:
    gc.collect()
    start = perf_counter()
    work()
    return perf_counter() - start


def docs_for(nlp: Language, sentences: list[Sentence]) -> list[Doc]:
    return [to_doc(nlp.vocab, [sentence], annotated=False) for sentence in sentences]


def drain(nlp: Language, items: list, **options: int) -> float:
    return timed(lambda: sum(1 for _ in nlp.pipe(items, **options)))


def seconds_for(load: Loader, sentences: list[Sentence], batch_size: int) -> float:
    nlp = load()
    return drain(nlp, docs_for(nlp, sentences), batch_size=batch_size)


def best_batch_size(load: Loader, sentences: list[Sentence]) -> int:
    trials = [(seconds_for(load, sentences, n), n) for n in BATCH_SIZES * 3]
    return min(trials)[1]


def compare(loaders: dict[str, Loader], sentences: list[Sentence]) -> None:
    """The first is the peer."""
    sizes = {name: best_batch_size(load, sentences) for name, load in loaders.items()}
    rounds = [
        [seconds_for(load, sentences, sizes[name]) for name, load in loaders.items()]
        for _ in range(ROUNDS)
    ]
    for i, name in enumerate(loaders):
        rate = sum(map(len, sentences)) / median(row[i] for row in rounds)
        ratios = [row[0] / row[i] for row in rounds]
        print(
            f"{name}: {rate:,.0f} words/s in batches of {sizes[name]}; "
            f"{median(ratios):.1f}x the peer ({min(ratios):.1f} to {max(ratios):.1f})"
        )


def latency(nlp: Language, sentences: list[Sentence]) -> float:
    seconds = []
    for doc in docs_for(nlp, [s for s in sentences if 24 <= len(s) <= 26]):
        start = perf_counter()
        nlp(doc)
        seconds.append(perf_counter() - start)
    return 1000 * median(seconds)


def compare_latency(ours: Loader, peer: Loader, sentences: list[Sentence]) -> None:
    rounds = [
        [latency(load(), sentences) for load in (ours, peer)] for _ in range(2 * ROUNDS)
    ]
    shares = [mine / theirs for mine, theirs in rounds]
    print(
        f"25 words: {median(mine for mine, _ in rounds):.2f} ms; {median(shares):.2f} "
        f"of the peer's time ({min(shares):.2f} to {max(shares):.2f})"
    )


def stage_shares(nlp: Language, sentences: list[Sentence]) -> dict[str, float]:
    docs = docs_for(nlp, sentences)
    with cProfile.Profile() as profile:
        list(nlp.pipe(docs))
    stats = pstats.Stats(profile)
    seconds = {
        (Path(file).name, function): row[3]
        for (file, _, function), row in stats.stats.items()
    }
    return {
        stage: sum(seconds[file, name] for name in names) / stats.total_tt
        for stage, (file, *names) in STAGES.items()
    }


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("model")
    cli.add_argument("peer", help="a spaCy pipeline with a parser")
    cli.add_argument("treebank")
    cli.add_argument("--long", help="a larger treebank, for the scaling figures")
    args = cli.parse_args()
    threadpool_limits(1)
    sentences = list(read_treebank(args.treebank))
    texts, n_words = [s.text for s in sentences], sum(map(len, sentences))

    def ours(kernel: str = kernels.AVAILABLE[-1], **options: bool) -> Language:
        os.environ["DEPCOMP_KERNEL"] = kernel
        return spacy_depcomp.load(args.model, **options)

    def peer() -> Language:
        return spacy.load(args.peer)

    loaders = {"peer": peer}
    loaders |= {name: partial(ours, name) for name in reversed(kernels.AVAILABLE)}
    if ours().get_pipe("depcomp").settings.hierarchical:
        loaders["flat"] = partial(ours, hierarchical=False)
    compare(loaders, sentences)
    seconds = median(drain(ours(), texts) for _ in range(3))
    print(f"raw text: {n_words / seconds:,.0f} words/s")
    compare_latency(ours, peer, sentences)
    for stage, share in stage_shares(ours(), sentences).items():
        print(f"  {stage}: {share:.0%}")

    command = [sys.executable, "-c", FRESH_PROCESS, args.model]
    sys.stdout.flush()
    subprocess.run(command, input="\n".join(texts).encode(), check=True)

    if args.long:
        texts = [sentence.text for sentence in read_treebank(args.long)]
        tenth, whole = drain(ours(), texts[::10]), drain(ours(), texts)
        print(f"ten times the text: {whole / tenth:.1f}x the time")
        one, two = (drain(ours(), texts * 3, n_process=n) for n in (1, 2))
        print(f"nlp.pipe, two processes: {one / two:.2f}x one")


if __name__ == "__main__":
    main()
