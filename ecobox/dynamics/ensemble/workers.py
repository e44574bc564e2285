"""Share tasks out: in this process, on this computer's cores, or on a Dask cluster."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import joblib

from ecobox.errors import EcoboxError
from ecobox.text import quote

Result = TypeVar("Result")
# Starting worker processes takes about this long, so shorter work is done without them.
_SECONDS_TO_START = 3.0
_SECONDS_TO_CONNECT = 10


class Workers:
    """A pool of `count` processes, or a Dask `client`.

    Without a count, all cores are used, but only once the work proves long enough to gain from
    them.
    """

    def __init__(self, count: int | None = None, client: Any = None) -> None:
        self._count, self._client = count or joblib.cpu_count(), client
        self._are_started = count is not None

    def map(
        self, work: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """Yield `work(*task)` for each task, in the order of the tasks."""
        if self._client is not None:
            yield from self._map_on_cluster(work, tasks)
            return
        done = 0
        while done < len(tasks) and (self._count == 1 or not self._are_started):
            start = time.perf_counter()
            result, done = work(*tasks[done]), done + 1
            left = (time.perf_counter() - start) * (len(tasks) - done)
            self._are_started = left * (1 - 1 / self._count) > _SECONDS_TO_START
            yield result
        if done < len(tasks):
            options = {"return_as": "generator", "batch_size": 1, "max_nbytes": None}
            pool = joblib.Parallel(self._count, **options)
            yield from pool(joblib.delayed(work)(*task) for task in tasks[done:])

    def _map_on_cluster(
        self, work: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """Yield the results from Dask, with only a few tasks under way at once.

        Dask repeats the tasks of a worker that is lost.
        """
        from distributed import KilledWorker

        waiting: deque[Any] = deque()
        max_waiting = 3 * max(sum(self._client.nthreads().values()), 1)
        try:
            for task in tasks:
                waiting.append(self._client.submit(work, *task, pure=False))
                if len(waiting) > max_waiting:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except KilledWorker:
            text = "the Dask workers keep failing; check that each has ecobox and enough memory."
            raise EcoboxError(text) from None


@contextmanager
def open_workers(scheduler: Any, count: int | None) -> Iterator[Workers]:
    """Provide the workers. `scheduler` is None, a Dask scheduler's address, or a Dask client."""
    if scheduler is None or hasattr(scheduler, "submit"):
        yield Workers(count, scheduler)
        return
    try:
        from distributed import Client
    except ImportError:
        text = 'a cluster needs Dask; install ecobox with its "cluster" extra.'
        raise EcoboxError(text) from None
    try:
        client = Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError):
        text = f"no Dask scheduler answers at {quote(scheduler)}; give an address like tcp://HOST:8786."
        raise EcoboxError(text) from None
    with client:
        yield Workers(client=client)
