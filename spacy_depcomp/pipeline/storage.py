"""The saved form of a component: `cfg`, which is JSON, and `model`, which is msgpack.

Neither can hold code. docs/architecture.md describes the formats.
"""

import json
import zlib
from collections.abc import Container
from typing import Any

import numpy as np
import srsly
from thinc.api import Model

from ..models.layers.weight_cache import fill_weight_caches
from .devices import keep_on_cpu

FORMAT = 2
PARTS = ("cfg", "model")
# The file of a component that finds words itself.
SEGMENTER = "segmenter"
# A table of hashed features this large is mostly zeros, which are left out.
SPARSE_FROM = 10_000


def dump(
    cfg: dict[str, Any], model: Model, exclude: Container[str]
) -> dict[str, bytes]:
    """Return the bytes of each part of a saved component."""
    state = model.to_dict()
    state["params"] = [
        {name: _packed(_on_cpu(node, array)) for name, array in params.items()}
        for node, params in zip(model.walk(), state["params"], strict=True)
    ]
    weights = srsly.msgpack_dumps(state)
    # Format 2 only adds the key "pretrained", so earlier releases can open the rest.
    version = FORMAT if "pretrained" in cfg else 1
    header = {"format": version, **cfg, "checksum": _checksum(cfg, weights)}
    text = json.dumps(header, ensure_ascii=False, indent=2) + "\n"
    parts = {"cfg": text.encode(), "model": weights}
    return {name: data for name, data in parts.items() if name not in exclude}


def unpack(data: bytes) -> dict[str, bytes]:
    try:
        return dict(srsly.msgpack_loads(data))
    except (ValueError, TypeError) as error:
        raise ValueError(_damaged("it is cut short, or is something else")) from error


def restore(
    parts: dict[str, bytes], cfg: dict[str, Any], model: Model, exclude: Container[str]
) -> dict[str, Any]:
    """Load the weights into `model`, and return what replaces its `cfg`."""
    for name in PARTS:
        if name not in parts and name not in exclude:
            raise ValueError(
                f"The saved depcomp component has no {name}. If it was saved without "
                f"one, load it with exclude=[{name!r}]."
            )
    saved = read_cfg(parts) if "cfg" in parts else cfg
    new = cfg if "cfg" in exclude else saved
    if "model" in exclude:
        # The weights that are there are of use only with their own labels.
        fits = cfg["initialized"] and cfg["labels"] == new["labels"]
        return new | {"initialized": fits}
    _load_weights(parts["model"], model)
    return new | {"initialized": bool(cfg["labels"])} if "cfg" in exclude else new


def read_cfg(parts: dict[str, bytes]) -> dict[str, Any]:
    """Return the saved `cfg`, once its format and checksum are found to be right."""
    try:
        cfg = json.loads(parts["cfg"])
        version = int(cfg.pop("format"))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(_damaged("its cfg cannot be read")) from error
    if version > FORMAT:
        raise ValueError(
            f"The saved depcomp component has format {version}, and this release "
            f"reads format {FORMAT}. Upgrade spacy-depcomp to load it."
        )
    checksum = cfg.pop("checksum", None)
    if "model" in parts and checksum != _checksum(cfg, parts["model"]):
        raise ValueError(_damaged("its checksum does not match"))
    return cfg


def _load_weights(data: bytes, model: Model) -> None:
    state = srsly.msgpack_loads(data)
    nodes = list(model.walk())
    if len(nodes) != len(state["nodes"]):
        raise ValueError(
            "The saved depcomp component has other layers than the model in the "
            "config. Load it with the config that it was trained with."
        )
    for node, saved, params in zip(nodes, state["nodes"], state["params"], strict=True):
        _fit_dimensions(node, saved["dims"])
        for name, array in params.items():
            params[name] = _unpacked(array)
    keep_on_cpu(model)  # Initializing it, or adding a label, makes new layers.
    model.from_dict(state)
    fill_weight_caches(model)


def round_weights(model: Model) -> None:
    """Round to half precision, which halves the saved file and costs no accuracy."""
    keep_on_cpu(model)
    for node in model.walk():
        for name in node.param_names:
            if node.has_param(name):
                array = _on_cpu(node, node.get_param(name))
                if np.abs(array).max(initial=0) < np.finfo(np.float16).max:
                    half = array.astype(np.float16)
                    rounded: Any = node.ops.asarray(half.astype(array.dtype))
                    node.set_param(name, rounded)


def _on_cpu(node: Model, array: Any) -> Any:
    """Return the array in numpy, since another library's tok2vec may be on a GPU."""
    is_there = array is None or isinstance(array, np.ndarray)
    return array if is_there else node.ops.to_numpy(array)


def _packed(array: Any) -> Any:
    """Return the array in its smallest form that loses nothing."""
    if array is None or array.dtype != np.float32:
        return array
    if SPARSE_FROM <= array.size < 2**32 and np.count_nonzero(array) < array.size / 4:
        places = np.flatnonzero(array).astype("<u4")
        return [array.shape, places, _packed(array.ravel()[places])]
    with np.errstate(over="ignore"):
        half = array.astype("<f2")
    return half if np.array_equal(half, array) else array


def _unpacked(saved: Any) -> Any:
    if isinstance(saved, list | tuple):
        shape, places, values = saved
        array = np.zeros(shape, dtype=np.float32)
        array.ravel()[places] = values
        return array
    is_half = saved is not None and saved.dtype == np.float16
    return saved.astype(np.float32) if is_half else saved


def _fit_dimensions(node: Model, dims: dict[str, int | None]) -> None:
    """Resize a layer that was initialized before, with other labels."""
    for dim, size in dims.items():
        if size is not None and node.maybe_get_dim(dim) not in (None, size):
            for name in node.param_names:
                node.set_param(name, None)
            node.set_dim(dim, size, force=True)


def _checksum(cfg: dict[str, Any], weights: bytes) -> int:
    return zlib.crc32(weights, zlib.crc32(json.dumps(cfg, sort_keys=True).encode()))


def _damaged(cause: str) -> str:
    return f"The saved depcomp component is damaged: {cause}. Copy or train it again."
