"""Run jobs on a Dask cluster whose workers see the same files as we do."""

from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import closing
from time import monotonic
from typing import Any
from uuid import uuid4

from ..io.errors import Warn, describe
from .plan import Task
from .settings import JobSettings
from .worker import Faults, Job, Outcome, died_on, run_job, run_tasks

CONNECT_SECONDS = 10
COUNT_SECONDS = 5


def run_on_cluster(
    tasks: Sequence[Task], settings: JobSettings, address: str, warn: Warn | None = None
) -> Faults:
    """Run the tasks, and yield each one's fault or None as it ends."""
    with closing(Cluster(settings, address)) as workers:
        yield from (outcome.reported(warn) for outcome in run_tasks(tasks, workers))


class Cluster:
    """The workers of a Dask cluster, which itself reruns the jobs of one that dies."""

    def __init__(self, settings: JobSettings, address: str) -> None:
        try:
            from distributed import Client, as_completed
        except ImportError:
            advice = '--scheduler needs Dask. In the clone, run: pip install ".[dask]"'
            raise ValueError(advice) from None

        self._settings, self._address = settings, address
        self._client = Client(address, timeout=CONNECT_SECONDS)
        self._ending = as_completed(loop=self._client.loop)
        self._submitted: dict[Any, tuple[int, Job]] = {}
        self._size, self._size_due = 1, 0.0

    def __len__(self) -> int:
        """Return the number of workers, which is asked again now and then."""
        if monotonic() > self._size_due:
            self._size = max(sum(self._client.nthreads().values()), 1)
            self._size_due = monotonic() + COUNT_SECONDS
        return self._size

    def submit(self, key: int, job: Job) -> None:
        sent = job
        if isinstance(job, Task):
            sent = Task(job.source.absolute(), job.target.absolute())
        # As one callable, or Dask would search every passage for its own objects.
        call = _Call(sent, self._settings)
        future = self._client.submit(call, key=f"depcomp-{uuid4().hex}")
        self._submitted[future] = key, job
        self._ending.add(future)

    def next_outcome(self) -> tuple[int, Outcome]:
        from distributed import KilledWorker

        future = next(self._ending)
        key, job = self._submitted.pop(future)
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = died_on(job)
        except CancelledError:
            cause = f"lost the scheduler at {self._address}; run again to resume"
            raise ConnectionError(cause) from None
        except (ImportError, RuntimeError) as error:
            advice = "the scheduler and every worker need spacy-depcomp installed"
            raise ValueError(f"{describe(error)}; {advice}") from error
        future.release()  # Or Dask would run it again if its worker died.
        return key, outcome

    def close(self) -> None:
        self._client.close()


class _Call:
    def __init__(self, job: Job, settings: JobSettings) -> None:
        self.job, self.settings = job, settings

    def __call__(self) -> Outcome:
        return run_job(self.job, self.settings)
