"""`load`, which opens a bundled pipeline or any other."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from thinc.api import Config

BUNDLED = {
    name: Path(__file__).parents[1] / "pretrained" / name
    for name in ("zh", "en", "zh_trf", "en_trf")
}
# `zh_trf` as it was on multilingual BERT, for programs that give it that encoder.
ZH_TRF_MULTILINGUAL = BUNDLED["zh_trf"].with_name("zh_trf_multilingual")
MULTILINGUAL_VOCAB_SIZE = 119_547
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
    "threads",
    "markup",
    "scheme",
    "dictionary",
    "disable",
    "enable",
    "exclude",
)
READERS = ("depcomp.Transformer.v1", "depcomp.TransformerSegmenter.v1")
WORD_SIZES = ("fine", "coarse")
SELECTION = ("disable", "enable", "exclude")
COARSE_WORDS = "depcomp_coarse_words"


def load(name: str | Path, **options: Any) -> Language:
    """Open the bundled "zh", "en", "zh_trf" or "en_trf", or the pipeline in a folder.

    Options replace those of its `depcomp` component; None keeps the saved value.
    For a transformer pipeline, `encoder` names a folder with a copy of its encoder.
    For Chinese, `words="coarse"` merges the treebank's words into a dictionary's,
    and `dictionary` names a file of the user's words in jieba's format.
    `disable`, `enable` and `exclude` are those of `spacy.load`.

    >>> nlp = load("zh", decoder="mst")
    """
    if unknown := options.keys() - set(OPTIONS):
        raise TypeError(
            f"Unknown option {min(unknown)!r}. Choose from: {', '.join(OPTIONS)}."
        )
    if (words := options.pop("words", None)) not in (None, *WORD_SIZES):
        raise ValueError(f"words must be {' or '.join(WORD_SIZES)}, not {words!r}.")
    encoder = options.pop("encoder", None)
    path = _for_encoder(find_pipeline(name), encoder)
    config = spacy.util.load_config(path / "config.cfg")
    parsers, dictionary = parser_names(config, path), options.pop("dictionary", None)
    selection = {key: _names(options.pop(key, None)) for key in SELECTION}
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
    if path == BUNDLED["en"]:
        # Its config builds the very tokenizer that was saved, and reading that is slow.
        selection["exclude"].append("tokenizer")
    given: dict[str, Any] = {key: names for key, names in selection.items() if names}
    nlp = spacy.load(path, config=overrides, **given)
    if dictionary is not None:
        if not hasattr(nlp.tokenizer, "add_dictionary"):
            raise ValueError(f"Only Chinese pipelines take a dictionary, not {name!r}.")
        nlp.tokenizer.add_dictionary(dictionary)
    if words is not None:
        _set_word_size(nlp, words, parsers)
    return nlp


def load_linked(name: str, **overrides: Any) -> Language:
    """Open a bundled pipeline, with the arguments of `spacy.load`.

    The packages that `depcomp link` wrote call this, and outlive an upgrade of ours.
    """
    given = spacy.util.dict_to_dot(overrides.get("config", {}))
    path = _for_encoder(find_pipeline(name), given.get("paths.encoder"))
    return spacy.util.load_model_from_path(path, **overrides)


def language_of(name: str | Path) -> str:
    """Return a pipeline's language, without loading it."""
    return spacy.util.load_config(find_pipeline(name) / "config.cfg")["nlp"]["lang"]


def parser_names(config: Config, path: Path) -> list[str]:
    """Return the names of the `depcomp` components of the pipeline saved at `path`."""
    components = config.get("components", {}).items()
    names = [name for name, part in components if part.get("factory") == "depcomp"]
    if not names:
        raise ValueError(f"The pipeline in {path} has no depcomp component.")
    return names


def encoder_overrides(config: Config, encoder: str) -> dict[str, str]:
    """Return overrides that name this encoder wherever the config names one."""
    sections = [("paths", config.get("paths", {})), *encoder_readers(config)]
    return {
        f"{key}.encoder": encoder
        for key, section in sections
        if "encoder" in section and section["encoder"] != "${paths.encoder}"
    }


def encoder_readers(
    section: dict[str, Any], key: str = ""
) -> Iterator[tuple[str, Any]]:
    """Yield the sections of a config that read an encoder, with their dotted names."""
    if any(section.get(kind) in READERS for kind in ("@architectures", "@tokenizers")):
        yield key, section
    for name, value in section.items():
        if isinstance(value, dict):
            yield from encoder_readers(value, f"{key}.{name}".lstrip("."))


def _for_encoder(path: Path, encoder: str | Path | None) -> Path:
    """Return the folder of the weights that were trained on this encoder."""
    if path != BUNDLED["zh_trf"] or encoder is None:
        return path
    from ..models.transformer.extras import require_extra

    require_extra("encoder", "This pipeline runs a transformer, which")
    from ..models.transformer.folder import EncoderFolder

    size = EncoderFolder(str(encoder)).config.get("vocab_size")
    return ZH_TRF_MULTILINGUAL if size == MULTILINGUAL_VOCAB_SIZE else path


def _names(names: str | Iterable[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def _set_word_size(nlp: Language, words: str, parsers: list[str]) -> None:
    mergers = [name for name, f in nlp.pipe_factories.items() if f == COARSE_WORDS]
    if words == "fine":
        for name in mergers:
            nlp.remove_pipe(name)
    elif not mergers:
        if not (parsers := [name for name in parsers if name in nlp.pipe_names]):
            raise ValueError("Coarse words need the parser, which is not enabled.")
        last = max(parsers, key=nlp.component_names.index)
        merger: Any = nlp.add_pipe(COARSE_WORDS, after=last)
        merger.require_dictionary()


def find_pipeline(name: str | Path) -> Path:
    """Return the folder of a bundled pipeline, or of the pipeline at a path."""
    path = BUNDLED.get(name, Path(name)) if isinstance(name, str) else Path(name)
    # `spacy train` saves into a folder of its own.
    for folder in (path, path / "model-best"):
        if (folder / "config.cfg").is_file():
            return folder
    raise OSError(
        f"No pipeline at {str(name)!r}. Give {', '.join(BUNDLED)}, or a folder with "
        "a config.cfg."
    )
