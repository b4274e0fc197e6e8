"""A kernel that computes wrongly is noticed on first use, and is not used."""

import numpy as np
import pytest

from spacy_depcomp import kernels
from spacy_depcomp.kernels import biaffine, int8
from spacy_depcomp.kernels.self_check import is_correct

BEST = len(kernels.AVAILABLE) - 1
pytestmark = pytest.mark.skipif(
    BEST == kernels.PORTABLE, reason="needs a vector kernel"
)


@pytest.fixture(autouse=True)
def first_use(monkeypatch):
    monkeypatch.delenv("DEPCOMP_KERNEL", raising=False)
    kernels._checked_level.cache_clear()
    yield
    kernels._checked_level.cache_clear()


def spoil(monkeypatch, module, name, levels, error):
    """At these levels, one number of the function's result is off by `error`."""
    function = getattr(module, name)

    def spoilt(level, *arguments):
        result = function(level, *arguments)
        result.flat[-2] += error if level in levels else 0
        return result

    monkeypatch.setattr(module, name, spoilt)


@pytest.mark.filterwarnings("error")
def test_this_machine_keeps_its_best_kernel():
    assert all(is_correct(level) for level in range(1, BEST + 1))
    assert kernels.level() == BEST


@pytest.mark.parametrize("error", [0.1, np.nan])
@pytest.mark.parametrize("function", [(int8, "multiply"), (biaffine, "forward")])
def test_the_next_kernel_takes_over_with_one_warning(monkeypatch, function, error):
    spoil(monkeypatch, *function, [BEST], error)
    message = f"{kernels.NAMES[BEST]} kernel .* so {kernels.NAMES[BEST - 1]} is used"
    with pytest.warns(RuntimeWarning, match=message) as warnings:
        assert kernels.level() == kernels.level() == BEST - 1
    assert len(warnings) == 1


def test_a_forced_kernel_is_checked_too(monkeypatch):
    spoil(monkeypatch, int8, "multiply", [1], 1)
    monkeypatch.setenv("DEPCOMP_KERNEL", kernels.NAMES[1])
    with pytest.warns(RuntimeWarning, match="portable is used"):
        assert kernels.level() == kernels.PORTABLE


def test_parsing_goes_on_when_every_vector_kernel_is_wrong(en, monkeypatch):
    spoil(monkeypatch, int8, "multiply", range(1, BEST + 1), np.nan)
    with pytest.warns(RuntimeWarning, match="portable is used"):
        doc = en("The old dog chased a ball into the garden.")
    assert [token.head.i for token in doc] == [2, 2, 3, 3, 5, 3, 8, 8, 3, 3]
