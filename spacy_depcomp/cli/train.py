"""`depcomp train`: train a pipeline on a treebank."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from .messages import report
from .options import Encoding


def train(
    train: Annotated[Path, typer.Argument(help="CoNLL-U, CoNLL-X or a DocBin.")],
    dev: Annotated[Path, typer.Argument(help="Held-out sentences, in the same way.")],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="DIR", help="Save the pipeline here."),
    ],
    lang: Annotated[
        str | None, typer.Option(metavar="CODE", help="zh, en, or any of spaCy's.")
    ] = None,
    preset: Annotated[
        str | None, typer.Option(metavar="NAME", help="Train a classic method.")
    ] = None,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A spaCy config of your own.")
    ] = None,
    epochs: Annotated[
        int | None, typer.Option(min=1, help="Passes over the training data.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Such as system.seed=1."),
    ] = None,
    encoding: Encoding = None,
    prune: Annotated[
        float,
        typer.Option(
            min=0,
            max=100,
            metavar="PERCENT",
            help="Make it quicker, changing the parse of this share of the dev words.",
        ),
    ] = 0,
    encoder: Annotated[
        str | None,
        typer.Option(
            metavar="NAME_OR_FOLDER",
            help="Train on this transformer, from Hugging Face or a folder.",
        ),
    ] = None,
) -> None:
    """Train a pipeline on a treebank, with spaCy's training loop."""
    from ..training.configs import for_language
    from ..training.encoders import encoder_name
    from ..training.run import train_pipeline

    wanted = dict(map(_setting, settings or []))
    lang = wanted.get("nlp.lang", lang)
    if lang:
        _check_language(lang)
    if config and preset:
        raise ValueError("Give --preset or --config, not both.")
    if encoder is not None and preset:
        raise ValueError("Give --preset or --encoder: a preset has no transformer.")
    if encoder is not None and prune:
        raise ValueError(
            "Give --prune or --encoder: nearly all the time goes to the encoder, "
            "which is not pruned."
        )
    chosen = _read_config(config, lang, preset, encoder is not None)
    overrides: dict[str, Any] = {"paths.train": str(train), "paths.dev": str(dev)}
    if lang := lang or chosen.get("nlp", {}).get("lang"):
        chosen = for_language(chosen, lang) if config else chosen
        overrides["nlp.lang"] = lang
    if encoding:
        overrides |= {f"corpora.{name}.encoding": encoding for name in ("train", "dev")}
    if (encoder := wanted.get("paths.encoder", encoder)) is not None:
        if "encoder" not in chosen.get("paths", {}):
            raise ValueError(
                "The config has no paths.encoder. Use --encoder without --config, or "
                "start from configs/transformer.cfg."
            )
        wanted["paths.encoder"] = encoder_name(str(encoder))
    train_pipeline(chosen, overrides | wanted, output, epochs, prune, report)
    report(f"Saved the finished pipeline. Try: depcomp parse --model {output}")


def _read_config(
    file: Path | None, lang: str | None, preset: str | None, has_encoder: bool
) -> Any:
    from spacy.util import load_config_from_str

    from ..io.reading import read_lines
    from ..training.configs import choose_config

    if file:
        lines = (line.rstrip("\n") for line in read_lines(file))
        return load_config_from_str("\n".join(lines))
    if not lang:
        raise ValueError("Name the language with --lang, such as --lang zh.")
    return choose_config(lang, preset, has_encoder)


def _check_language(code: str) -> None:
    from spacy.util import get_lang_class

    try:
        get_lang_class(code)
    except ImportError:
        raise ValueError(f"spaCy has no language {code!r}. Use xx for any.") from None


def _setting(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals or "." not in key:
        raise ValueError(f"--set takes section.key=value, not {text!r}.")
    try:
        return key, json.loads(value)
    except ValueError:
        return key, value
