"""What a worker does with a file or a part of one, locally or on a cluster."""

import threading
from collections.abc import Generator, Iterable
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple, Protocol

from threadpoolctl import threadpool_limits

from ..io.errors import FormatError, Warn, describe
from .plan import Task
from .resuming import BadRecords, write_result
from .settings import JobSettings

if TYPE_CHECKING:
    from ..formats.stream.passages import Batch
    from .batch_parser import BatchParser


class Part(NamedTuple):
    """Some batches of an input that the workers share."""

    source: str
    batches: list["Batch"]


class Outcome(NamedTuple):
    """Why a job failed, if it did, and what is doubtful about it."""

    fault: str | None = None
    warning: str | None = None
    bad_records: str | None = None  # A file's result is written without them.
    rendered: bytes = b""  # A part's output, from `Rendered.to_bytes`.

    def reported(self, warn: Warn | None) -> str | None:
        """Pass any warning to `warn`, and return the fault, if there is one."""
        if self.warning and warn:
            warn(self.warning)
        return self.fault or self.bad_records


Job = Task | Part
Faults = Generator[str | None, None, None]


class Workers(Protocol):
    """Local processes, or a cluster. A job whose worker dies is tried again."""

    def __len__(self) -> int: ...

    def submit(self, key: int, job: Job) -> None: ...

    def next_outcome(self) -> tuple[int, Outcome]:
        """Wait for any job to end."""


MAX_SUBMITTED = 10_000

_loading = threading.Lock()


def run_tasks(
    tasks: Iterable[Task], workers: Workers
) -> Generator[Outcome, None, None]:
    """Run the tasks, and yield each one's outcome as it ends."""
    waiting, running = enumerate(tasks), 0
    while True:
        for key, task in islice(waiting, MAX_SUBMITTED - running):
            workers.submit(key, task)
            running += 1
        if not running:
            return
        yield workers.next_outcome()[1]
        running -= 1


def run_job(job: Job, settings: JobSettings) -> Outcome:
    """Parse a file or a part of one. Any fault is in the outcome, but a model that does
    not load raises, as it would fail every job."""
    with _loading:
        parser = _parser(settings)
    try:
        if isinstance(job, Task):
            return _run_task(job, parser)
        return _run_part(job, parser)
    except FormatError as error:
        return Outcome(str(error))
    except Exception as error:
        return Outcome(f"{job.source}: {describe(error)}")


def died_on(job: Job) -> Outcome:
    cause = "workers died parsing this file, perhaps for lack of memory"
    return Outcome(f"{job.source}: {cause}")


def _run_task(task: Task, parser: "BatchParser") -> Outcome:
    from ..formats.stream.outputs import render  # Only workers pay for importing spaCy.
    from .batches import BatchReader

    settings, bad = parser.settings, BadRecords()
    warnings: list[str] = []
    batches = BatchReader(settings, warnings.append, bad.add).read_files([task.source])
    chunks = render(map(parser.parse, batches), settings.format, settings.enhanced)
    write_result(task, settings, chunks, bad)
    return Outcome(None, next(iter(warnings), None), bad.message)


def _run_part(part: Part, parser: "BatchParser") -> Outcome:
    from ..formats.stream.outputs import render_batch
    from ..formats.stream.passages import Rendered

    whole, settings = Rendered([], []), parser.settings
    for batch in part.batches:
        rendered = render_batch(parser.parse(batch), settings.format, settings.enhanced)
        whole.chunks.extend(rendered.chunks)
        whole.ids.extend(rendered.ids)
    return Outcome(rendered=whole.to_bytes())


@lru_cache(maxsize=1)
def _parser(settings: JobSettings) -> "BatchParser":
    from .batch_parser import BatchParser

    try:
        parser = BatchParser(settings)
    except ModuleNotFoundError as error:  # An extra is missing, and it says which.
        raise ValueError(describe(error)) from None
    threadpool_limits(1)  # The workers fill the cores between them.
    return parser
