"""Where the chunks of work are done: here, on this machine's cores, or on a Dask cluster."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import joblib

from ecobox.errors import EcoboxError
from ecobox.text import quote

Result = TypeVar("Result")
# Starting the processes takes about this long, so shorter work is done without them.
_SECONDS_TO_START = 3.0
_SECONDS_TO_CONNECT = 10


class Workers:
    """`map` gives its results in the order of the tasks, however they were shared out."""

    def __init__(self, count: int | None = None, client: Any = None) -> None:
        self._count, self._client = count or joblib.cpu_count(), client
        self._are_started = count is not None

    def map(
        self, work: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        if self._client is not None:
            yield from self._on_cluster(work, tasks)
            return
        done = 0
        while done < len(tasks) and (self._count == 1 or not self._are_started):
            start = time.perf_counter()
            result, done = work(*tasks[done]), done + 1
            left = (time.perf_counter() - start) * (len(tasks) - done)
            self._are_started = left * (1 - 1 / self._count) > _SECONDS_TO_START
            yield result
        if done < len(tasks):
            pool = joblib.Parallel(
                self._count, return_as="generator", batch_size=1, max_nbytes=None
            )
            yield from pool(joblib.delayed(work)(*task) for task in tasks[done:])

    def _on_cluster(
        self, work: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """Only a few are under way at once. Dask does again what a lost worker had."""
        from distributed import KilledWorker

        waiting: deque[Any] = deque()
        room = 3 * max(sum(self._client.nthreads().values()), 1)
        try:
            for task in tasks:
                waiting.append(self._client.submit(work, *task, pure=False))
                if len(waiting) > room:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except KilledWorker:
            text = "the cluster's workers keep dying; check their memory, and that each has ecobox."
            raise EcoboxError(text) from None


@contextmanager
def workers_for(scheduler: Any, count: int | None) -> Iterator[Workers]:
    """`scheduler` is None, a Dask scheduler's address, or a Dask client."""
    if scheduler is None or hasattr(scheduler, "submit"):
        yield Workers(count, scheduler)
        return
    try:
        from distributed import Client
    except ImportError:
        raise EcoboxError(
            'a cluster needs Dask; install ecobox with its extra "cluster".'
        ) from None
    try:
        client = Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError):
        text = f"no Dask scheduler answers at {quote(scheduler)}; give its address, as tcp://HOST:8786."
        raise EcoboxError(text) from None
    with client:
        yield Workers(client=client)
