"""Word vectors that are kept from one batch for the next."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_depcomp.models.biaffine import embed, word_cache
from spacy_depcomp.models.layers.weight_cache import weight_cache
from spacy_depcomp.resources.word_vectors import WordVectors

WORDS = ["the", "cat", "saw", "the", "dog", "and", "the", "dog", "saw", "a", "cat"]


def docs(words=WORDS):
    return [Doc(Vocab(), words=words)]


@pytest.fixture
def model():
    model = embed.WordEmbed(8)
    vectors = WordVectors.pack(["cat", "dog"], np.array([[1.0, -1], [2, 1]]))
    embed.set_resources(model, vectors=vectors)
    return model.initialize(X=docs())


def assert_fresh(model, words=WORDS):
    # A copy is a plain Model, which keeps nothing.
    [expected], [found] = (m.predict(docs(words)) for m in (model.copy(), model))
    np.testing.assert_allclose(found, expected, atol=1e-6)
    return found


def test_only_new_words_are_computed(model, monkeypatch):
    assert_fresh(model)
    assert_fresh(model, ["a", "bird", "saw", "the", "fish"])
    counts, compute = [], embed._embed

    def counted(model, rows, *others):
        counts.append(len(rows))
        return compute(model, rows, *others)

    monkeypatch.setattr(embed, "_embed", counted)
    model.predict(docs(["bird", "cat", "mouse", "mouse"]))
    assert counts == [1]


@pytest.mark.parametrize(("depth", "name"), [(0, "E"), (1, "W"), (1, "b")])
def test_a_change_to_any_parameter_is_followed(model, depth, name):
    before, node = assert_fresh(model), list(model.walk())[depth]
    with model.use_params({(node.id, name): node.get_param(name) + 1}):
        assert not np.allclose(assert_fresh(model), before, atol=1e-3)
    np.testing.assert_allclose(assert_fresh(model), before, atol=1e-6)


def test_the_cache_is_bounded_and_not_pickled(model, monkeypatch):
    monkeypatch.setattr(word_cache, "MAX_WORDS", 5)
    for size in (3, 4, 9, 2):
        assert_fresh(model, [f"{size}-{i}" for i in range(size)])
        assert 0 < len(embed._cache(model).table.rows) <= 5
    assert not weight_cache(pickle.loads(pickle.dumps(model)))


def test_threads_share_a_cache_that_keeps_overflowing(model, monkeypatch):
    monkeypatch.setattr(word_cache, "MAX_WORDS", 4)
    texts = [WORDS[i % 7 :][:3] for i in range(200)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda words: assert_fresh(model, words), texts))
    assert len(found) == 200


def test_a_thread_that_is_computing_holds_up_no_other():
    """So neither does it hold up a process that is forked meanwhile."""
    cache, ones = word_cache.WordCache(2), np.ones((1, 2), dtype=np.float32)

    def compute_after_another_thread(new):
        other = pool.submit(cache.vectors, [7], lambda new: ones)
        return 2 * other.result(timeout=30)

    with ThreadPoolExecutor(1) as pool:
        cache.vectors([8], compute_after_another_thread)
    assert cache.vectors([7, 8], None).tolist() == [[1, 1], [2, 2]]
