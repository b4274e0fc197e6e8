"""What a worker does with one file, whether in a local process or on a cluster."""

import threading
from collections.abc import Generator
from functools import lru_cache
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from ..io.errors import FormatError, describe
from ..io.writing import replacing
from .plan import Task
from .settings import JobSettings

if TYPE_CHECKING:
    from .file_parser import FileParser

# For each task as it ends, what was wrong with its file, or None.
Outcomes = Generator[str | None, None, None]

_loading = threading.Lock()


def run_task(task: Task, settings: JobSettings) -> str | None:
    """Parse one file, and return what was wrong with it, if anything.

    A model that does not load raises, since it would fail every file.
    """
    from ..formats.outputs import render  # Only workers pay for importing spaCy.

    with _loading:
        parser = _parser(settings)
    try:
        with replacing(task.target) as file:
            file.writelines(render(parser.parse_file(task.source), settings.format))
    except FormatError as error:
        return str(error)
    except Exception as error:
        return f"{task.source}: {describe(error)}"
    return None


def died_on(task: Task) -> str:
    return f"{task.source}: workers died parsing this file, perhaps for lack of memory"


@lru_cache(maxsize=1)
def _parser(settings: JobSettings) -> "FileParser":
    from .file_parser import FileParser

    try:
        parser = FileParser(settings)
    except ModuleNotFoundError as error:  # An extra is missing, and it says which.
        raise ValueError(describe(error)) from None
    threadpool_limits(1)  # The workers fill the cores between them.
    return parser
