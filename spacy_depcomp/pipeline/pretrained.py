"""The trained parser that `nlp.add_pipe("depcomp")` takes its weights from.

The component then saves that parser's config with the weights. So a saved pipeline
depends neither on the folder that they came from, nor on later bundled pipelines.
"""

from typing import Any, NamedTuple

from spacy.util import load_config, load_model_from_path, registry
from thinc.api import Model

from ..tokenizers.chinese.segmenter import Segmenter
from .listeners import listeners_of
from .loading import find_pipeline, parser_names
from .segmenting import CharacterMerger


class Pretrained(NamedTuple):
    model: Model
    cfg: dict[str, Any]  # The component's, with its config under "pretrained".
    merger: CharacterMerger | None


def open_pretrained(name: str, lang: str | None, needs_words: bool) -> Pretrained:
    """Load the parser of a bundled pipeline or a folder, for a pipeline of `lang`.

    Its segmenter comes too if the pipeline `needs_words`.
    """
    path = find_pipeline(name)
    config = load_config(path / "config.cfg", interpolate=True)
    if lang not in (config["nlp"]["lang"], "xx"):
        raise ValueError(
            f"The pipeline {name!r} parses the language {config['nlp']['lang']!r}, "
            f"but it is being added to a pipeline for {lang!r}."
        )
    component = parser_names(config, path)[-1]
    unused = [other for other in config["components"] if other != component]
    source = load_model_from_path(
        path, exclude=[*unused, "vocab", *["tokenizer"] * (not needs_words)]
    )
    parser: Any = source.get_pipe(component)
    parser.require_weights()
    if listeners_of(parser.model):
        raise ValueError(
            f"The parser of {name!r} listens to another component, so it cannot be "
            "added alone. Use nlp.replace_listeners on that pipeline, and save it."
        )
    own = {
        "model": config["components"][component]["model"],
        "decoder": parser.settings.decoder.name,
        "hierarchical": parser.settings.hierarchical,
    }
    merger = parser.merger
    if isinstance(source.tokenizer, Segmenter):
        merger = CharacterMerger(source.tokenizer, config["nlp"]["tokenizer"])
    cfg = {"pretrained": own} | parser.cfg
    return Pretrained(parser.model, cfg, merger if needs_words else None)


def build_model(config: dict[str, Any]) -> Model:
    """Return the model that a config's section describes, without weights."""
    return registry.resolve({"model": config})["model"]
