"""Where a saved pipeline's files are, found without the cost of importing spaCy."""

import re
from pathlib import Path

PRETRAINED = Path(__file__).parents[1] / "pretrained"
# `spacy train` saves into folders of its own.
CHECKPOINTS = ("model-best", "model-last")
_COMPONENT = re.compile(r"^\[components\.([^.\]]+)\]", re.MULTILINE)


def is_bundled(model: str | Path) -> bool:
    is_name = isinstance(model, str) and model.isidentifier()
    return is_name and (PRETRAINED / model).is_dir()


def pipeline_folder(model: str | Path) -> Path | None:
    """Return the folder that `load` would open, if there is one."""
    path = PRETRAINED / model if is_bundled(model) else Path(model).resolve()
    folders = (path, path / CHECKPOINTS[0])
    return next((each for each in folders if (each / "config.cfg").is_file()), None)


def pipeline_parts(folder: Path) -> list[Path]:
    """Return the files and folders there that belong to a pipeline, rather than lie by
    it."""
    config = folder / "config.cfg"
    text = config.read_text("utf-8", "replace") if config.is_file() else ""
    names = [config.name, "meta.json", "tokenizer", "vocab", *_COMPONENT.findall(text)]
    return [folder / name for name in names if (folder / name).exists()]
