"""Finds an encoder's folder: on disk, in Hugging Face's cache, or by downloading it."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import huggingface_hub
from huggingface_hub import constants
from huggingface_hub.errors import EntryNotFoundError, LocalEntryNotFoundError


class Pin(NamedTuple):
    commit: str
    weights: str  # the SHA-256 of model.safetensors, which is its name in the cache


# The encoders of the bundled pipelines, whose configs name no revision.
PINS = {
    "FacebookAI/roberta-base": Pin(
        "e2da8e2f811d1448a5b465c236feacd80ffbac7b",
        "5bde1d28afb363d0103324efeb5afc8b2b397fe5e04beabb9b1ef355255ade81",
    ),
    "google-bert/bert-base-chinese": Pin(
        "8f23c25b06e129b6c986331a13d8d025a92cf0ea",
        "3404a1ffd8da507042e8161013ba2a4fc49858b4e3f8fbf5ce5724f94883aec3",
    ),
    "google-bert/bert-base-multilingual-cased": Pin(
        "3f076fdb1ab68d5b2880cb87a0886f315b8146f8",
        "876f584f15ebf14887dec17539c114bb99a032e96b9e72507a51c41e205337fc",
    ),
}
COMMIT = re.compile("[0-9a-f]{40}")
# In order of preference. An index lists the shards of a large file.
WEIGHTS = (
    "model.safetensors",
    "model.safetensors.index.json",
    "pytorch_model.bin",
    "pytorch_model.bin.index.json",
)
TOKENIZER_SETTINGS = (
    "tokenizer_config.json",
    "special_tokens_map.json",
    "added_tokens.json",
)
# The first holds the whole tokenizer. Older encoders have only some of the others.
VOCABULARIES = (
    "tokenizer.json",
    "vocab.txt",
    "vocab.json",
    "merges.txt",
    "spiece.model",
    "sentencepiece.bpe.model",
    "spm.model",
    "tokenizer.model",
)


def find_folder(name: str) -> Path:
    """Return the folder of an encoder: a path, `repository` or `repository@revision`.

    The network is asked only if the cache lacks that revision. Another stands in for a
    commit that cannot be had, since a pipeline checks its encoder as it loads.
    """
    if Path(name).is_dir():
        return Path(name)
    repository, _, revision = name.partition("@")
    cached = _cached_snapshots(repository)
    if not revision and (pin := PINS.get(repository)):
        revision = pin.commit
        for folder in sorted(cached, key=lambda folder: folder.name != pin.commit):
            if (folder / WEIGHTS[0]).resolve().name == pin.weights:
                return folder
    is_named = bool(revision) and not COMMIT.fullmatch(revision)
    for wanted in [revision] if is_named else filter(None, [revision, "main"]):
        try:
            return _cached(repository, wanted, cached) or _download(repository, wanted)
        except Exception as error:  # The hub's client passes on its HTTP library's.
            cause = str(error).strip().partition("\n")[0]
    if cached and not is_named:
        return cached[0]
    raise OSError(
        f"The encoder {name!r} is not a folder, and could not be downloaded from "
        "Hugging Face. Check the name and the connection. To work offline, copy "
        f"it into a folder and give that as the encoder. The cause: {cause}"
    )


def pinned_name(name: str) -> str:
    """Return a name on Hugging Face that will always mean what this one does now."""
    if name in PINS:
        return name
    repository, _, revision = name.partition("@")
    commit = find_folder(name).name
    if COMMIT.fullmatch(revision) and revision != commit:
        raise OSError(f"The revision {revision} of {repository!r} could not be had.")
    return f"{repository}@{commit}"


def _cached_snapshots(repository: str) -> list[Path]:
    """Return the folder of each revision that is wholly in the cache, newest first."""
    root = Path(constants.HF_HUB_CACHE, "--".join(["models", *repository.split("/")]))
    whole = filter(_is_whole, root.glob("snapshots/*"))
    return sorted(whole, key=lambda folder: -folder.stat().st_mtime)


def _is_whole(folder: Path) -> bool:
    needs = (["config.json"], VOCABULARIES, WEIGHTS)
    if not all(any((folder / file).is_file() for file in need) for need in needs):
        return False
    weights = next(folder / file for file in WEIGHTS if (folder / file).is_file())
    return all((folder / shard).is_file() for shard in _shards(weights))


def _cached(repository: str, revision: str, snapshots: list[Path]) -> Path | None:
    config = huggingface_hub.try_to_load_from_cache(
        repository, "config.json", revision=revision
    )
    folder = Path(config).parent if isinstance(config, str) else None
    return folder if folder in snapshots else None


def _download(repository: str, revision: str) -> Path:
    """Fetch the weights last, so that a folder which has them has everything."""

    def fetch(file: str) -> Path:
        return Path(
            huggingface_hub.hf_hub_download(repository, file, revision=revision)
        )

    folder = fetch("config.json").parent
    for file in TOKENIZER_SETTINGS:
        _optional(fetch, file)
    if not _optional(fetch, VOCABULARIES[0]):
        for file in VOCABULARIES[1:]:
            _optional(fetch, file)
    for file in WEIGHTS:
        if weights := _optional(fetch, file):
            for shard in _shards(weights):
                fetch(shard)
            break
    return folder


def _optional(fetch: Callable[[str], Path], file: str) -> Path | None:
    """Fetch a file, or return None if the repository has no such file."""
    try:
        return fetch(file)
    except LocalEntryNotFoundError as error:
        # This is a failed connection, or a mirror's 404 without the hub's own header.
        response = getattr(error.__cause__, "response", None)
        if response is None or response.status_code != 404:
            raise
        return None
    except EntryNotFoundError:
        return None


def _shards(weights: Path) -> set[str]:
    if weights.suffix != ".json":
        return set()
    return set(json.loads(weights.read_bytes())["weight_map"].values())
