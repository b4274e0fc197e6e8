"""depcomp train"""

import json
import shutil
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from .messages import report
from .options import Encoding

CHECKPOINTS = ("model-best", "model-last")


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
) -> None:
    """Train a pipeline on a treebank, with spaCy's training loop."""
    import spacy
    from spacy.training.initialize import init_nlp
    from spacy.training.loop import train as run_loop

    from ..io.reading import read_lines
    from ..training.configs import choose_config, fit_schedule, overridden, schedule_for
    from ..training.export import export_pipeline
    from ..training.pruning import is_prunable

    if lang:
        _check_language(lang)
    if config and preset:
        raise ValueError("Give --preset or --config, not both.")
    if config:
        text = "\n".join(line.rstrip("\n") for line in read_lines(config))
        chosen = spacy.util.load_config_from_str(text)
    elif lang:
        chosen = choose_config(lang, preset)
    else:
        raise ValueError("Name the language with --lang, such as --lang zh.")
    overrides: dict[str, Any] = {"paths.train": str(train), "paths.dev": str(dev)}
    if lang:
        overrides["nlp.lang"] = lang
    if encoding:
        overrides |= {f"corpora.{name}.encoding": encoding for name in ("train", "dev")}
    wanted = dict(map(_setting, settings or []))
    output.mkdir(parents=True, exist_ok=True)

    chosen = overridden(chosen, overrides | wanted)
    if steps := int(wanted.get("training.max_steps", 0)):
        schedule = schedule_for(chosen, steps, steps)
    else:
        schedule = fit_schedule(chosen, epochs)
    chosen = overridden(chosen, schedule | wanted)
    report("Preparing the lexicon, the tokenizer and the model.")
    nlp = init_nlp(chosen)
    if prune and not any(map(is_prunable, dict(nlp.pipeline).values())):
        raise ValueError("--prune needs the default network, not a classic method.")
    run_loop(nlp, output, stdout=sys.stderr, stderr=sys.stderr)
    export_pipeline(output / CHECKPOINTS[0], prune).to_disk(output)
    for name in CHECKPOINTS:
        shutil.rmtree(output / name)
    report(f"Saved the finished pipeline. Try: depcomp parse --model {output}")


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
