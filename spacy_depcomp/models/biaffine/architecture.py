"""The default network's layers, and how they are initialized."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc
from thinc.api import Model, chain

from ...arrays import Floats
from ...decoders.graph import GraphDecoder
from ...decoders.registry import Decoder
from ...decoders.transition import DECODERS
from ...kernels.biaffine import N_OFFSETS
from ..doc_batch import DocBatch
from ..interface import TAGS, UNKNOWN, ModelOutput
from ..layers.biaffine import Biaffine
from ..layers.bilstm import BiLSTM
from ..layers.dense import Dense, initialize_for, widened
from ..layers.linker import Linker
from ..layers.pairs import PairClassifier
from ..layout import Break
from ..morphology import Morphology
from . import embed
from .actions import ActionClassifier
from .adversarial import Perturbation
from .inputs import N_SLOTS, N_SPACINGS, has_analyses, has_linker
from .output import NetworkOutput
from .part_splitter import PartSplitter
from .subject_pointer import SubjectPointer


def Network(
    tok2vec: Model[list[Doc], list[Floats]],
    width: int = 128,
    depth: int = 2,
    arc_width: int = 96,
    label_width: int = 96,
    action_width: int = 64,
    link_width: int = 64,
    transitions: Sequence[str] = ("arc_eager", "arc_standard"),
    perturbation: float = 0.0,
) -> Model[list[Doc], ModelOutput]:
    """Return a network in which `depth` BiLSTM layers read the tok2vec's output.

    Each has `width` units each way. The first also gives tags and sentence starts.
    With a `perturbation`, each batch is learned again from vectors moved that far.
    """
    _require_positive(link_width)
    layers = _layers(
        tok2vec, width, depth, arc_width, label_width, action_width, link_width,
        transitions, N_SPACINGS,
    )  # fmt: skip
    return _network(layers, depth, transitions, perturbation)


def NetworkV2(
    tok2vec: Model[list[Doc], list[Floats]],
    width: int = 128,
    depth: int = 2,
    arc_width: int = 96,
    label_width: int = 96,
    action_width: int = 64,
    link_width: int = 0,
    tag_width: int = 48,
    transitions: Sequence[str] = ("arc_eager", "arc_standard"),
    perturbation: float = 0.0,
) -> Model[list[Doc], ModelOutput]:
    """Return a `Network` that reads line breaks, and gives lemmas and features too.

    With a `link_width` of 0, clauses are joined by the arc scores of their words.
    """
    _require_positive(tag_width, link_width or 1)
    layers = _layers(
        tok2vec, width, depth, arc_width, label_width, action_width, link_width,
        transitions, N_SPACINGS * int(Break.BLANK),
    )  # fmt: skip
    layers["morphologizer"] = chain(Dense(tag_width), Dense(None, zero=True))
    model = _network(layers, depth, transitions, perturbation)
    model.attrs["morphology"] = Morphology()
    return model


def NetworkV3(
    tok2vec: Model[list[Doc], list[Floats]],
    width: int = 128,
    depth: int = 2,
    arc_width: int = 96,
    label_width: int = 96,
    action_width: int = 64,
    link_width: int = 0,
    tag_width: int = 48,
    part_width: int = 32,
    subject_width: int = 32,
    transitions: Sequence[str] = ("arc_eager", "arc_standard"),
    perturbation: float = 0.0,
) -> Model[list[Doc], ModelOutput]:
    """Return `NetworkV2`, with layers that find parts and the subjects of clauses.

    Both are taught once the rest is trained, and until then they are not used.
    """
    _require_positive(part_width, subject_width)
    model = NetworkV2(
        tok2vec, width, depth, arc_width, label_width, action_width, link_width,
        tag_width, transitions, perturbation,
    )  # fmt: skip
    for layer in (PartSplitter(part_width), SubjectPointer(subject_width)):
        model.layers.append(layer)
        model.set_ref(layer.name, layer)
    return model


def _require_positive(*sizes: int) -> None:
    if min(sizes) < 1:
        raise ValueError("The network's widths and its depth must be at least 1.")


def _layers(
    tok2vec: Model,
    width: int,
    depth: int,
    arc_width: int,
    label_width: int,
    action_width: int,
    link_width: int,
    transitions: Sequence[str],
    n_gap_kinds: int,
) -> dict[str, Any]:
    """Return the layers by name. Saved pipelines depend on their order."""
    _require_positive(width, depth, arc_width, label_width, action_width)
    if unknown := set(transitions) - set(DECODERS):
        raise ValueError(
            f"Unknown transitions {sorted(unknown)}. "
            f"Choose from: {', '.join(DECODERS)}."
        )
    layers: dict[str, Any] = {
        "tok2vec": tok2vec,
        **{f"encoder{i}": BiLSTM(width) for i in range(depth)},
        "tagger": Dense(len(TAGS), zero=True),
        "starts": PairClassifier(1, label_width // 2 or 1, n_gap_kinds),
        "arc_hidden": Dense(2 * arc_width, relu=True),
        "biaffine": Biaffine(arc_width),
        "labeller": PairClassifier(None, label_width, N_OFFSETS),
        "splitter": PairClassifier(1, label_width // 2 or 1, 1),
    }
    if link_width:
        layers["linker"] = Linker(link_width)
    for name in transitions:
        layers[f"{name}_slots"] = Dense(N_SLOTS * action_width)
        layers[f"{name}_sentence"] = ActionClassifier(name, action_width)
        layers[f"{name}_clause"] = ActionClassifier(name, action_width)
    return layers


def _network(
    layers: dict[str, Any], depth: int, transitions: Sequence[str], perturbation: float
) -> Model[list[Doc], ModelOutput]:
    if not 0 <= perturbation <= 1:
        raise ValueError(f"perturbation must be from 0 to 1, not {perturbation}.")
    return Model(
        "depcomp_network",
        forward,
        init=init,
        layers=list(layers.values()),
        refs=layers,
        attrs={
            "depth": depth,
            "transitions": list(transitions),
            "has_tags": False,
            "has_clauses": False,
            "dropout_rate": 0.0,
            "perturbation": Perturbation(perturbation),
            "accepts": Accepts(transitions),
            "resize_output": resize_output,
        },
    )


class Accepts:
    """A test for the graph decoders, and the transition decoders with a classifier."""

    def __init__(self, transitions: Sequence[str]) -> None:
        self.transitions = transitions

    def __call__(self, decoder: Decoder) -> bool:
        return isinstance(decoder, GraphDecoder) or decoder.name in self.transitions


def forward(
    model: Model, docs: list[Doc], is_train: bool
) -> tuple[ModelOutput, Callable]:
    tok2vec, docs = model.get_ref("tok2vec"), DocBatch.of(docs)
    if tok2vec.name == embed.NAME and not is_train:
        vectors, rows = embed.embed_types(tok2vec, docs), docs.type_of
    else:
        by_doc, backprop_tok2vec = tok2vec(docs, is_train)
        # Another library's tok2vec may be on a GPU.
        is_away = [not isinstance(array, np.ndarray) for array in by_doc]
        pairs = zip(by_doc, is_away, strict=True)
        arrays = [tok2vec.ops.to_numpy(X) if away else X for X, away in pairs]
        vectors = np.concatenate(arrays, dtype=np.float32)
        rows = np.arange(len(vectors))
    output = NetworkOutput(model, docs, vectors, rows)

    def backprop(gradient: Callable[[], Floats]) -> list[Doc]:
        parts = zip(np.split(gradient(), docs.bounds[1:-1]), is_away, strict=True)
        send: Callable = tok2vec.ops.asarray
        return backprop_tok2vec([send(d) if away else d for d, away in parts])

    return output, backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    tok2vec = model.get_ref("tok2vec")
    # Our embedding counts every word; another tok2vec would run on all that it gets.
    tok2vec.initialize(X=X if embed.word_embeddings(tok2vec) else X[:10])
    width = tok2vec.maybe_get_dim("nO") or tok2vec.predict(X[:1])[0].shape[1]
    model.attrs["has_clauses"] = Y.candidates is not None
    if has_linker(model):
        initialize_for(model.get_ref("linker"), width)
    for i in range(model.attrs["depth"]):
        encoder = model.get_ref(f"encoder{i}")
        initialize_for(encoder, width)
        width = encoder.get_dim("nO")
    model.attrs["has_tags"] = bool((Y.tags != UNKNOWN).any())
    if has_analyses(model):
        hidden, _ = layers = model.get_ref("morphologizer").layers
        layers[1] = Dense(len(model.attrs["morphology"].analyses), zero=True)
        initialize_for(hidden, width)
        initialize_for(layers[1], hidden.get_dim("nO"))
    names = ["tagger", "starts", "arc_hidden", "biaffine", "labeller"]
    if model.attrs["has_clauses"]:
        names.append("splitter")
    for name in model.attrs["transitions"]:
        names += [f"{name}_slots", f"{name}_sentence", f"{name}_clause"]
    model.get_ref("labeller").layers[-1] = Dense(Y.n_labels, zero=True)
    for name in names:
        initialize_for(model.get_ref(name), width)
    for layer in model.layers:
        if "is_taught" in layer.attrs:
            layer.attrs["is_taught"] = False


def resize_output(model: Model, n_labels: int) -> None:
    layers = model.get_ref("labeller").layers
    layers[-1] = widened(layers[-1], n_labels)
