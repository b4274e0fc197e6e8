"""The part of `depcomp parse` that writes a file for each input."""

from contextlib import closing
from pathlib import Path

import typer

from ..jobs.cluster import run_on_cluster
from ..jobs.plan import plan
from ..jobs.processes import run_on_processes
from ..jobs.resuming import remove_drafts, unfinished
from ..jobs.settings import JobSettings
from .messages import FirstWarning, Progress, report


def parse_corpus(
    inputs: list[Path],
    output: Path,
    settings: JobSettings,
    jobs: int,
    scheduler: str | None,
) -> None:
    if not inputs or Path("-") in inputs:
        raise ValueError(f"{output} is a folder: name a file, as the input has no name")
    planned = plan(inputs, output, settings.format.suffix)
    tasks = unfinished(planned, output, settings)
    if scheduler:
        outcomes = run_on_cluster(tasks, settings, scheduler, FirstWarning())
    else:
        outcomes = run_on_processes(tasks, settings, jobs, FirstWarning())
    failed, progress = 0, Progress()
    try:
        with closing(outcomes):
            for count, fault in enumerate(outcomes, 1):
                if fault:
                    failed += 1
                    progress.clear()
                    report(fault)
                progress.show(f"{count:,} of {len(tasks):,} files")
    finally:
        progress.clear()
        remove_drafts(output)
    done = len(planned) - len(tasks)
    report(f"{len(tasks) - failed} parsed, {done} already done, {failed} failed")
    if failed:
        raise typer.Exit(1)
