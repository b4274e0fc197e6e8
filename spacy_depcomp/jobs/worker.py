"""What a worker does with one file, whether in a local process or on a cluster."""

import threading
from collections.abc import Generator
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from threadpoolctl import threadpool_limits

from ..io.errors import FormatError, Warn, describe
from .plan import Task
from .resuming import write_result
from .settings import JobSettings

if TYPE_CHECKING:
    from .file_parser import FileParser


class Outcome(NamedTuple):
    """What was wrong with a file, if anything, and what is doubtful about it."""

    fault: str | None = None
    warning: str | None = None

    def reported(self, warn: Warn | None) -> str | None:
        """The fault, once any warning has been passed on."""
        if self.warning and warn:
            warn(self.warning)
        return self.fault


Faults = Generator[str | None, None, None]

_loading = threading.Lock()


def run_task(task: Task, settings: JobSettings) -> Outcome:
    """Parse one file. A model that does not load raises, as it would fail them all."""
    from ..formats.outputs import render  # Only workers pay for importing spaCy.

    with _loading:
        parser = _parser(settings)
    warnings: list[str] = []
    try:
        passages = parser.parse_file(task.source, warnings.append)
        write_result(task, settings, render(passages, settings.format))
    except FormatError as error:
        return Outcome(str(error))
    except Exception as error:
        return Outcome(f"{task.source}: {describe(error)}")
    return Outcome(None, *warnings)


def died_on(task: Task) -> Outcome:
    cause = "workers died parsing this file, perhaps for lack of memory"
    return Outcome(f"{task.source}: {cause}")


@lru_cache(maxsize=1)
def _parser(settings: JobSettings) -> "FileParser":
    from .file_parser import FileParser

    try:
        parser = FileParser(settings)
    except ModuleNotFoundError as error:  # An extra is missing, and it says which.
        raise ValueError(describe(error)) from None
    threadpool_limits(1)  # The workers fill the cores between them.
    return parser
