"""The steps of `depcomp train`: check, schedule, run spaCy's loop, and export."""

import sys
from collections.abc import Callable
from configparser import InterpolationError
from pathlib import Path
from typing import Any

import srsly
from spacy.training.initialize import init_nlp
from spacy.training.loop import create_evaluation_callback
from spacy.training.loop import train as run_loop
from spacy.util import resolve_dot_names
from thinc.api import Config

from .checks import build_pipeline, check_input, tokenizer_warning
from .configs import fit_schedule, overridden, schedule_for
from .encoders import encoder_settings
from .export import export_pipeline, load_checkpoint
from .output_folder import (
    BEST,
    FEATURE_CACHE,
    LAST,
    check_output,
    remove_temporary,
    save,
)
from .plain_paths import plain_paths
from .pruning import is_prunable

# The configs' folder for the encoder's cached features. We move it into the output.
DEFAULT_FEATURES = "features"


def train_pipeline(
    config: Config,
    settings: dict[str, Any],
    output: Path,
    epochs: int | None,
    pruning: float,
    report: Callable[[str], None],
) -> None:
    """Train a pipeline, and save it in `output`.

    `settings` override the config, and also the schedule that is worked out here.
    """
    is_default = config.get("paths", {}).get("features") == DEFAULT_FEATURES
    has_cache = is_default and "paths.features" not in settings
    if has_cache:
        settings = settings | {"paths.features": str(output.absolute() / FEATURE_CACHE)}
    given = overridden(config, {k: v for k, v in settings.items() if "$" not in str(v)})
    inputs = _inputs(given, settings, has_cache)
    check_output(output, given.get("nlp", {}).get("pipeline", ()), inputs, has_cache)
    output.mkdir(parents=True, exist_ok=True)
    if "$" in str(features := settings.get("paths.features")):
        Path(str(features)).mkdir(parents=True, exist_ok=True)  # for the link

    with plain_paths(settings) as settings:
        try:
            config = _with_encoder(overridden(config, settings), settings)
            # While this lives, its encoder is not read again.
            blank = build_pipeline(config)
        except InterpolationError as error:
            raise ValueError(f"The config has a bad variable: {error}") from None
        check_input(blank)
        config = _scheduled(config, settings, epochs)
        report("Preparing the lexicon, the tokenizer and the model.")
        nlp = init_nlp(config)
        del blank
        if pruning and not any(map(is_prunable, dict(nlp.pipeline).values())):
            raise ValueError("--prune needs the default network, not a classic method.")
        if warning := tokenizer_warning(nlp):
            report(warning)
        run_loop(nlp, output, stdout=sys.stderr, stderr=sys.stderr)
        best = _best_checkpoint(output, nlp.config.interpolate()["training"], report)
        save(export_pipeline(best, pruning), output)
    remove_temporary(output, has_cache)


def _inputs(config: Config, settings: dict[str, Any], has_cache: bool) -> list[Path]:
    """Return the paths that training reads, which it must not replace."""
    paths = {f"paths.{key}": path for key, path in config.get("paths", {}).items()}
    paths |= {key: path for key, path in settings.items() if key.startswith("paths.")}
    if has_cache:
        del paths["paths.features"]
    sources = [part.get("source") for part in config.get("components", {}).values()]
    return [Path(path) for path in (*paths.values(), *sources) if isinstance(path, str)]


def _with_encoder(config: Config, settings: dict[str, Any]) -> Config:
    if "paths.encoder" not in settings:
        return config
    return overridden(config, encoder_settings(config, settings) | settings)


def _scheduled(config: Config, settings: dict[str, Any], epochs: int | None) -> Config:
    """Return the config with its steps, evaluations and learning rate fitted."""
    steps, limit = (settings.get(f"training.max_{x}", 0) for x in ("steps", "epochs"))
    if not (isinstance(steps, int) and isinstance(limit, int) and steps >= 0):
        raise ValueError("training.max_steps and max_epochs must be whole numbers.")
    if steps:
        return overridden(config, schedule_for(config, steps, steps) | settings)
    if limit > 0:
        # As --epochs, so that the learning rate falls to zero by the end.
        epochs = limit
    if schedule := fit_schedule(config, epochs):
        # The schedule now says when to stop. A limit below zero asks for streaming.
        limits = ["training.max_steps"] + ["training.max_epochs"] * (limit >= 0)
        settings = {key: value for key, value in settings.items() if key not in limits}
    return overridden(config, schedule | settings)


def _best_checkpoint(
    output: Path, training: dict[str, Any], report: Callable[[str], None]
) -> Path:
    """Return the folder of the checkpoint that scores best on the dev set.

    spaCy evaluates only at multiples of `eval_frequency`, so its best checkpoint may be
    the untrained one. The last is evaluated here if spaCy may have missed it.
    """
    steps = training["max_steps"]
    runs_to_end = steps and training["max_epochs"] <= 0 and not training["patience"]
    if runs_to_end and steps % training["eval_frequency"] == 0:
        return output / BEST
    nlp = load_checkpoint(output / LAST)
    [dev] = resolve_dot_names(nlp.config.interpolate(), [training["dev_corpus"]])
    weights = training["score_weights"]
    score, scores = create_evaluation_callback(nlp, dev, weights)()
    earlier = srsly.read_json(output / BEST / "meta.json")["performance"]
    best = sum(w * (earlier.get(name) or 0) for name, w in weights.items() if w)
    report(f"The last step scores {score:.2f}, and the best before it {best:.2f}.")
    is_untrained = 0 < steps < training["eval_frequency"]
    if score < best and not is_untrained:
        return output / BEST
    nlp.meta["performance"] = {name: scores.get(name, 0.0) for name in weights}
    srsly.write_json(output / LAST / "meta.json", nlp.meta)
    return output / LAST
