import numpy as np
import pytest
from thinc.api import Adam, fix_random_seed

from spacy_depcomp.decoders.transition import DECODERS
from spacy_depcomp.models.biaffine.actions import (
    PARAMS,
    ActionClassifier,
    action_loss,
    action_scorer,
)

LENGTHS = np.array([7, 1, 3], dtype=np.int32)
HEADS = np.array([2, 0, 4, 2, 2, 7, 5, 0, 2, 0, 2], dtype=np.int32)
CROSSING = np.array([3, 0, 2, 1, 2, -1, 5, 0, 3, 0, 2], dtype=np.int32)
FOREST = np.array([2, 0, 4, 0, 0, 7, 5, 0, 0, 3, 0], dtype=np.int32)


def start(name, hidden=11):
    fix_random_seed(0)
    layer = ActionClassifier(name, hidden).initialize()
    return layer, np.random.normal(size=(len(HEADS), 4, hidden)).astype("f")


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize("heads", [HEADS, CROSSING])
def test_gradients_match_finite_differences(name, heads):
    layer, slots = start(name)

    def run():
        np.random.seed(1)
        return action_loss(layer, slots, LENGTHS, heads)

    pairs = [(slots, run()[1](0.5))]
    pairs += [(layer.get_param(p), layer.get_grad(p)) for p in PARAMS]
    for values, gradient in pairs:
        step = np.random.default_rng(0).normal(size=values.shape).astype("f") * 1e-4
        values += step
        above = run()[0]
        values -= 2 * step
        below = run()[0]
        values += step
        expected = 0.5 * (above - below) / 2
        assert (gradient * step).sum() == pytest.approx(expected, rel=0.02, abs=2e-6)


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize(("heads", "forest"), [(HEADS, False), (FOREST, True)])
def test_learns_its_trees(name, heads, forest):
    layer, slots = start(name, hidden=32)
    optimizer = Adam(0.02)
    for _ in range(80):
        slots -= 0.3 * action_loss(layer, slots, LENGTHS, heads, forest)[1](1)
        layer.finish_update(optimizer)
    parsed, _ = DECODERS[name].parse(action_scorer(layer, slots), LENGTHS, forest)
    assert parsed.tolist() == heads.tolist()


@pytest.mark.parametrize("name", DECODERS)
def test_unknown_heads_give_no_gradient(name):
    layer, slots = start(name)
    loss, backprop = action_loss(layer, slots, LENGTHS, np.full_like(HEADS, -1))
    assert loss == 0
    assert not backprop(1).any()


@pytest.mark.parametrize("name", DECODERS)
def test_only_a_dynamic_oracle_lets_training_follow_mistakes(name):
    layer, slots = start(name)
    losses = {action_loss(layer, slots, LENGTHS, HEADS)[0] for _ in range(20)}
    assert (len(losses) > 1) == name.startswith("arc_eager")


def test_misfits_are_refused():
    layer, slots = start("arc_eager")
    with pytest.raises(ValueError, match="slots of shape"):
        action_scorer(layer, slots[:, :3])
    with pytest.raises(ValueError, match="outside its sentence"):
        action_loss(layer, slots, LENGTHS, HEADS + 1)
    with pytest.raises(ValueError, match="11 words"):
        action_loss(layer, slots, LENGTHS[:2], HEADS)
    with pytest.raises(ValueError, match="knows 4 moves"):
        DECODERS["arc_standard"].parse(action_scorer(layer, slots), LENGTHS)
