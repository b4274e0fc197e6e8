"""Each vector kernel that this machine can run, against the float path."""

import numpy as np
import pytest
from thinc.api import SGD, fix_random_seed

from spacy_depcomp import kernels
from spacy_depcomp.kernels import int8
from spacy_depcomp.kernels.factors import factorise
from spacy_depcomp.kernels.quantise import quantise, quantise_factors
from spacy_depcomp.models.layers.biaffine import Biaffine
from spacy_depcomp.models.layers.bilstm import BiLSTM
from spacy_depcomp.models.layers.dense import Dense, predict_joined
from spacy_depcomp.models.layers.pooling import max_pool

VECTOR_LEVELS = range(1, len(kernels.AVAILABLE))


@pytest.fixture(autouse=True)
def seed():
    fix_random_seed(0)


def random(*shape):
    return np.random.normal(size=shape).astype("f")


@pytest.fixture(params=kernels.AVAILABLE)
def kernel(request, monkeypatch):
    monkeypatch.setenv("DEPCOMP_KERNEL", request.param)


@pytest.mark.parametrize("level", VECTOR_LEVELS)
@pytest.mark.parametrize(
    "shape", [(0, 8, 8), (1, 1, 1), (2, 33, 31), (5, 48, 16), (7, 256, 97)]
)
def test_product_is_near_the_float_one(level, shape):
    n, n_in, n_out = shape
    X, W, b = random(n, n_in), random(n_in, n_out), random(n_out)
    product = int8.multiply(level, [quantise(W)], X, b)
    np.testing.assert_allclose(product, X @ W + b, atol=0.1 * n_in**0.5)
    assert (int8.multiply(1, [quantise(W)], X, b) == product).all()


@pytest.mark.parametrize("level", VECTOR_LEVELS)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_largest_sums_do_not_overflow(level, sign):
    X, W = np.ones((4, 512), "f"), np.full((512, 32), sign, "f")
    product = int8.multiply(level, [quantise(W)], X, None)
    np.testing.assert_allclose(product, X @ W, rtol=0.02)


@pytest.mark.parametrize("level", VECTOR_LEVELS)
def test_a_row_does_not_depend_on_the_others(level):
    X, W, b = random(7, 64), [quantise(random(64, 40))], random(40)
    X[1], X[2], X[3] = 0, np.nan, 1e6 * X[3]
    together = int8.multiply(level, W, X, b)
    alone = np.vstack([int8.multiply(level, W, row[None], b) for row in X])
    np.testing.assert_array_equal(together, alone)
    np.testing.assert_array_equal(together[1], b)


def of_rank(rank, *shape):
    """As it is saved, in half precision."""
    W = random(*shape[:-1], rank) @ random(rank, shape[-1])
    return (W / np.sqrt(3 * rank * shape[-2])).astype(np.float16).astype("f")


@pytest.mark.parametrize(
    ("rank", "shape", "inner"),
    [(16, (96, 384), 16), (20, (384, 96), 32), (80, (96, 384), 0), (2, (8, 8), 0)],
)
def test_factors_are_found_where_they_save_work(rank, shape, inner):
    W = of_rank(rank, *shape)
    factors = factorise(W)
    assert [len(factor) for factor in factors[1:]] == ([inner] if inner else [])
    product = factors[0] @ factors[1] if inner else factors[0]
    np.testing.assert_allclose(product, W, atol=2e-4)
    assert len(factorise(W + 1e-3 * random(*shape))) == 1


@pytest.mark.parametrize("level", VECTOR_LEVELS)
def test_the_second_factor_makes_up_for_the_first(level):
    X, W = random(200, 96), of_rank(48, 96, 384)
    factors = factorise(W)
    together, apart = (
        np.linalg.norm(int8.multiply(level, packed, X, None) - X @ W)
        for packed in (quantise_factors(factors), list(map(quantise, factors)))
    )
    assert together < 0.95 * apart


@pytest.mark.parametrize("value", [0, np.nan, np.inf])
def test_degenerate_weights_are_left_whole(value):
    assert len(factorise(np.full((64, 64), value, "f"))) == 1


@pytest.mark.parametrize("rank", [16, 70])
def test_dense_on_joined_rows(kernel, rank):
    X, joined = random(6, 35), np.random.randint(6, size=(9, 2))
    layer = Dense(75).initialize(X=random(1, 70))
    layer.set_param("W", W := of_rank(rank, 70, 75))
    layer.set_param("b", b := random(75))
    rows = X[joined].reshape(9, 70)
    np.testing.assert_allclose(layer.predict(rows), rows @ W + b, atol=0.1)
    assert (predict_joined(layer, X, joined) == layer.predict(rows)).all()
    with pytest.raises(IndexError):
        predict_joined(layer, X, joined + 6)


