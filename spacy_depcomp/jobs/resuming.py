"""What an earlier run into the same folder has left to do."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from ..io.writing import DRAFT_SUFFIX, replacing
from .plan import Task
from .settings import JobSettings

SETTINGS_FILE = ".depcomp.json"


def unfinished(
    tasks: Sequence[Task], output: Path, settings: JobSettings
) -> list[Task]:
    """Record the settings in the output folder, and leave out the tasks whose result
    is newer than both that record and their source."""
    record = output / SETTINGS_FILE
    content = json.dumps(asdict(settings), indent=2).encode()
    if not record.exists() or record.read_bytes() != content:
        if record.exists():  # A mistyped option must not void the work that is done.
            settings.load_pipeline()
        with replacing(record) as file:
            file.write(content)
    since = record.stat().st_mtime_ns
    return [task for task in tasks if not _is_finished(task, since)]


def remove_drafts(output: Path) -> None:
    """Clear up after processes that were killed as they wrote."""
    for draft in output.rglob(f".*{DRAFT_SUFFIX}"):
        draft.unlink(missing_ok=True)


def _is_finished(task: Task, since: int) -> bool:
    try:
        source, target = task.source.stat(), task.target.stat()
    except OSError:
        return False
    # A file that is moved into place keeps its old mtime, but not its ctime.
    newest = max(since, source.st_mtime_ns, source.st_ctime_ns)
    return task.target.is_file() and target.st_mtime_ns >= newest
