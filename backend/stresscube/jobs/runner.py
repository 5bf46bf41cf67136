"""One attempt at one job, the same in the server and in a worker."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import copy_context
from typing import Self, TypeVar, TypeVarTuple

from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session
from structlog.contextvars import bound_contextvars

from stresscube.db import UNREACHABLE, Database
from stresscube.engine.errors import InputError
from stresscube.engine.progress import Progress
from stresscube.engine.threads import use_threads
from stresscube.jobs import lifecycle
from stresscube.jobs.lifecycle import Attempt
from stresscube.jobs.outages import insist
from stresscube.settings import Settings

Save = Callable[[Session], None]
Work = Callable[[Database, str, Progress], Save]
"""Computes the job with this id and writes nothing: what it returns stores the result."""

Arguments = TypeVarTuple("Arguments")
Value = TypeVar("Value")

_BEAT_SECONDS, _RETRY_SECONDS, _LET_GO_SECONDS = 0.3, 0.5, 5.0
_NOT_OURS = "dropped, as it has ended or is another worker's"

log = logging.getLogger(__name__)


class _InterruptedError(Exception):
    """The claim is lost, or the process is stopping."""


class _Heartbeat:
    """Writes progress from a thread of its own, so reports cost nothing and long silent steps do no harm."""

    def __init__(self, database: Database, attempt: Attempt, stopping: threading.Event) -> None:
        self._database, self._attempt, self._stopping = database, attempt, stopping
        self._share = 0.0
        self._lost = False
        self._over = threading.Event()

    def report(self, share: float) -> None:
        if self._lost or self._stopping.is_set():
            raise _InterruptedError
        self._share = max(self._share, min(float(share), 1.0))

    def _beat(self) -> None:
        missed = False
        while not self._over.wait(_BEAT_SECONDS) and not self._lost:
            try:
                with self._database.session() as session:
                    self._lost = not lifecycle.beat(session, self._attempt, self._share)
                missed = False
            except SQLAlchemyError as error:
                if not missed:
                    log.warning("Missed a heartbeat: %s", error)
                missed = True

    def __enter__(self) -> Self:
        threading.Thread(target=copy_context().run, args=[self._beat], name="heartbeat", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()


class Runner:
    def __init__(self, database: Database, settings: Settings, work: Mapping[str, Work]) -> None:
        self._database, self._settings, self._work = database, settings, work
        self._in_hand: set[Attempt] = set()
        self._let_go = threading.Condition()
        self.stopping = threading.Event()

    def run(self, id: str | None = None) -> bool:
        """That job, or the one that has waited longest. False if it is not waiting, or none is."""
        if self.stopping.is_set():
            return False
        attempt = None
        try:
            with self._database.session() as session:
                attempt = lifecycle.claim(session, id)
            if attempt:
                with self._holding(attempt) as heartbeat:
                    self._settle(attempt, heartbeat)
        except UNREACHABLE as error:
            log.warning("A job is left to be tried again, as the database did not answer: %s", error)
        return attempt is not None

    def stop(self) -> None:
        """Hands back the jobs in hand at no cost, even those deep in a step that reports no progress."""
        self.stopping.set()
        with self._let_go:
            self._let_go.wait_for(lambda: not self._in_hand, _LET_GO_SECONDS)
            stuck = list(self._in_hand)
        with suppress(*UNREACHABLE):
            for attempt in stuck:
                self._release(attempt)

    @contextmanager
    def _holding(self, attempt: Attempt) -> Iterator[_Heartbeat]:
        with self._let_go:
            self._in_hand.add(attempt)
        try:
            with (
                bound_contextvars(job_id=attempt.job.id, job_type=attempt.job.type, attempt=attempt.number),
                _Heartbeat(self._database, attempt, self.stopping) as heartbeat,
            ):
                yield heartbeat
        finally:
            with self._let_go:
                self._in_hand.remove(attempt)
                self._let_go.notify_all()

    def _settle(self, attempt: Attempt, heartbeat: _Heartbeat) -> None:
        job, start = attempt.job, time.perf_counter()
        log.info("Job started")
        try:
            try:
                with use_threads(self._settings.threads):
                    save = self._insist(self._work[job.type], self._database, job.id, heartbeat.report)
                outcome = self._insist(self._store, attempt, save)
            except _InterruptedError:
                raise
            except Exception as error:
                outcome = self._insist(self._fail, attempt, _reason(error))
        except _InterruptedError:
            outcome = self._release(attempt)
        log.info("Job %s", outcome, extra={"seconds": round(time.perf_counter() - start, 3)})

    def _store(self, attempt: Attempt, save: Save) -> str:
        with self._database.session() as session:
            if not lifecycle.finish(session, attempt):
                return _NOT_OURS
            save(session)
        return "done"

    def _fail(self, attempt: Attempt, reason: str) -> str:
        with self._database.session() as session:
            return "failed" if lifecycle.fail(session, attempt, reason) else _NOT_OURS

    def _release(self, attempt: Attempt) -> str:
        with self._database.session() as session:
            return "handed back" if lifecycle.release(session, attempt) else _NOT_OURS

    def _insist(self, step: Callable[[*Arguments], Value], *arguments: *Arguments) -> Value:
        return insist(self._database, lambda: step(*arguments), self._pause)

    def _pause(self) -> None:
        if self.stopping.wait(_RETRY_SECONDS):
            raise _InterruptedError


def _reason(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There was not enough memory. Try fewer paths, steps or factors."
    log.error("The job met an error", exc_info=error)
    if isinstance(error, UNREACHABLE):
        return "The database kept failing on this job. Its disk may be full. The log has the details."
    return f"The job met an internal error ({type(error).__name__}). The log has the details."
