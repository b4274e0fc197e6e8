"""Run jobs on local processes, and outlive the death of one."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import cache
from importlib import import_module
from multiprocessing.connection import Connection, wait
from typing import NamedTuple

from ..io.errors import Warn, describe
from .plan import Task
from .settings import JobSettings
from .worker import Faults, Job, Outcome, died_on, run_job, run_tasks

LARGE_BLOCK = 30 << 20


def run_on_processes(
    tasks: Sequence[Task], settings: JobSettings, jobs: int, warn: Warn | None = None
) -> Faults:
    """Run the tasks, and yield each one's fault or None as it ends."""
    with closing(Processes(settings, jobs)) as workers:
        yield from (outcome.reported(warn) for outcome in run_tasks(tasks, workers))


class Processes:
    """A pool of processes that gives a job one more try if its worker dies.

    The standard pools will not do: one hangs when a worker dies, and the other fails
    every job without telling which one was to blame.
    """

    def __init__(self, settings: JobSettings, size: int) -> None:
        self._settings, self._size = settings, size
        self._waiting: deque[_Attempt] = deque()
        self._idle: list[_Worker] = []
        self._busy: dict[object, tuple[_Worker, _Attempt]] = {}

    def __len__(self) -> int:
        return self._size

    def submit(self, key: int, job: Job) -> None:
        self._waiting.append(_Attempt(key, job))

    def next_outcome(self) -> tuple[int, Outcome]:
        while True:
            self._hand_out()
            ready = wait([worker.connection for worker, _ in self._busy.values()])
            worker, attempt = self._busy[ready[0]]
            try:
                outcome = worker.connection.recv()
                self._idle.append(worker)
            except (EOFError, OSError):
                worker.stop()
                outcome = died_on(attempt.job) if attempt.is_last else None
            del self._busy[ready[0]]
            if isinstance(outcome, Exception):
                raise outcome
            if outcome:
                self._hand_out()  # Now, so that no worker waits for our caller.
                return attempt.key, outcome
            self._waiting.appendleft(attempt._replace(is_last=True))

    def close(self) -> None:
        for worker in self._idle + [worker for worker, _ in self._busy.values()]:
            worker.stop()

    def _hand_out(self) -> None:
        count = min(len(self._waiting), self._size - len(self._busy))
        # All start before any is sent to, since sending waits for a worker to listen.
        while len(self._idle) < count:
            self._idle.append(_Worker(self._settings))
        for _ in range(count):
            worker, attempt = self._idle.pop(), self._waiting.popleft()
            self._busy[worker.connection] = worker, attempt
            with suppress(OSError):  # Its death shows when we wait for it.
                worker.connection.send(attempt.job)


class _Attempt(NamedTuple):
    key: int
    job: Job
    is_last: bool = False


class _Worker:
    def __init__(self, settings: JobSettings) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, settings))
        self._process.start()
        far_end.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()


def _serve(connection: Connection, settings: JobSettings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C.
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            job = connection.recv()
            outcome: Outcome | Exception
            try:
                prepare_process()
                outcome = run_job(job, settings)
            except Exception as error:  # Not every error survives pickling.
                outcome = ValueError(describe(error))
            connection.send(outcome)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@cache
def prepare_process() -> None:
    """Import spaCy, and tune this process's memory for parsing."""
    # Once it has freed a block this large, glibc keeps a batch's memory for the next,
    # where it would return it to the system and fault every page in again.
    bytes(LARGE_BLOCK)
    # spaCy and torch make objects by the hundred thousand that last as long as the
    # process. The garbage collector would search them all, again and again.
    gc.disable()
    try:
        import_module("spacy")
        gc.freeze()
    finally:
        gc.enable()
