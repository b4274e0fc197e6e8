"""Fitting a transformer config to the encoder that the user names."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from thinc.api import Config

from ..models.transformer.encoder import DEFAULT_LAYERS
from ..models.transformer.extras import require_extra
from ..pipeline.loading import encoder_readers


def encoder_name(text: str) -> str:
    """Return the name under which a saved pipeline will find this very encoder.

    That is a folder's full path, or a name on Hugging Face with its revision.
    """
    path = Path(text).expanduser()
    if text and path.is_dir():
        text = str(path.resolve())
    elif not text or path.exists() or path.is_absolute() or text.startswith("."):
        raise ValueError(f"The encoder {text!r} is not a folder.")
    if "$" in text:
        raise ValueError(
            f"{text}: the encoder's path is saved in a spaCy config, which cannot "
            "hold a $. Move or copy the folder."
        )
    if path.is_dir():
        return text
    require_extra("encoder", "Training on an encoder")
    from ..models.transformer.hub import pinned_name

    return pinned_name(text)


def encoder_settings(config: Config, wanted: dict[str, Any]) -> dict[str, Any]:
    """Return overrides that give `paths.encoder` to each reader, at layers it has."""
    name = config["paths"]["encoder"]
    readers = dict(encoder_readers(config))
    # spaCy fills in no variables in a tokenizer's settings.
    settings = {"nlp.tokenizer.encoder": name} if "nlp.tokenizer" in readers else {}
    if (depth := _depth_of(name)) is None:
        return settings
    n_adapted = 0
    for key, section in readers.items():
        asked = section.get("adapted_layers")
        if isinstance(asked, int) and asked > 0:
            height = _top_of(section.get("layers", DEFAULT_LAYERS)) + asked
            if height > depth and f"{key}.adapted_layers" not in wanted:
                asked = settings[f"{key}.adapted_layers"] = asked * depth // height
            n_adapted = max(n_adapted, asked)
    # All readers stop at the same layer, so that they still share one encoding.
    for key, section in readers.items():
        layers = section.get("layers", DEFAULT_LAYERS)
        if (top := _top_of(layers)) + n_adapted > depth:
            if f"{key}.layers" in wanted or n_adapted >= depth:
                above = f", with {n_adapted} adapted above it" if n_adapted else ""
                raise ValueError(
                    f"The encoder {name!r} has {depth} layers, but {key}.layers asks "
                    f"for layer {top}{above}."
                )
            settings[f"{key}.layers"] = fitted_layers(layers, depth - n_adapted)
    return settings


def fitted_layers(layers: Sequence[Sequence[int]], depth: int) -> list[list[int]]:
    """Return the layers at the same relative heights, with `depth` as the highest."""
    top = _top_of(layers)
    groups = (tuple(sorted({-(-i * depth // top) for i in group})) for group in layers)
    return list(map(list, dict.fromkeys(groups)))


def _top_of(layers: Any) -> int:
    """Return the highest layer, or 0 for bad values, which validation will name."""
    with suppress(TypeError, ValueError):
        return int(max(map(max, layers)))
    return 0


def _depth_of(name: str) -> int | None:
    """Return how many layers the encoder has, or None if opening it will fail."""
    with suppress(ImportError, OSError):
        from ..models.transformer.folder import EncoderFolder

        folder = EncoderFolder(name)
        if isinstance(depth := folder.config.get("num_hidden_layers"), int):
            return depth
        from ..models.transformer.torch_checkpoint import open_config

        return open_config(folder).num_hidden_layers
    return None
