"""Runs jobs on threads of the server."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

from stresscube.jobs.lifecycle import Job
from stresscube.jobs.runner import Runner

_LANE_WIDTH = 2


class LocalDispatcher:
    """Each type of job has its own lane, so a run never waits behind fits or studies."""

    reachable = True

    def __init__(self, runner: Runner, types: Iterable[str], on_end: Callable[[str], None]) -> None:
        self._runner, self._on_end = runner, on_end
        self._lanes = {type: ThreadPoolExecutor(_LANE_WIDTH, type) for type in types}
        self._waiting: set[str] = set()
        self._lock = threading.Lock()

    def wake(self, job: Job) -> None:
        with self._lock:
            if job.id not in self._waiting:
                self._waiting.add(job.id)
                self._lanes[job.type].submit(self._run, job.id)

    def remind(self, queued: Sequence[Job]) -> None:
        for job in queued:
            self.wake(job)

    def _run(self, id: str) -> None:
        with self._lock:
            self._waiting.discard(id)
        self._runner.run(id)
        self._on_end(id)

    def close(self) -> None:
        """Unfinished jobs stay queued for the next start."""
        for lane in self._lanes.values():
            lane.shutdown(wait=False, cancel_futures=True)
        self._runner.stop()
        for lane in self._lanes.values():
            lane.shutdown()
