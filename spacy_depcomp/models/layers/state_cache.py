"""States of runs of words, kept in case the same runs are asked for again."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints, positions_in, starts_of

MAX_WORDS = 60_000


class StateCache:
    """Keeps the states of runs of words, each known by its first word and length.

    A stretch that is searched for sentence starts is often just one sentence, and then
    its states serve to parse it too.
    """

    def __init__(self, encode: Callable[[Ints, Ints], Floats], n_tokens: int) -> None:
        """`encode` maps words, and the lengths of their runs, to a row for each."""
        self.encode = encode
        self.blocks: list[Floats] = []
        # For the run that begins at each token: its length, block and first row.
        self.runs = np.zeros((n_tokens, 3), dtype=np.int32)

    def encode_and_keep(self, words: Ints, lengths: Ints) -> Floats:
        states = self.encode(words, lengths)
        if sum(map(len, self.blocks)) < MAX_WORDS:
            rows = starts_of(lengths)
            block = np.full_like(rows, len(self.blocks))
            self.runs[words[rows]] = np.array([lengths, block, rows]).T
            self.blocks.append(states)
        return states

    def states(self, words: Ints, lengths: Ints) -> Floats:
        """Return the runs' states, and encode only those that are not kept."""
        kept_lengths, blocks, firsts = self.runs[words[starts_of(lengths)]].T
        is_kept = kept_lengths == lengths
        if not is_kept.any():
            return self.encode(words, lengths)
        block_of = np.where(is_kept, blocks, -1).repeat(lengths)
        rows = firsts.repeat(lengths) + positions_in(lengths)
        # Most often there is one block, and this is the only copying.
        first, *others = set(blocks[is_kept].tolist())
        states = self.blocks[first].take(rows, axis=0, mode="clip")
        for block in others:
            found = block_of == block
            states[found] = self.blocks[block].take(rows[found], axis=0)
        if not is_kept.all():
            new = block_of < 0
            states[new] = self.encode(words[new], lengths[~is_kept])
        return states
