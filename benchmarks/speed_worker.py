"""Times pipelines for speed.py: a line of JSON asks, and a line answers.

It may be run by an install of any release, so of ours it uses only `load`.
"""

import gc
import json
import re
import sys
from pathlib import Path
from time import perf_counter, process_time
from typing import Any

import spacy

import spacy_depcomp


def measure(
    model: str,
    items: list[str],
    is_peer: bool = False,
    batch_size: int | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Load a pipeline with these options, and time it on the texts."""
    start = process_time()
    if is_peer:
        nlp = spacy.load(model, exclude=["ner"])
    else:
        nlp = spacy_depcomp.load(model, **options)
    loading = process_time() - start
    gc.collect()
    start, clock = process_time(), perf_counter()
    for _ in nlp.pipe(items, batch_size=batch_size):
        pass
    times = {"seconds": process_time() - start, "clock": perf_counter() - clock}
    return times | {"loading": loading, "peak": peak()}


def peak() -> int | None:
    """Return this process's peak memory in MB, on Linux."""
    # getrusage could give the parent's.
    status = Path("/proc/self/status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+)", status.read_text())
    return int(found[1]) // 1024 if found else None


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(measure(**json.loads(line))), flush=True)
