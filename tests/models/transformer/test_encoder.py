import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from spacy_depcomp.models.transformer import encoding as encoding_module
from spacy_depcomp.models.transformer import extras
from spacy_depcomp.models.transformer.encoder import Encoder, get_encoder
from spacy_depcomp.models.transformer.pieces import Pieces, overlapping_windows

LAYERS = ((1,), (1, 2))


@pytest.fixture(scope="module")
def encoder(tiny_encoder):
    return get_encoder(str(tiny_encoder), LAYERS, True)


def features_of(encoder, text, others=(), cache=None):
    encoder.forget()
    return np.array(encoder.encode([*others, text], cache).features_of(text))


@pytest.mark.parametrize("n_pieces", [0, 1, 56, 57, 100, 1000])
def test_windows_keep_each_piece_once_with_context(n_pieces):
    found = list(overlapping_windows(0, n_pieces, 56))
    assert [i for _, kept in found for i in range(n_pieces)[kept]] == [*range(n_pieces)]
    for read, kept in found:
        assert read.stop - read.start <= 56
        assert read.start == max(kept.start - 14, 0)
        assert read.stop == min(kept.stop + 14, n_pieces)


def test_chinese_is_cut_at_full_stops_into_passages(encoder):
    text = "我" * 20 + "。" + "你" * 30 + "。”" + "他" * 10 + "。"
    found = list(Pieces.of(text, encoder.checkpoint.tokenizer).windows(56))
    assert found == [(slice(0, 53),) * 2, (slice(53, 64),) * 2]


def test_pieces_point_into_the_original_text(encoder):
    text = "  “ab”\n\ncd😍 \u200b e"
    pieces = Pieces.of(text, encoder.checkpoint.tokenizer)
    found = [text[a:b] for a, b in zip(pieces.starts, pieces.ends, strict=True)]
    assert found == list("“ab”cd😍e")
    plain = Pieces.of('"ab" cd 😍 e', encoder.checkpoint.tokenizer)
    assert pieces.ids.tolist() == plain.ids.tolist()
    # The word "ab", the blank line, and a character that yields no piece.
    covering = pieces.covering(np.array([3, 6, 12]), np.array([5, 8, 13]))
    assert covering.tolist() == [[1, 2], [-1, -1], [-1, -1]]


def test_a_special_token_in_the_text_is_only_text(encoder):
    pieces = Pieces.of("[SEP]", encoder.checkpoint.tokenizer)
    assert encoder.checkpoint.closing not in pieces.ids


def test_features_do_not_depend_on_the_batch(encoder):
    alone = features_of(encoder, "a cat sat")
    among = features_of(encoder, "a cat sat", ["the dog ran far", "", "an owl sat"])
    assert alone.shape == (7, 64)
    assert np.array_equal(alone, among)


def test_int8_is_close_to_floats(encoder, tiny_encoder):
    exact = features_of(Encoder(str(tiny_encoder), LAYERS, False), "a cat sat")
    assert np.abs(features_of(encoder, "a cat sat") - exact).max() < 0.05 * exact.std()


def test_a_long_text_is_read_in_windows_and_kept_on_disk(encoder, monkeypatch):
    text = " ".join(map(str, range(300)))
    in_memory = features_of(encoder, text)
    assert len(in_memory) > 10 * encoder.checkpoint.window
    assert np.abs(in_memory).max(axis=1).all()
    monkeypatch.setattr(encoding_module, "MAX_BYTES_IN_MEMORY", 1000)
    assert np.array_equal(features_of(encoder, text), in_memory)
    assert isinstance(encoder.encode([text]).features, np.memmap)


def test_cached_features_are_not_computed_again(encoder, tmp_path, monkeypatch):
    computed = features_of(encoder, "a cat sat", cache=encoder.open_cache(tmp_path))
    monkeypatch.setattr(encoder.checkpoint, "run", None)
    cached = features_of(encoder, "a cat\nsat", cache=encoder.open_cache(tmp_path))
    assert np.array_equal(cached, computed)


def test_only_the_texts_that_are_new_are_encoded(encoder, monkeypatch):
    expected = {text: features_of(encoder, text) for text in ("a cat", "an owl")}
    encoder.encode(["a dog", "a cat"])
    run, sizes = encoder.checkpoint.run, []

    def counted(windows, layers):
        sizes.extend(map(len, windows))
        return run(windows, layers)

    monkeypatch.setattr(encoder.checkpoint, "run", counted)
    encoding = encoder.encode(["an owl", "a cat"])
    assert sizes == [5]
    assert all(np.array_equal(encoding.features_of(x), expected[x]) for x in expected)


def test_each_thread_keeps_its_own_batch(encoder, tmp_path):
    cache, both_encoded = encoder.open_cache(tmp_path), threading.Barrier(2, timeout=30)

    def encode_twice(text):
        first = encoder.encode([text], cache)
        both_encoded.wait()
        assert encoder.encode([text], cache) is first
        return first.features_of(text)

    texts = ["a cat sat", "the dog ran"]
    with ThreadPoolExecutor(2) as pool:
        for text, found in zip(texts, pool.map(encode_twice, texts), strict=True):
            assert np.array_equal(found, features_of(encoder, text))


def test_bad_layers_are_named(tiny_encoder):
    with pytest.raises(ValueError, match="has 2 layers, but .* layer 5"):
        get_encoder(str(tiny_encoder), [[5]], True)
    with pytest.raises(ValueError, match="lists of layer numbers"):
        get_encoder(str(tiny_encoder), [[]], True)


def test_without_the_extra_one_message_says_what_to_install(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(ModuleNotFoundError, match=r'pip install ".\[encoder\]"'):
        get_encoder("some/encoder", LAYERS, True)


def test_the_small_pipelines_need_neither_torch_nor_transformers():
    code = (
        "import sys; sys.modules['torch'] = sys.modules['transformers'] = None\n"
        "import spacy_depcomp\n"
        "print(len(spacy_depcomp.load('zh')('我来了。')), "
        "len(spacy_depcomp.load('en')('I came.')))"
    )
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    )
    assert result.stdout.split() == ["4", "3"], result.stderr
