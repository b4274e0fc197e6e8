"""What training may replace in its output folder: only its own earlier results."""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from spacy.language import Language
from spacy.util import load_config

CHECKPOINTS = BEST, LAST = ("model-best", "model-last")
FEATURE_CACHE = "feature-cache"
PIPELINE_FILES = ("config.cfg", "meta.json", "tokenizer", "vocab")
CACHE_FILE = re.compile(r"[0-9a-f]{16}\.sqlite(-journal)?")


def check_output(
    output: Path, components: Iterable[str], inputs: Iterable[Path], has_cache: bool
) -> None:
    """Raise a ValueError if training would replace an input or a user's file.

    `has_cache` says that the feature cache is to be made here, and then removed.
    """
    if output.exists() and not output.is_dir():
        raise ValueError(f"{output}: the output must be a folder, but this is a file.")
    parts = [*PIPELINE_FILES, *components]
    temporary = [*CHECKPOINTS, FEATURE_CACHE] if has_cache else [*CHECKPOINTS]
    replaced = [output / name for name in (*parts, *temporary)]
    for path in map(Path.resolve, inputs):
        for target in replaced:
            if path.is_relative_to(target.resolve()):
                raise ValueError(_refusal(path, "is an input"))
    earlier = _pipeline_files(output)
    for path in replaced:
        if not (path.exists() or path.is_symlink()):
            continue
        if not (_is_ours(path) if path.name in temporary else path.name in earlier):
            raise ValueError(_refusal(path, "holds what depcomp did not save"))


def save(nlp: Language, output: Path) -> None:
    # An earlier pipeline's tokenizer may be a folder where this one's is a file.
    if (tokenizer := output / "tokenizer").is_dir():
        shutil.rmtree(tokenizer)
    tokenizer.unlink(missing_ok=True)
    nlp.to_disk(output)


def remove_temporary(output: Path, has_cache: bool) -> None:
    for name in CHECKPOINTS:
        shutil.rmtree(output / name)
    if has_cache:
        # On Windows, an open database cannot be removed.
        shutil.rmtree(output / FEATURE_CACHE, ignore_errors=True)


def _is_ours(folder: Path) -> bool:
    """Return whether a checkpoint or cache folder holds only what training writes."""
    if folder.is_symlink() or not folder.is_dir():
        return False
    names = {path.name for path in folder.iterdir()}
    if folder.name == FEATURE_CACHE:
        return all(map(CACHE_FILE.fullmatch, names))
    return names <= _pipeline_files(folder)


def _pipeline_files(folder: Path) -> set[str]:
    """Return the names of the files of a depcomp pipeline in this folder, if any."""
    try:
        components = load_config(folder / "config.cfg")["components"]
        parsers = [k for k, v in components.items() if v.get("factory") == "depcomp"]
    except Exception:  # Whatever it is, it is not ours.
        return set()
    is_saved = any((folder / name / "cfg").is_file() for name in parsers)
    return {*PIPELINE_FILES, *components} if is_saved else set()


def _refusal(path: Path, cause: str) -> str:
    return (
        f"{path} {cause}, and training would replace it. Move it, or choose another "
        "output folder."
    )
