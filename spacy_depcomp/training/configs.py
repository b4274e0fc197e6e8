"""Choosing a training config, and fitting its schedule to the treebank."""

from pathlib import Path
from typing import Any

from spacy.util import (
    get_lang_class,
    load_config,
    load_model_from_config,
    registry,
    resolve_dot_names,
)
from thinc.api import Config, fix_random_seed

# A wheel has the repository's configs/ inside the package.
_PACKAGE = Path(__file__).parents[1]
FOLDER = next(
    p for p in (_PACKAGE / "configs", _PACKAGE.parent / "configs") if p.is_dir()
)
BUNDLED_LANGUAGES = ("zh", "en")
SPACY_TOKENIZER = "spacy.Tokenizer.v1"
MULTIWORD_TOKENIZER = "depcomp.MultiwordTokenizer.v1"
SEGMENTERS = ("depcomp.ChineseSegmenter.v1", "depcomp.TransformerSegmenter.v1")
# So that a tiny treebank, with a batch or two in an epoch, is still learned.
MIN_STEPS = 200
N_EVALUATIONS = 10


def preset_names() -> list[str]:
    return sorted(path.stem for path in (FOLDER / "presets").glob("*.cfg"))


def choose_config(lang: str, preset: str | None, has_encoder: bool = False) -> Config:
    """Return the language's own config or a preset, with the language's tokenizer."""
    if preset not in (None, "default"):
        if preset not in preset_names():
            names = ", ".join(["default", *preset_names()])
            raise ValueError(f"Unknown preset {preset!r}. Choose from: {names}.")
        name = f"presets/{preset}"
    elif lang in BUNDLED_LANGUAGES:
        return load_config(FOLDER / f"{lang}{'_trf' if has_encoder else ''}.cfg")
    else:
        name = "transformer" if has_encoder else "default"
    return _with_tokenizer(load_config(FOLDER / f"{name}.cfg"), lang)


def for_language(config: Config, lang: str) -> Config:
    """Return the config with this language's tokenizer, if it was for another.

    A tokenizer that is neither spaCy's default nor ours stays.
    """
    nlp = config.get("nlp", {})
    name = nlp.get("tokenizer", {}).get("@tokenizers", SPACY_TOKENIZER)
    is_chosen = name != SPACY_TOKENIZER and not name.startswith("depcomp.")
    # spaCy's default cannot be meant for Chinese, which it does not divide at all.
    is_general = name in (SPACY_TOKENIZER, MULTIWORD_TOKENIZER)
    is_own = nlp.get("lang") == lang and not (lang == "zh" and is_general)
    if is_chosen or is_own or (lang == "zh" and name in SEGMENTERS):
        return config
    return _with_tokenizer(config.copy(), lang)


def _with_tokenizer(config: Config, lang: str) -> Config:
    if lang in BUNDLED_LANGUAGES:
        own = load_config(FOLDER / f"{lang}.cfg")
    else:
        own = load_config(FOLDER / "default.cfg")
        own = own.merge(get_lang_class(lang).Defaults.config)
    for section in ("nlp", "initialize"):
        config.setdefault(section, {})["tokenizer"] = own[section]["tokenizer"]
    return config


def fit_schedule(config: Config, epochs: int | None) -> dict[str, Any]:
    """Return overrides that turn epochs into steps, which the rate's decay needs."""
    nlp = load_model_from_config(config, auto_fill=True)
    filled = nlp.config.interpolate()
    training = filled["training"]
    [corpus] = resolve_dot_names(filled, [training["train_corpus"]])
    batcher = registry.resolve({"batcher": training["batcher"]})["batcher"]
    fix_random_seed(training["seed"] or 0)
    n_batches = sum(1 for _ in batcher(corpus(nlp)))
    if not n_batches:
        raise ValueError(f"{filled['paths']['train']}: the treebank has no sentences.")
    if epochs is None and training["max_epochs"] <= 0:
        return {}
    steps = (
        n_batches * epochs
        if epochs
        else max(n_batches * training["max_epochs"], MIN_STEPS)
    )
    between = -(-steps // N_EVALUATIONS)
    return schedule_for(config, -(-steps // between) * between, between)


def schedule_for(config: Config, steps: int, between: int) -> dict[str, Any]:
    """Return overrides for this many steps, with an evaluation every `between`."""
    overrides = {
        "training.max_epochs": 0,
        "training.max_steps": steps,
        "training.eval_frequency": between,
    }
    rate = config["training"].get("optimizer", {}).get("learn_rate")
    if isinstance(rate, dict) and "warmup_steps" in rate:
        key = "training.optimizer.learn_rate"
        overrides[f"{key}.warmup_steps"] = min(rate["warmup_steps"], steps // 10)
        overrides[f"{key}.total_steps"] = steps
    return overrides


def overridden(config: Config, overrides: dict[str, Any]) -> Config:
    """Return a copy of the config with these overrides, and its variables intact."""
    text = config.to_str(interpolate=False)
    return Config().from_str(text, interpolate=False, overrides=overrides)
