"""Looks over the unfinished jobs: recovers those that are lost, and notes why the others wait."""

import math
import time

from stresscube.db import Database
from stresscube.jobs import lifecycle
from stresscube.jobs.lifecycle import Job
from stresscube.jobs.schemas import Cause

# An idle worker takes a job at once.
_UNTAKEN_SECONDS = 3


class Sweeper:
    def __init__(self, database: Database, timeout: float) -> None:
        self._database, self._timeout = database, timeout
        self._swept_at = self._watching_since = -math.inf
        self._first: Job | None = None
        self._moved_at = time.monotonic()

    def sweep(self, queue_reachable: bool) -> list[Job]:
        """Call it several times within the timeout. Returns the queued jobs."""
        start = time.time()
        # No heartbeat can be written in an outage, so only silence that we were there to hear counts.
        # This is the wall clock, which also runs while the machine sleeps.
        if start - self._swept_at > self._timeout / 2:
            self._watching_since = start
        with self._database.session() as session:
            if start - self._watching_since >= self._timeout:
                lifecycle.sweep(session, self._timeout)
            queued = lifecycle.waiting(session)
            cause = self._cause(queued, bool(queued) and lifecycle.any_at_work(session))
            if queued:
                lifecycle.explain_wait(session, cause if queue_reachable else "no_queue")
        self._swept_at = start
        return queued

    def _cause(self, queued: list[Job], at_work: bool) -> Cause | None:
        first = queued[0] if queued else None
        if at_work or first != self._first:
            self._first, self._moved_at = first, time.monotonic()
        if time.monotonic() - self._moved_at > _UNTAKEN_SECONDS:
            return "no_worker"
        return "others_ahead" if at_work else None
