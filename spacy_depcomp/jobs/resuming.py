"""What an earlier run into the same folder has left to do.

Each result has a record, in a hidden folder beside it, of what it was made from.
"""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from typing import Any

from ..io.errors import FormatError
from ..io.fingerprints import file_fingerprint
from ..io.writing import replacing
from .plan import Task
from .settings import JobSettings

RECORDS = ".depcomp"
# Version 0.1 kept only this file, for a whole folder. Its results are made anew.
OLD_RECORD = ".depcomp.json"
MAX_LISTED = 1000


class BadRecords:
    """The faults of one file's records, of which the first are kept to be listed."""

    def __init__(self) -> None:
        self._listed: list[str] = []
        self._count = 0

    def add(self, fault: FormatError) -> None:
        self._count += 1
        self._path = fault.path
        if self._count <= MAX_LISTED:
            self._listed.append(str(fault))

    @property
    def message(self) -> str | None:
        """The faults, with a line for each, or None if there are none."""
        lines = self._listed.copy()
        if more := self._count - len(lines):
            lines.append(f"{self._path}: and {more:,} more bad records")
        return "\n".join(lines) or None


def unfinished(
    tasks: Sequence[Task], output: Path, settings: JobSettings
) -> list[Task]:
    """Return the tasks with no result from this very input, model and options.

    A file in the way that we did not write, or that was edited since, is an error.
    """
    is_old = (output / OLD_RECORD).is_file()
    return [task for task in tasks if not _is_finished(task, settings, is_old)]


def write_result(
    task: Task,
    settings: JobSettings,
    chunks: Iterable[bytes],
    bad: BadRecords | None = None,
) -> None:
    """Write a task's result, and the record of what it was made from.

    The record goes first, and names the result that is being replaced too, so that
    whichever of the two a killed worker leaves is known to be ours.
    """
    origin, digest = _origin(task, settings), sha256()
    with replacing(task.target, tidies=False) as file:
        for chunk in chunks:
            file.write(chunk)
            digest.update(chunk)
        record = {
            "origin": origin,
            "source": _from_result(task),
            "result": digest.hexdigest(),
            "replaced": file_fingerprint(task.target),
        }
        if bad and bad.message:
            record["bad_records"] = bad.message
        with replacing(_record_path(task.target), tidies=False) as record_file:
            record_file.write(json.dumps(record, indent=2).encode())


def bad_records_of(task: Task) -> str | None:
    """Return the message on the bad records that a finished result left out."""
    return _read_record(task.target).get("bad_records")


def source_name_of(result: Path) -> str | None:
    """Return the name of the file that an earlier run made this result from."""
    origin = _read_record(result).get("origin") if result.is_file() else None
    return origin.get("name") if isinstance(origin, dict) else None


def result_options(settings: JobSettings) -> dict[str, Any]:
    """Return the settings that decide a result, without those that name a path, so
    that a model may move."""
    options = asdict(settings)
    del options["model"], options["encoder"], options["dictionary"]
    return options


def _is_finished(task: Task, settings: JobSettings, is_old: bool) -> bool:
    if not (found := file_fingerprint(task.target)):
        return False
    record, origin = _read_record(task.target), _origin(task, settings)
    if found != record.get("result") and found == record.get("replaced"):
        return False
    if origin["content"] and origin == record.get("origin"):
        return True
    if other := _other_source(task, record, origin):
        cause = f"is the parse of {other}"
    elif found == record.get("result") or (is_old and not record):
        return False
    else:
        cause = "has been edited" if record else "is no result of an earlier run"
    raise ValueError(
        f"{task.target}: this file {cause}, and the parse of {task.source} would "
        "overwrite it; move it, or name another output folder"
    )


def _other_source(
    task: Task, record: dict[str, Any], origin: dict[str, Any]
) -> Path | None:
    """Return the file that a result was made from, if that still exists, and is
    neither the task's source nor a copy of it."""
    if not (record.get("source") and task.source.exists()):
        return None
    path = (task.target.parent.resolve() / record["source"]).resolve()
    is_other = path.is_file() and not path.samefile(task.source)
    return path if is_other and file_fingerprint(path) != origin["content"] else None


def _from_result(task: Task) -> str:
    """Return the source's path from the result's folder, so that both may move."""
    try:
        return os.path.relpath(task.source.resolve(), task.target.parent.resolve())
    except ValueError:  # They are on two drives of Windows.
        return str(task.source.resolve())


def _origin(task: Task, settings: JobSettings) -> dict[str, Any]:
    content = None
    with suppress(OSError):  # Reading it for the parse will say what is wrong.
        content = file_fingerprint(task.source)
    return {"name": task.source.name, "content": content, **result_options(settings)}


def _record_path(result: Path) -> Path:
    return result.parent / RECORDS / f"{result.name}.json"


def _read_record(result: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(_record_path(result).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
