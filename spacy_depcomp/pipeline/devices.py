"""Keeps our layers on the CPU, whatever device spaCy has been told to prefer."""

from thinc.api import Model, NumpyOps

PACKAGE = __name__.partition(".")[0]


def keep_on_cpu(model: Model) -> None:
    """Move a model that has our layers to the CPU, except for a foreign tok2vec.

    A layer takes thinc's current device when it is made, and loads its weights there.
    """
    if not _has_our_layers(model):
        return
    foreign: set[Model] = set()
    if model.has_ref("tok2vec") and not _has_our_layers(model.get_ref("tok2vec")):
        foreign.update(model.get_ref("tok2vec").walk())
    ops = NumpyOps()
    for node in model.walk():
        if node not in foreign and node.ops.device_type != "cpu":
            node.ops = ops


def _has_our_layers(model: Model) -> bool:
    modules = (getattr(node._func, "__module__", None) for node in model.walk())
    return any((module or "").startswith(f"{PACKAGE}.") for module in modules)
