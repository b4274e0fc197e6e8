"""The steps of a transformer's layer, against plain numpy."""

import math

import numpy as np
import pytest

from spacy_depcomp import kernels
from spacy_depcomp.kernels import int8, transformer
from spacy_depcomp.kernels.quantise import quantise

LEVELS = range(len(kernels.AVAILABLE))


def random(*shape):
    return np.random.default_rng(shape).standard_normal(shape, dtype=np.float32)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("size", "spread"), [(5, 1), (64, 1), (40, 6)])
def test_attention(level, size, spread):
    lengths = np.array([70, 1, 32, 13, 33], dtype=np.int32)
    QKV, expected = spread * random(lengths.sum(), 3 * 2 * size), []
    for window in np.split(QKV.astype(float), lengths.cumsum()[:-1]):
        Q, K, V = window.reshape(-1, 3, 2, size).transpose(1, 2, 0, 3)
        weights = np.exp(Q @ K.transpose(0, 2, 1) / math.sqrt(size))
        expected.append(np.hstack(weights / weights.sum(axis=2, keepdims=True) @ V))
    found = transformer.attend(level, QKV, lengths, 2)
    np.testing.assert_allclose(found, np.vstack(expected), atol=2e-5 * spread**2)
    alone = transformer.attend(level, QKV[-33:], lengths[-1:], 2)
    np.testing.assert_array_equal(found[-33:], alone)


@pytest.mark.parametrize("level", LEVELS)
def test_gelu(level):
    X = np.float32([[*np.linspace(-12, 12, 999), -1e9, 1e9]])
    expected = [x * math.erfc(-x / math.sqrt(2)) / 2 for x in X[0].tolist()]
    transformer.gelu(level, X)
    np.testing.assert_allclose(X[0], expected, atol=1e-5)


@pytest.mark.parametrize("level", LEVELS)
def test_layer_norm(level):
    (X, residual), (gain, bias) = random(2, 3, 37) + 5, random(2, 37)
    centred = X + residual - (X + residual).mean(axis=1, keepdims=True)
    expected = centred / np.sqrt(centred.var(axis=1, keepdims=True) + 0.1) * gain + bias
    transformer.add_and_norm(level, X, residual, gain, bias, 0.1)
    np.testing.assert_allclose(X, expected, atol=1e-5)


@pytest.mark.parametrize("level", LEVELS[1:])
@pytest.mark.parametrize("takes_gelu", [False, True])
@pytest.mark.parametrize("n", [0, 1, 7, 8])
def test_a_smoothed_product_is_the_plain_one(level, takes_gelu, n):
    X, weights, bias = random(n, 83), quantise(random(83, 70)), random(80)
    factor, shift = np.full(83, 2, "f"), random(83)
    found = transformer.multiply_smoothed(
        level, X, factor, shift, weights, bias, takes_gelu
    )
    if takes_gelu:
        transformer.gelu(level, X)
    expected = int8.multiply(level, [weights], X * factor + shift, bias[:70])
    np.testing.assert_allclose(found, expected, atol=1e-4)


@pytest.mark.parametrize("level", LEVELS)
def test_every_half_is_standardised_exactly(level):
    halves = np.arange(2**16, dtype=np.uint16).view(np.float16)
    features = halves[np.isfinite(halves)].reshape(-1, 31)
    rows, (mean, scale) = np.arange(-1, len(features)), random(2, 31)
    found = transformer.standardised_rows(level, features, rows, mean, scale)
    assert not found[0].any()
    np.testing.assert_array_equal(found[1:], (features - mean) * scale)


def test_wrong_shapes_are_refused():
    X, row = random(4, 6), random(6)
    with pytest.raises(ValueError, match="add up to the rows"):
        transformer.attend(0, X, np.int32([5]), 1)
    with pytest.raises(ValueError, match="do not hold 4 heads"):
        transformer.attend(0, X, np.int32([4]), 4)
    with pytest.raises(ValueError, match="a residual for each row"):
        transformer.add_and_norm(0, X, X[:2], row, row, 0.1)
    with pytest.raises(IndexError, match="row 4 of 4"):
        transformer.standardised_rows(0, X.astype("e"), np.array([4]), row, row)
