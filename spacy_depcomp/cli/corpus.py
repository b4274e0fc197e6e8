"""The part of `depcomp parse` that runs on workers."""

from collections.abc import Iterable
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from ..formats.names import BY_BATCH
from ..io.errors import FormatError, Warn, describe
from ..io.writing import TEMPORARY_FILES, is_replaceable, remove_abandoned
from ..jobs.cluster import Cluster
from ..jobs.plan import Task, plan, size_of
from ..jobs.processes import Processes
from ..jobs.resuming import (
    BadRecords,
    bad_records_of,
    source_name_of,
    unfinished,
    write_result,
)
from ..jobs.settings import JobSettings
from ..jobs.worker import Outcome, Workers, run_tasks
from .messages import FirstWarning, Progress, report
from .streams import is_stdout, is_terminal, write_bytes

if TYPE_CHECKING:
    from ..formats.stream.passages import Batch

# A smaller file has too few parts to be worth sharing.
MIN_SHARED_BYTES = 200_000


def parse_shared(
    batches: Iterable["Batch"],
    output: Path | None,
    settings: JobSettings,
    jobs: int,
    scheduler: str | None,
) -> None:
    """Parse one stream of input on all the workers, into one output."""
    from ..jobs.sharing import shared_output, shared_stream

    progress = Progress()

    def show(done: int, resumed: int) -> None:
        if done == resumed > 0:
            report(f"resuming after {_parts(done)} that an earlier run parsed")
        elif not is_terminal(output):
            progress.show(f"{_parts(done)} parsed")

    with closing(_workers(settings, jobs, scheduler)) as workers:
        try:
            if output and not is_stdout(output) and is_replaceable(output):
                with shared_output(batches, settings, workers, output, show) as chunks:
                    write_bytes(chunks, output)
            else:
                write_bytes(shared_stream(batches, settings, workers, show), output)
        finally:
            progress.clear()


def parse_corpus(
    inputs: list[Path],
    output: Path,
    settings: JobSettings,
    jobs: int,
    scheduler: str | None,
) -> None:
    """Parse each input into a result of its own in the `output` folder."""
    if not inputs or Path("-") in inputs:
        raise ValueError(f"{output} is a folder: name a file, as the input has no name")
    planned = plan(inputs, output, settings.format.suffix, source_name_of)
    tasks = unfinished(planned, output, settings)
    earlier = [*filter(None, map(bad_records_of, sorted({*planned} - {*tasks})))]
    _report_lines(*earlier)
    failed, incomplete = 0, len(earlier)
    progress, warn = Progress(), FirstWarning()
    try:
        with closing(_workers(settings, jobs, scheduler)) as workers:
            large = _large(tasks, len(workers)) if settings.format in BY_BATCH else []
            outcomes = chain(
                (_shared(task, settings, workers, warn, progress) for task in large),
                run_tasks(tasks[len(large) :], workers),
            )
            for count, outcome in enumerate(outcomes, 1):
                if fault := outcome.reported(warn):
                    progress.clear()
                    _report_lines(fault)
                failed += bool(outcome.fault)
                incomplete += bool(outcome.bad_records)
                progress.show(f"{count:,} of {len(tasks):,} files")
    finally:
        progress.clear()
        remove_abandoned(output.rglob(TEMPORARY_FILES))
    done = len(planned) - len(tasks)
    summary = f"{len(tasks) - failed} parsed, {done} already done, {failed} failed"
    report(f"{summary}; {incomplete} with bad records" if incomplete else summary)
    if failed or incomplete:
        raise typer.Exit(1)


def _workers(
    settings: JobSettings, jobs: int, scheduler: str | None
) -> Cluster | Processes:
    return Cluster(settings, scheduler) if scheduler else Processes(settings, jobs)


def _large(tasks: list[Task], n_workers: int) -> list[Task]:
    """Return the first tasks, if they are so large that the workers should share
    each."""
    sizes = [size_of(task.source) for task in tasks]
    least = max(MIN_SHARED_BYTES, sum(sizes) / (2 * n_workers))
    return tasks[: sum(size > least for size in sizes)]


def _shared(
    task: Task, settings: JobSettings, workers: Workers, warn: Warn, progress: Progress
) -> Outcome:
    from ..jobs.batches import BatchReader
    from ..jobs.sharing import PartError, shared_output

    def show(done: int, resumed: int) -> None:
        progress.show(f"{task.source}: {_parts(done)} parsed")

    bad = BadRecords()
    batches = BatchReader(settings, warn, bad.add).read_files([task.source])
    try:
        with shared_output(batches, settings, workers, task.target, show) as chunks:
            write_result(task, settings, chunks, bad)
    except (FormatError, PartError, PermissionError) as error:
        return Outcome(describe(error))
    return Outcome(bad_records=bad.message)


def _parts(count: int) -> str:
    return f"{count:,} part{'s' * (count != 1)}"


def _report_lines(*messages: str) -> None:
    for message in messages:
        for line in message.split("\n"):
            report(line)
