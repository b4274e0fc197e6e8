"""Working on several batches at once, in threads."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

In = TypeVar("In")
Out = TypeVar("Out")


def map_in_threads(
    function: Callable[[In], Out], items: Iterable[In], n_threads: int
) -> Iterator[Out]:
    """Yield what `map` would, with up to `n_threads` calls running at once.

    Only `n_threads + 1` items are read ahead. An error, in a call or in reading the
    items, comes after the results before it. The threads end with the generator.
    """
    if n_threads == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(n_threads, "depcomp")
    waiting: deque[Future[Out]] = deque()

    def submitted() -> Iterator[Future[Out]]:
        try:
            for item in items:
                yield pool.submit(function, item)
        except Exception as error:
            failure: Future[Out] = Future()
            failure.set_exception(error)
            yield failure

    try:
        for future in submitted():
            waiting.append(future)
            if len(waiting) > n_threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
