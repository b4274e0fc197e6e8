"""Short strings that tell files and pipelines apart by their content alone."""

import hashlib
from pathlib import Path

from .pipelines import pipeline_folder, pipeline_parts


def file_fingerprint(path: Path) -> str | None:
    """Return a hash of a file's content, or None if it is missing or is a pipe."""
    if not path.is_file():
        return None
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def model_fingerprint(model: str | Path) -> str | None:
    """Return a hash of a pipeline's files, or None if there is no such pipeline."""
    if not (folder := pipeline_folder(model)):
        return None
    files = [
        (file.relative_to(folder).as_posix(), file_fingerprint(file))
        for part in pipeline_parts(folder)
        for file in (part.rglob("[!.]*") if part.is_dir() else [part])
    ]
    return hashlib.sha256(ascii(sorted(files)).encode()).hexdigest()
