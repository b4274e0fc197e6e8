"""Run tasks on a Dask cluster whose workers see the same files as we do."""

from collections.abc import Sequence
from concurrent.futures import CancelledError
from itertools import islice

from ..io.errors import Warn, describe
from .plan import Task
from .settings import JobSettings
from .worker import Faults, died_on, run_task

CONNECT_SECONDS = 10
MAX_SUBMITTED = 10_000


def run_on_cluster(
    tasks: Sequence[Task], settings: JobSettings, address: str, warn: Warn | None = None
) -> Faults:
    """Each task's fault, as it ends. Dask reruns those of a worker that dies."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        advice = "--scheduler needs Dask: pip install 'spacy-depcomp[dask]'"
        raise ValueError(advice) from None

    waiting = iter(tasks)
    submitted = {}
    with Client(address, timeout=CONNECT_SECONDS) as client:
        ending = as_completed()

        def submit(count: int) -> None:
            for task in islice(waiting, count):
                anywhere = Task(task.source.absolute(), task.target.absolute())
                future = client.submit(run_task, anywhere, settings, pure=False)
                submitted[future] = task
                ending.add(future)

        submit(MAX_SUBMITTED)
        for future in ending:
            task = submitted.pop(future)
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = died_on(task)
            except CancelledError:
                cause = f"lost the scheduler at {address}; run again to resume"
                raise OSError(cause) from None
            except (ImportError, RuntimeError) as error:
                advice = "the scheduler and every worker need spacy-depcomp installed"
                raise ValueError(f"{describe(error)}; {advice}") from error
            future.release()  # Or Dask would run it again if its worker died.
            submit(1)
            yield outcome.reported(warn)
