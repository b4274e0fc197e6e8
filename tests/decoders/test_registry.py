import numpy as np
import pytest

from spacy_depcomp.decoders import registry
from spacy_depcomp.decoders.arcs import ArcScores
from spacy_depcomp.decoders.registry import (
    decode,
    decoder_names,
    get_decoder,
    register_decoder,
)

SCORES = np.array([[0, 1, 9, 1], [0, 0, 2, 1], [0, 8, 0, 3], [0, 1, 1, 0]])
INF = np.inf


@pytest.fixture(autouse=True)
def private_registry(monkeypatch):
    monkeypatch.setattr(registry, "_decoders", dict(registry._decoders))


@pytest.mark.parametrize(
    "scores",
    [
        SCORES.tolist(),
        SCORES.astype(np.uint8),
        SCORES.astype(np.float16),
        SCORES.astype(">f8"),
        np.asfortranarray(SCORES, dtype=np.float32),
        np.repeat(SCORES * 1.0, 2, axis=1)[:, ::2],
        np.broadcast_to(SCORES * 1.0, (4, 4)),  # read-only
        1 + SCORES * 1e-12,
        SCORES * 1e-200,
        (SCORES + [[8], [0], [0], [0]]) * 1e307,
        np.ma.masked_equal(np.where(SCORES == 2, 99, SCORES), 99),
    ],
)
@pytest.mark.parametrize("name", ["eisner", "mst"])
def test_any_array_like(scores, name):
    before = np.array(scores)
    assert decode(scores, name).tolist() == [2, 0, 2]
    np.testing.assert_array_equal(np.array(scores), before)


def test_no_words():
    assert decode([[0]]).tolist() == []


@pytest.mark.parametrize(
    ("scores", "cause"),
    [
        ([[0, np.nan], [0, 0]], r"scores\[0, 1\] is NaN"),
        ([[0, INF], [0, 0]], r"scores\[0, 1\] is \+inf"),
        (np.zeros((2, 3)), r"square.*\(2, 3\)"),
        (np.zeros((2, 2, 2)), "square"),
        (np.zeros((0, 0)), "square"),
        ([[0, 1], [0]], "square"),
        (None, "square"),
        ([["a", "b"], ["c", "d"]], "real numbers"),
        (np.zeros((2, 2), complex), "real numbers"),
        ([[0, 0, -INF], [0, 0, -INF], [0, 0, 0]], "infeasible.*word 2 no head"),
        ([[0, 0, 0], [0, 0, -INF], [0, -INF, 0]], "infeasible.*one root"),
    ],
)
@pytest.mark.parametrize("name", ["eisner", "mst", "greedy_mst"])
def test_bad_scores_name_the_cause(scores, cause, name):
    with pytest.raises(ValueError, match=cause):
        decode(scores, name)


def test_unknown_names_list_the_known():
    with pytest.raises(ValueError, match="'eisnr'.*eisner.*mst.*arc_eager"):
        get_decoder("eisnr")


def test_transition_decoders_need_a_model():
    with pytest.raises(ValueError, match="'arc_eager' is a transition decoder"):
        decode(SCORES, "arc_eager")


def test_a_function_is_a_whole_decoder():
    register_decoder("mine", lambda scores: decode(scores, "mst").tolist())
    assert "mine" in decoder_names()
    mine, mst = get_decoder("mine"), get_decoder("mst")
    rng = np.random.default_rng(0)
    arcs = ArcScores.of([rng.normal(size=(n, n)) for n in [6, 1, 4, 5, 3]])
    for forest in [False, True]:
        assert mine.parse(arcs, forest).tolist() == mst.parse(arcs, forest).tolist()


@pytest.mark.parametrize(
    ("heads", "cause"), [([0, 0, 1], "more than one root"), ([0], "3 integers")]
)
def test_a_function_must_return_a_tree(heads, cause):
    register_decoder("mine", lambda scores: heads)
    with pytest.raises(ValueError, match=f"'mine'.*{cause}"):
        decode(SCORES, "mine")


def test_built_in_names_are_kept():
    with pytest.raises(ValueError, match="built-in"):
        register_decoder("mst", decode)
