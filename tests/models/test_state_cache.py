import numpy as np
import pytest

from spacy_depcomp.arrays import positions_in
from spacy_depcomp.models.layers import state_cache
from spacy_depcomp.models.layers.state_cache import StateCache


def encode(words, lengths):
    """A word's row tells which run it was read in."""
    columns = [words, positions_in(lengths), lengths.repeat(lengths)]
    return np.array(columns, dtype=np.float32).T


def runs(*ranges):
    return np.concatenate(ranges), np.array(list(map(len, ranges)), dtype=np.int32)


@pytest.mark.parametrize(
    ("room", "expected"), [(100, [3, 4, 5, 6]), (1, [3, 4, 5, 6, 7, 8, 9])]
)
def test_only_runs_that_are_not_kept_are_encoded(monkeypatch, room, expected):
    monkeypatch.setattr(state_cache, "MAX_WORDS", room)
    cache, encoded = StateCache(encode, 10), []
    cache.encode_and_keep(*runs(range(3, 7), range(3)))
    cache.encode_and_keep(*runs(range(7, 10)))
    cache.encode = lambda words, n: encoded.extend(words) or encode(words, n)
    wanted = runs(range(3, 5), range(3), range(5, 7), range(7, 10))
    assert np.array_equal(cache.states(*wanted), encode(*wanted))
    assert encoded == expected
