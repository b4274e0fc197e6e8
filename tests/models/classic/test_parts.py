import numpy as np
import pytest

from spacy_depcomp.decoders.registry import get_decoder
from spacy_depcomp.models.classic import generative
from spacy_depcomp.models.classic.batch import Batch
from spacy_depcomp.models.classic.feed_forward import cross_entropy
from spacy_depcomp.models.classic.scorers import class_scores
from spacy_depcomp.models.classic.sparse_arcs import Mira
from spacy_depcomp.models.classic.weights import Averaged
from spacy_depcomp.models.interface import TAGS

POS = ["PRON", "VERB", "ADJ", "NOUN", "VERB", "PUNCT", "NOUN", "VERB"]
UPOS = np.array([TAGS.index(tag) for tag in POS])
WORDS = np.arange(8, dtype=np.uint64) + 100
BATCH = Batch(WORDS, UPOS, UPOS, np.zeros((8, 2), int), np.array([6, 2], "i"))


@pytest.mark.parametrize(
    ("template", "arc", "same", "other"),
    [
        ("head.tag", (0, 6, 2, 1), (6, 2, 2, 1), (0, 6, 1, 2)),
        ("head.word", (0, 6, 0, 1), (6, 2, 0, 1), (0, 6, 1, 2)),
        ("dep.prev.tag", (0, 6, 2, 1), (6, 2, 2, 1), (0, 6, 1, 2)),
        ("dep.next.next.tag", (0, 6, 2, 5), (6, 2, 2, 1), (0, 6, 2, 4)),
        ("D", (0, 6, 4, 3), (6, 2, 2, 1), (0, 6, 3, 4)),
        ("between.VERB", (0, 6, 1, 5), (0, 6, 6, 2), (0, 6, 2, 5)),
        ("head.tag dep.tag", (0, 6, 5, 4), (6, 2, 2, 1), (0, 6, 4, 5)),
    ],
)
def test_features_tell_apart_just_what_they_should(template, arc, same, other):
    arcs = np.array([arc, same, other], dtype=np.int32)
    features = BATCH.extractor([template], 2**20).of_arcs(arcs).ravel()
    assert features[0] == features[1] != features[2]


def test_compiled_code_refuses_what_is_out_of_range():
    with pytest.raises(ValueError, match="outside its sentence"):
        BATCH.extractor(["D"], 8).of_arcs(np.array([[6, 3, 0, 1]], dtype=np.int32))
    with pytest.raises(ValueError, match="values that the words lack"):
        BATCH.extractor(["s0.code0"], 8)
    with pytest.raises(ValueError, match="outside the table"):
        class_scores(np.zeros(8, "f"), np.array([[7]], "i"), 2)


def test_the_parameter_is_the_average_of_the_weights():
    weights, history = Averaged("weights"), []
    weights.start(np.ones(3))
    for places, steps in [([0, 0], [1, 2]), ([1], [-4]), ([0, 2], [1, 1])]:
        weights.add(np.array(places), steps)
        history.append(weights.current.copy())
        assert weights.array == pytest.approx(np.mean(history, axis=0))
    assert history[-1].tolist() == [5, -3, 2]


def test_mira_puts_gold_ahead_by_the_number_of_errors():
    model = Mira([], 0)
    model.table.start(np.linspace(0, 1, 6))
    good, bad = np.array([[0, 1], [1, 2]]), np.array([[2, 4], [4, 5]])
    model._correct(good, bad)
    weights = model.table.current
    assert weights[good].sum() - weights[bad].sum() == pytest.approx(2)


def test_generative_scores_follow_the_story(build, fit):
    """Two trees differ by what the model says of each dependent and each stop."""
    nlp = build("Generative", "eisner2", split_tags=0)
    fit(nlp, 0)
    model, batch = nlp.get_pipe("depcomp").model, BATCH.only(np.array([True, False]))
    arcs, gaps = model.scores(batch).arcs(), []
    for heads in np.array([[2, 0, 4, 2, 2, 2], [5, 1, 5, 5, 0, 5]], dtype=np.int32):
        *event, tags = np.array(list(generative._events(batch, heads))).T
        contexts = generative._arcs(batch, *event[:2]).for_tag(event[2])
        story = np.log(model.tags.distribution(contexts))[np.arange(len(tags)), tags]
        [first_order] = get_decoder("eisner").score(arcs, heads)
        [whole] = get_decoder("eisner2").score(arcs, heads)
        gaps.append(whole - first_order - story.sum())
    assert gaps[0] == pytest.approx(gaps[1], abs=1e-3)


@pytest.fixture(params=[("cube", 1), ("relu", 2)], ids=["cube", "relu"])
def feed_forward(request, build, fit):
    """A model with random weights, and its compiled scorer's notes on a parse."""
    activation, depth = request.param
    options = {"activation": activation, "depth": depth, "width": 9}
    nlp = build("FeedForward", "arc_standard", **options)
    fit(nlp, 0)
    model = nlp.get_pipe("depcomp").model
    for weights in model.network.layers[:3]:
        weights.start(np.random.normal(size=weights.array.shape))
    scorer = model.scorer(BATCH)
    model.decoder.get_loss(scorer, BATCH.lengths, np.array([2, 0, 4, 2, 2, 2, 2, 0]))
    return model, scorer.notes()


def test_compiled_network_matches_numpy(feed_forward):
    model, steps = feed_forward
    scores, _ = model.network.run(*model._ids(BATCH), steps["inputs"], 0)
    assert len(steps) > 5
    assert steps["scores"] == pytest.approx(scores, abs=1e-4)


def test_network_gradients_match_finite_differences(feed_forward):
    model, steps = feed_forward

    def run():
        np.random.seed(0)
        scores, backprop = model.network.run(*model._ids(BATCH), steps["inputs"], 0.3)
        loss, d_scores = cross_entropy(scores.astype(float), steps["statuses"])
        return loss, backprop(d_scores.astype("f"))

    gradients = run()[1]
    assert len(gradients) == len(model.network.layers)
    for weights, gradient in gradients.items():
        step = 2e-4 * gradient / np.linalg.norm(gradient)
        original = weights.array.copy()
        weights.start(original + step)
        above = run()[0]
        weights.start(original - step)
        below = run()[0]
        weights.start(original)
        assert (above - below) / 2 == pytest.approx((gradient * step).sum(), rel=0.02)


def test_an_untrained_beam_perceptron_keeps_the_networks_scores(feed_forward):
    model, _ = feed_forward
    n_inputs = 9 * (len(model.network.matrices) - 1) + model.n_actions + 1
    plain, topped = (
        model.decoder.kbest(model.scorer(BATCH, weights), BATCH.lengths, 1, 1)[0][2]
        for weights in (None, np.zeros((n_inputs, model.n_actions), dtype="f"))
    )
    assert topped == pytest.approx(plain, abs=0.02)
