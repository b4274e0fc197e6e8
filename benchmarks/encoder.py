"""A transformer pipeline's cold start, speed and memory, on one core.

    python benchmarks/encoder.py en_trf TEXT [--against PYTHON]

TEXT has a paragraph on each line. Times are CPU seconds of a fresh process, and the
encoder must be cached. thinc imports torch wherever that is installed, so use an
environment with only the `encoder` extra. `--against` names another install's Python.
The two take turns, and each figure is the median of the rounds.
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
from statistics import median

ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}


def measure(model: str, texts: list[str]) -> dict[str, float]:
    """Load the pipeline in this process, which must be fresh, and parse the texts."""
    import spacy_depcomp

    nlp = spacy_depcomp.load(model)
    nlp(texts[0][:40])
    cold_start = time.process_time()
    n_words = sum(map(len, nlp.pipe(texts)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds to the first parse": cold_start,
        "words a second": n_words / (time.process_time() - cold_start),
        "MB at most": peak * (1 if sys.platform == "darwin" else 1024) / 1e6,
    }


def measure_in(python: str, model: str, texts: list[str]) -> dict[str, float]:
    """Run `measure` in a new process of this Python."""
    output = subprocess.check_output(
        [python, __file__, "--measure"],
        input=json.dumps([model, texts]).encode(),
        env=os.environ | ONE_THREAD,
    )
    return json.loads(output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model")
    parser.add_argument("text", type=Path)
    parser.add_argument("--against", metavar="PYTHON")
    parser.add_argument("--paragraphs", type=int, default=300)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    with args.text.open(encoding="utf-8") as lines:
        texts = list(islice(filter(None, map(str.strip, lines)), args.paragraphs))
    pythons = [sys.executable, *filter(None, [args.against])]
    rounds = [
        [measure_in(python, args.model, texts) for python in pythons]
        for _ in range(args.rounds)
    ]
    for name in rounds[0][0]:
        ours, *others = zip(
            *([run[name] for run in runs] for runs in rounds), strict=True
        )
        line = f"{name}: {median(ours):.1f}"
        for theirs in others:
            ratio = median(a / b for a, b in zip(ours, theirs, strict=True))
            line += f", against {median(theirs):.1f} ({ratio:.2f} times)"
        print(line)


if __name__ == "__main__":
    if sys.argv[1:] == ["--measure"]:
        print(json.dumps(measure(*json.load(sys.stdin))))
    else:
        main()
