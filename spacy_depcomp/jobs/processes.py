"""Run tasks on local processes, and outlive the death of one."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from ..io.errors import Warn, describe
from .plan import Task
from .settings import JobSettings
from .worker import Faults, Outcome, died_on, run_task


def run_on_processes(
    tasks: Sequence[Task], settings: JobSettings, jobs: int, warn: Warn | None = None
) -> Faults:
    """Each task's fault, as it ends. If its worker dies, it gets one more try.

    The standard pools will not do: one hangs when a worker dies, and the other fails
    every task without telling which one was to blame.
    """
    waiting = deque(tasks)
    retried: set[Task] = set()
    idle: list[_Worker] = []
    busy: dict[object, tuple[_Worker, Task]] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                worker = idle.pop() if idle else _Worker(settings)
                busy[worker.connection] = worker, waiting[0]
                with suppress(OSError):  # Its death shows below.
                    worker.connection.send(waiting.popleft())
            for connection in wait([worker.connection for worker, _ in busy.values()]):
                worker, task = busy.pop(connection)
                try:
                    outcome = worker.connection.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    worker.stop()
                    outcome = died_on(task)
                    if task not in retried:
                        retried.add(task)
                        waiting.appendleft(task)
                        continue
                if isinstance(outcome, Exception):
                    raise outcome
                yield outcome.reported(warn)
    finally:
        for worker in idle + [worker for worker, _ in busy.values()]:
            worker.stop()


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
            task = connection.recv()
            outcome: Outcome | Exception
            try:
                outcome = run_task(task, settings)
            except Exception as error:  # Not every error survives pickling.
                outcome = ValueError(describe(error))
            connection.send(outcome)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
