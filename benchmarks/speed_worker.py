"""Times pipelines for speed.py: a line of JSON asks, and a line answers.

It may be run by an install of any release, so of ours it uses only `load`.
"""

import gc
import json
import re
import sys
from pathlib import Path
from time import process_time
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

import spacy_depcomp


def measure(
    model: str,
    items: list,
    is_peer: bool = False,
    batch_size: int | None = None,
    one_by_one: bool = False,
) -> dict[str, Any]:
    """An item is a text, or the words and spaces of one sentence."""
    start = process_time()
    nlp = spacy.load(model) if is_peer else spacy_depcomp.load(model)
    loading = process_time() - start
    items = [x if isinstance(x, str) else sentence_doc(nlp, *x) for x in items]
    gc.collect()
    start = process_time()
    for _ in map(nlp, items) if one_by_one else nlp.pipe(items, batch_size=batch_size):
        pass
    seconds = process_time() - start
    return {"seconds": seconds, "loading": loading, "peak": peak(), "lang": nlp.lang}


def sentence_doc(nlp: Language, words: list[str], spaces: list[bool]) -> Doc:
    starts = [i == 0 for i in range(len(words))]
    return Doc(nlp.vocab, words, spaces, sent_starts=starts)


def peak() -> int | None:
    """Of this process's memory, in MB, on Linux. getrusage could give the parent's."""
    status = Path("/proc/self/status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+)", status.read_text())
    return int(found[1]) // 1024 if found else None


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(measure(**json.loads(line))), flush=True)