@pytest.mark.parametrize(("width", "rank"), [(32, None), (5, None), (64, 16)])
def test_lstm_is_near_a_plain_one(kernel, width, rank):
    X, lengths = random(16, 40), np.array([2, 6, 1, 3, 4], dtype="i")
    layer = BiLSTM(width).initialize(X=X)
    for node in layer.walk() if rank else ():
        node.set_param("W", of_rank(rank, *node.get_param("W").shape))
    inputs = (X @ layer.layers[0].get_param("W")).reshape(16, 2, 4 * width)
    expected = np.zeros((16, 2, width))
    for words in np.split(np.arange(16), np.cumsum(lengths)[:-1]):
        for side, order in enumerate([words, words[::-1]]):
            h = c = np.zeros(width)
            for word in order:
                gates = inputs[word, side] + h @ layer.get_param("W")[side]
                i, f, o = np.split(1 / (1 + np.exp(-gates[: 3 * width])), 3)
                c = f * c + i * np.tanh(gates[3 * width :])
                h = expected[word, side] = o * np.tanh(c)
    expected = expected.reshape(16, 2 * width)
    # The quick tanh is off by up to 6e-4, and a state goes through it several times.
    np.testing.assert_allclose(layer.begin_update((X, lengths))[0], expected, atol=2e-3)
    # Rounding to int8 adds about 2% of noise, a little more through two factors.
    error = layer.predict((X, lengths)) - expected
    assert np.linalg.norm(error) < 0.03 * np.linalg.norm(expected)
    assert np.abs(error).max() < 0.03


def test_fast_weights_never_go_stale(kernel):
    X = random(3, 8)
    layer = Dense(4).initialize(X=X)

    def assert_fresh(model):
        expected = X @ model.get_param("W") + model.get_param("b")
        np.testing.assert_allclose(model.predict(X), expected, atol=0.4)

    saved = layer.to_bytes()
    layer.begin_update(X)[1](np.ones((3, 4), "f"))
    assert_fresh(layer)
    layer.finish_update(SGD(1.0, grad_clip=0.0))
    assert_fresh(layer)
    with layer.use_params({(layer.id, "W"): random(8, 4)}):
        assert_fresh(layer)
    assert_fresh(layer)
    assert_fresh(layer.from_bytes(saved))
    copy = layer.copy()
    assert_fresh(copy)
    copy.set_param("W", random(8, 4))
    assert_fresh(copy)


@pytest.mark.parametrize("name", kernels.AVAILABLE[2:])
@pytest.mark.parametrize("width", [5, 40, 96])
def test_vector_kernels_give_the_same_scores(monkeypatch, name, width):
    X, lengths = random(50, 40), np.array([7, 1, 37, 2, 3], dtype="i")
    encoder, scorer = BiLSTM(width).initialize(X=X), Biaffine(width).initialize()
    [queries] = scorer.layers
    queries.set_param("W", random(*queries.get_param("W").shape))

    def scores(kernel):
        monkeypatch.setenv("DEPCOMP_KERNEL", kernel)
        states = encoder.predict((X, lengths))
        return scorer.predict((states, np.arange(50, dtype="i"), lengths))

    np.testing.assert_array_equal(scores(name), scores(kernels.AVAILABLE[1]))


def test_max_pool(kernel):
    X = np.random.default_rng(0).normal(size=(9, 37)).astype("f") - 5
    Y, backprop = max_pool(X, np.array([1, 5, 3]))
    assert np.array_equal(Y, np.maximum.reduceat(X, [0, 1, 6]))
    assert np.array_equal(backprop(np.ones_like(Y)), Y.repeat([1, 5, 3], axis=0) == X)
    with pytest.raises(ValueError, match="do not add up"):
        max_pool(X, np.array([5, 5]))


def test_unknown_kernel(monkeypatch):
    monkeypatch.setenv("DEPCOMP_KERNEL", "mmx")
    with pytest.raises(ValueError, match="'mmx'.*portable"):
        kernels.level()


def test_bundled_parse_under_each_kernel(kernel, en, zh):
    doc = en("The old dog chased a ball into the garden.")
    assert [token.head.i for token in doc] == [2, 2, 3, 3, 5, 3, 8, 8, 3, 3]
    doc = zh("他打断了我的沉思。")
    assert [token.head.i for token in doc] == [1, 1, 1, 5, 3, 1, 1]
