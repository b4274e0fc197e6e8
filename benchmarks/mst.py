"""Times `decode(scores, "mst")` against ufal.chu_liu_edmonds, on random scores.

    python benchmarks/mst.py

Both are called from Python, one matrix at a time, each with the layout it prefers.
Ours also checks its input and finds a tree with one root; ufal allows several.
"""

import time
from collections.abc import Callable, Sequence

import numpy as np
from ufal.chu_liu_edmonds import chu_liu_edmonds

from spacy_depcomp.arrays import Floats
from spacy_depcomp.decoders.registry import decode

MATRICES_BY_WORDS = {25: 1000, 100: 100, 1000: 3}
ROUNDS = 7


def microseconds(
    decoder: Callable[[Floats], object], matrices: Sequence[Floats]
) -> float:
    start = time.process_time()
    for matrix in matrices:
        decoder(matrix)
    return (time.process_time() - start) / len(matrices) * 1e6


def main() -> None:
    rng = np.random.default_rng(0)
    print(f"{'words':>6} {'ours, µs':>10} {'ufal, µs':>10} {'speed-up':>9}")
    for words, count in MATRICES_BY_WORDS.items():
        by_head = [rng.normal(size=(words + 1, words + 1)) for _ in range(count)]
        by_dependent = [matrix.T.copy() for matrix in by_head]
        rounds = [
            (
                microseconds(lambda scores: decode(scores, "mst"), by_head),
                microseconds(chu_liu_edmonds, by_dependent),
            )
            for _ in range(ROUNDS)
        ]
        ours, ufal = np.min(rounds, axis=0)
        print(f"{words:6} {ours:10.1f} {ufal:10.1f} {ufal / ours:8.1f}×")


if __name__ == "__main__":
    main()
