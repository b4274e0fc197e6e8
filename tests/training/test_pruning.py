"""What each direction of a matrix is worth, and adversarial training."""

import numpy as np
import pytest

from spacy_depcomp.kernels.factors import factorise
from spacy_depcomp.models.biaffine.adversarial import Perturbation
from spacy_depcomp.models.biaffine.training_pass import TrainingPass
from spacy_depcomp.models.layers.bilstm import BiLSTM
from spacy_depcomp.training.low_rank import Matrix, observing

rng = np.random.default_rng(0)


@pytest.mark.parametrize("narrow", ["inputs", "gradients"])
def test_what_the_loss_never_feels_is_dropped(narrow):
    W, X, dY = (rng.normal(size=shape) for shape in [(64, 80), (500, 64), (500, 80)])
    (X if narrow == "inputs" else dY)[:, 16:] = 0
    matrix = Matrix(W)
    matrix.observe(X, dY @ W.T)
    pruned = matrix.pruned(0.05)
    assert [factor.shape for factor in factorise(pruned)] == [(64, 16), (16, 80)]
    felt = dY.any(axis=0)
    error = (X @ pruned - X @ W)[:, felt]
    assert error.std() < 0.05 * (X @ W).std()


def test_a_matrix_that_is_needed_or_unseen_is_kept():
    W = rng.normal(size=(64, 80))
    matrix = Matrix(W)
    assert matrix.pruned(1.0) is W
    matrix.observe(rng.normal(size=(500, 64)), rng.normal(size=(500, 64)))
    assert matrix.pruned(1e-6) is W


def test_observing_sees_every_matrix_and_then_stops():
    X, lengths = rng.normal(size=(9, 6)).astype("f"), np.array([4, 5], dtype="i")
    layer = BiLSTM(3).initialize(X=X)

    def learn():
        Y, backprop = layer.begin_update((X, lengths))
        backprop(np.ones_like(Y))

    with observing(layer) as layers:
        learn()
    learn()
    matrices = [matrix for each in layers.values() for matrix in each]
    assert [matrix.n_rows for matrix in matrices] == [9, 9, 9]
    np.testing.assert_allclose(matrices[2].inputs, X.T @ X, rtol=1e-5)


def test_a_perturbation_raises_the_loss_by_a_move_of_its_size(untrained, fit):
    nlp, examples = untrained({"transitions": []})
    nlp.initialize(lambda: examples)
    parser = fit(nlp, examples, 10).get_pipe("depcomp")
    output, gold = (
        parser.encode([e.predicted for e in examples]),
        parser._gold(examples),
    )

    def training_pass(vectors):
        np.random.seed(0)
        layout = output.layout(gold.words, output.docs.line_breaks[gold.words])
        return TrainingPass(parser.model, gold, vectors, layout)

    vectors = 3 * output.vectors[output.rows]
    moved = Perturbation(0.1).applied(vectors, training_pass(vectors).backprop(), gold)
    assert np.linalg.norm(moved - vectors) == pytest.approx(
        0.1 * np.linalg.norm(vectors), rel=1e-3
    )
    aimless = vectors + rng.permutation(moved - vectors, axis=1)
    rise, chance = (
        training_pass(v).loss - training_pass(vectors).loss for v in (moved, aimless)
    )
    assert rise > 3 * abs(chance)


def test_a_perturbed_network_learns_and_takes_its_setting_from_the_config(
    untrained, fit
):
    nlp, examples = untrained({"perturbation": 0.2})
    nlp.initialize(lambda: examples)
    assert fit(nlp, examples, 100).evaluate(examples)["dep_las"] > 0.9
    plain = untrained()[0].from_bytes(nlp.to_bytes())
    assert plain.get_pipe("depcomp").model.attrs["perturbation"].size == 0
    with pytest.raises(ValueError, match="perturbation must be from 0 to 1"):
        untrained({"perturbation": -1.0})
