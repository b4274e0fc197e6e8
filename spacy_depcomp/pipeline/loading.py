"""`load`, which opens a bundled pipeline or any other."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from thinc.api import Config

BUNDLED = {
    name: Path(__file__).parents[1] / "pretrained" / name
    for name in ("zh", "en", "zh_trf", "en_trf")
}
OPTIONS = (
    "decoder",
    "hierarchical",
    "beam_width",
    "max_length",
    "clause_marks",
    "splitter",
    "line_breaks",
    "encoder",
    "words",
)
READERS = ("depcomp.Transformer.v1", "depcomp.TransformerSegmenter.v1")
WORD_SIZES = ("fine", "coarse")
COARSE_WORDS = "depcomp_coarse_words"


def load(name: str | Path, **options: Any) -> Language:
    """Open the bundled "zh", "en", "zh_trf" or "en_trf", or the pipeline in a folder.

    Options replace those of its `depcomp` component; None keeps the saved value.
    For a transformer pipeline, `encoder` names a folder with a copy of its encoder.
    For Chinese, `words="coarse"` merges the treebank's words into a dictionary's.

    >>> nlp = load("zh", decoder="mst")
    """
    if unknown := options.keys() - set(OPTIONS):
        raise TypeError(
            f"Unknown option {min(unknown)!r}. Choose from: {', '.join(OPTIONS)}."
        )
    if (words := options.pop("words", None)) not in (None, *WORD_SIZES):
        raise ValueError(f"words must be {' or '.join(WORD_SIZES)}, not {words!r}.")
    path, encoder = _folder(name), options.pop("encoder", None)
    config = spacy.util.load_config(path / "config.cfg")
    parsers = [
        name
        for name, settings in config.get("components", {}).items()
        if settings.get("factory") == "depcomp"
    ]
    overrides = {
        f"components.{parser}.{key}": value
        for parser in parsers
        for key, value in options.items()
        if value is not None
    }
    if encoder is not None:
        if not any(encoder_readers(config)):
            raise ValueError(f"The pipeline {str(name)!r} has no encoder to replace.")
        overrides |= encoder_overrides(config, str(encoder))
    if not parsers:
        raise ValueError(f"The pipeline in {path} has no depcomp component.")
    # Its config builds the very tokenizer that was saved, and reading that is slow.
    exclude = ["tokenizer"] if path == BUNDLED["en"] else []
    nlp = spacy.load(path, config=overrides, exclude=exclude)
    if words is not None:
        _set_word_size(nlp, words, parsers)
    return nlp


def load_linked(name: str, **overrides: Any) -> Language:
    """`spacy.load`, with its own arguments, for a bundled pipeline.

    The packages that `depcomp link` wrote call this, and outlive an upgrade of ours.
    """
    return spacy.util.load_model_from_path(_folder(name), **overrides)


def language_of(name: str | Path) -> str:
    """Of a pipeline, without the time that it takes to load."""
    return spacy.util.load_config(_folder(name) / "config.cfg")["nlp"]["lang"]


def encoder_overrides(config: Config, encoder: str) -> dict[str, str]:
    """Name the encoder wherever the config does, other than through a variable."""
    sections = [("paths", config.get("paths", {})), *encoder_readers(config)]
    return {
        f"{key}.encoder": encoder
        for key, section in sections
        if "encoder" in section and section["encoder"] != "${paths.encoder}"
    }


def encoder_readers(
    section: dict[str, Any], key: str = ""
) -> Iterator[tuple[str, Any]]:
    """The sections of a config that read an encoder, with their dotted names."""
    if any(section.get(kind) in READERS for kind in ("@architectures", "@tokenizers")):
        yield key, section
    for name, value in section.items():
        if isinstance(value, dict):
            yield from encoder_readers(value, f"{key}.{name}".lstrip("."))


def _set_word_size(nlp: Language, words: str, parsers: list[str]) -> None:
    mergers = [name for name, f in nlp.pipe_factories.items() if f == COARSE_WORDS]
    if words == "fine":
        for name in mergers:
            nlp.remove_pipe(name)
    elif not mergers:
        last = max(parsers, key=nlp.component_names.index)
        merger: Any = nlp.add_pipe(COARSE_WORDS, after=last)
        merger.require_dictionary()


def _folder(name: str | Path) -> Path:
    path = BUNDLED.get(name, Path(name)) if isinstance(name, str) else Path(name)
    # `spacy train` saves into a folder of its own.
    for folder in (path, path / "model-best"):
        if (folder / "config.cfg").is_file():
            return folder
    raise OSError(
        f"No pipeline at {str(name)!r}. Give {', '.join(BUNDLED)}, or a folder with "
        "a config.cfg."
    )
