"""Running the components that a model listens to, on Docs that lack their output."""

from spacy.language import Language
from spacy.pipeline.tok2vec import Tok2VecListener
from spacy.tokens import Doc
from thinc.api import Model


def listeners_of(model: Model) -> list[Model]:
    """Return the model's layers that listen to another component."""
    return [node for node in model.walk() if hasattr(node, "upstream_name")]


def with_upstream_output(nlp: Language, model: Model, docs: list[Doc]) -> list[Doc]:
    """Return the Docs, or else copies with the output that the listeners need.

    A listener would read missing output as zeros.
    """
    for listener in listeners_of(model):
        if all(_has_output(doc, listener) for doc in docs):
            continue
        for _, component in nlp.components:
            if listener in getattr(component, "listeners", ()):
                docs = list(component.pipe(doc.copy() for doc in docs))  # type: ignore[attr-defined]
    return docs


def _has_output(doc: Doc, listener: Model) -> bool:
    if not len(doc):
        return True
    if isinstance(listener, Tok2VecListener):
        return doc.tensor.shape == (len(doc), listener.get_dim("nO"))
    return getattr(doc._, "trf_data", None) is not None
