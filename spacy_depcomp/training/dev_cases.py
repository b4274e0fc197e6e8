"""Keep the sentences of the project's dev cases out of all training data.

`dev_cases.txt` holds a short hash of each sentence, and none of their text. To add
cases, give this module their JSONL files:

    python -m spacy_depcomp.training.dev_cases benchmarks/*.jsonl
"""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from hashlib import blake2b
from pathlib import Path

HASHES = Path(__file__).with_suffix(".txt")
SENTENCE_END = re.compile(r"[。！？\n]|[.!?](?=\s)")
NOT_LETTERS = re.compile(r"[\W_]+")
# A shorter text is a list's number or a lone word, which any document may hold.
MIN_LETTERS = 3


def is_dev_case(text: str) -> bool:
    """Say whether a text is a case or one of its sentences, marks and case aside."""
    return _hash(text) in _known_hashes()


def hashes_of(files: Iterable[Path]) -> Iterator[str]:
    """Yield the hash of each case in these JSONL files, and of its sentences."""
    for file in files:
        for case in map(json.loads, file.read_bytes().splitlines()):
            whole = case["text"]
            for text in (whole, *case.get("sents", ()), *SENTENCE_END.split(whole)):
                if len(NOT_LETTERS.sub("", text)) >= MIN_LETTERS:
                    yield _hash(text)


def _hash(text: str) -> str:
    letters = NOT_LETTERS.sub("", text).lower()
    return blake2b(letters.encode(errors="replace"), digest_size=6).hexdigest()


@cache
def _known_hashes() -> frozenset[str]:
    return frozenset(HASHES.read_text("ascii").split())


if __name__ == "__main__":
    hashes = _known_hashes().union(hashes_of(map(Path, sys.argv[1:])))
    HASHES.write_text("\n".join(sorted(hashes)) + "\n", "ascii")
