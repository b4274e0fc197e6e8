"""Every hand-written gradient of the default network, against finite differences."""

import numpy as np
import pytest
import spacy
from thinc.api import Adam, set_dropout_rate

from spacy_depcomp import kernels
from spacy_depcomp.inference.clauses.subjects import subject_options
from spacy_depcomp.kernels.biaffine import head_loss
from spacy_depcomp.models.biaffine.embed import WordEmbed
from spacy_depcomp.models.biaffine.losses import logistic_loss, softmax_loss
from spacy_depcomp.models.biaffine.part_splitter import Marks, PartSplitter
from spacy_depcomp.models.biaffine.subject_pointer import Question, SubjectPointer
from spacy_depcomp.models.interface import TAGS
from spacy_depcomp.models.layers.biaffine import Biaffine
from spacy_depcomp.models.layers.bilstm import BiLSTM
from spacy_depcomp.models.layers.dense import Dense
from spacy_depcomp.models.layers.linker import N_FLAGS, Linker, Skeleton
from spacy_depcomp.models.layers.pairs import PairClassifier, Pairs
from spacy_depcomp.training.corpus import treebank_reader
from spacy_depcomp.training.optimizer import fused_adam

LENGTHS = np.array([3, 1, 5, 2], dtype="i")
N = LENGTHS.sum()
STEP = 2e-3
SKELETON = Skeleton(
    np.arange(N), LENGTHS, np.arange(N, dtype="i") // 2, np.eye(N, N_FLAGS, dtype="f")
)


@pytest.fixture(params=kernels.AVAILABLE, autouse=True)
def kernel(request, monkeypatch):
    monkeypatch.setenv("DEPCOMP_KERNEL", request.param)
    np.random.seed(0)


def random(*shape):
    return np.random.normal(size=shape).astype("f")


def assert_gradient(loss, array, gradient):
    """Along the gradient and along random directions. A ReLU's kink may spoil one."""
    errors, size = [], np.linalg.norm(gradient)
    for direction in [gradient, *(random(*array.shape) for _ in range(4))]:
        step = STEP * direction / max(np.linalg.norm(direction), 1e-9)
        original = array.copy()
        array += step
        above = loss()
        array[:] = original - step
        below = loss()
        array[:] = original
        errors.append(abs(above - below - 2 * (gradient * step).sum()) / (2 * STEP))
    assert sorted(errors)[-2] < 0.02 * size + 0.01


def scramble(model):
    for node in model.walk():
        for name in filter(node.has_param, node.param_names):
            node.set_param(name, random(*node.get_param(name).shape) * 0.4)


def assert_parameter_gradients(model, loss):
    for node in model.walk():
        for name in filter(node.has_grad, node.param_names):
            assert_gradient(loss, node.get_param(name), node.get_grad(name))


LAYERS = {
    "dense": (lambda: Dense(5), lambda X: X),
    "relu": (lambda: Dense(5, relu=True), lambda X: X),
    "bilstm": (lambda: BiLSTM(3), lambda X: (X, LENGTHS)),
    "wide bilstm": (lambda: BiLSTM(32), lambda X: (X, LENGTHS)),
    "biaffine": (lambda: Biaffine(3), lambda X: (X, np.arange(N, dtype="i"), LENGTHS)),
    "pairs": (
        lambda: PairClassifier(4, 5, 2),
        lambda X: Pairs(
            X, np.array([0, 0, 7]), np.array([1, 0, 2]), np.array([1, 0, 1])
        ),
    ),
    "linker": (lambda: Linker(4), lambda X: (X, SKELETON)),
}


OPTIONS = subject_options(
    LENGTHS,
    clause_starts=np.isin(np.arange(N), [0, 3, 4, 6, 9]),
    head_ids=np.array([1, 1, 1, 3, 5, 5, 7, 5, 7, 10, 10]),
    labels=np.array([1, 0, 2, 0, 1, 0, 1, 3, 2, 1, 0]),
    label_names=["ROOT", "nsubj", "obj", "conj"],
    tags=np.full(N, TAGS.index("NOUN")),
)
# These read a network that is already trained, so their input has no gradient.
TAUGHT_LAYERS = {
    "part splitter": (
        lambda: PartSplitter(3),
        lambda X: Marks(X, LENGTHS, np.array([0, 4, 5, 7])),
    ),
    "subject pointer": (lambda: SubjectPointer(3), lambda X: Question(X, OPTIONS)),
}


