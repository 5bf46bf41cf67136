"""Runs independent pieces of work on threads. Results never depend on how many there are."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Integral
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  (its BLAS must be loaded before the controller looks for it)
from threadpoolctl import ThreadpoolController

from stresscube.engine.errors import InputError
from stresscube.engine.progress import Progress, no_progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_chosen: ContextVar[int | None] = ContextVar("threads", default=None)


@contextmanager
def use_threads(count: int | None) -> Iterator[None]:
    """Within the block the engine uses `count` threads, or with None one per available core."""
    if count is not None and (not isinstance(count, Integral) or count < 1):
        raise InputError(f"The number of threads must be a whole number of at least 1, not {count!r}.")
    token = _chosen.set(count)
    try:
        yield
    finally:
        _chosen.reset(token)


def thread_count() -> int:
    if chosen := _chosen.get():
        return chosen
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _controller() -> Any:
    return ThreadpoolController()


class _SerialBlas:
    """Holds BLAS to one thread while any engine work runs.

    Its own threads would fight ours and change the rounding. The limit is global to the process, so
    users are counted and the last one out restores it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit = _controller().limit(limits=1, user_api="blas")
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.restore_original_limits()


serial_blas = _SerialBlas()


def map_threads(
    work: Callable[[Item], Result], items: Sequence[Item], progress: Progress = no_progress
) -> list[Result]:
    """`work` on each item, in the items' order. After an error no further item is started."""

    def alone(item: Item) -> Result:
        with use_threads(1):
            return work(item)

    def collect(results: Iterator[Result]) -> list[Result]:
        done = []
        for result in results:
            done.append(result)
            progress(len(done) / len(items))
        return done

    count = min(thread_count(), len(items))
    with serial_blas:
        if count <= 1:
            return collect(map(work, items))
        with ThreadPoolExecutor(count) as pool:
            try:
                return collect(pool.map(alone, items))
            finally:
                pool.shutdown(cancel_futures=True)