@pytest.mark.parametrize("name", LAYERS | TAUGHT_LAYERS)
def test_layer(name):
    make, inputs_of = (LAYERS | TAUGHT_LAYERS)[name]
    layer, X = make(), random(N, 6)
    layer.initialize(X=X)
    scramble(layer)
    set_dropout_rate(layer, 0.25)

    def forward():
        state = np.random.get_state()
        np.random.seed(1)
        Y, backprop = layer.begin_update(inputs_of(X))
        np.random.set_state(state)
        return Y, backprop

    Y, backprop = forward()
    weights = random(*Y.shape) * np.isfinite(Y)
    dX = backprop(weights)

    def loss():
        return float((np.nan_to_num(forward()[0], neginf=0) * weights).sum(dtype="d"))

    for node in layer.walk():
        # The vector of a full stop is an average, and is not learned.
        assert all(map(node.has_grad, set(node.param_names) - {"stop"}))
    if name in LAYERS:
        assert_gradient(loss, X, dX)
    assert_parameter_gradients(layer, loss)


def test_embedding():
    docs = list(spacy.blank("en").pipe(["a cat saw a cat", "cat"]))
    embed = WordEmbed(8, [1, -2], [0], 0.0, 0.0).initialize(X=docs)
    scramble(embed)
    weights = [random(len(doc), 8) for doc in docs]
    embed.begin_update(docs)[1](weights)

    def loss():
        return float(
            (np.vstack(embed.begin_update(docs)[0]) * np.vstack(weights)).sum()
        )

    assert embed.has_grad("E")
    assert_parameter_gradients(embed, loss)


@pytest.mark.parametrize(
    ("objective", "width"), [(softmax_loss, 3), (logistic_loss, 1)]
)
def test_classification_losses(objective, width):
    scores, targets = random(4, width), np.array([1, -1, 0, 1])
    gradient = objective(scores, targets)[1]
    assert not gradient[1].any()
    assert_gradient(lambda: objective(scores, targets)[0], scores, gradient)


def test_head_loss():
    lengths, heads = np.array([3, 1], dtype="i"), np.array([2, 0, -1, 0], dtype="i")
    scores = random(16 + 4)
    gradient = head_loss(scores, lengths, heads)[1]
    assert not gradient[:16].reshape(4, 4)[:, 3].any()
    assert_gradient(lambda: head_loss(scores, lengths, heads)[0], scores, gradient)


def test_whole_network(tiny_treebank):
    nlp = spacy.blank("en")
    sizes = dict.fromkeys(
        ["width", "arc_width", "label_width", "action_width", "link_width"], 4
    )
    model = {**sizes, "transitions": ["arc_standard"], "tok2vec": {"width": 6}}
    parser = nlp.add_pipe("depcomp", config={"model": model, "hierarchical": True})
    examples = list(treebank_reader(tiny_treebank, 2)(nlp))
    nlp.initialize(lambda: examples)
    scramble(parser.model)
    set_dropout_rate(parser.model, 0.2)

    def forward():
        state = np.random.get_state()
        np.random.seed(1)
        scores, backprop = parser.model.begin_update([e.predicted for e in examples])
        loss, gradient = parser.get_loss(examples, scores)
        np.random.set_state(state)
        return loss, gradient, backprop

    _, gradient, backprop = forward()
    backprop(gradient)
    nodes = parser.model.walk()
    assert all(
        n.has_grad(name) for n in nodes for name in filter(n.has_param, n.param_names)
    )
    for part in ("tok2vec", "encoder0", "encoder1"):
        assert_parameter_gradients(parser.model.get_ref(part), lambda: forward()[0])


def test_fused_adam_follows_thinc():
    ours, theirs = fused_adam(0.01, L2=0.1), Adam(0.01, beta2=0.95, L2=0.1, grad_clip=0)
    mine = random(7, 9)
    reference = mine.copy()
    for _ in range(30):
        gradient = random(7, 9)
        mine, cleared = ours((0, "W"), mine, gradient.copy())
        reference, _ = theirs((0, "W"), reference, gradient)
    assert not cleared.any()
    np.testing.assert_allclose(mine, reference, atol=1e-3)
    np.testing.assert_allclose(
        ours.averages[0, "W"], theirs.averages[0, "W"], atol=1e-3
    )
