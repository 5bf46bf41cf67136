"""The server's side of jobs: wakes workers, recovers lost jobs, and tells waiting clients of an end."""

import logging
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Protocol, Self

from sqlalchemy.orm import Session

from stresscube.db import Database
from stresscube.jobs import lifecycle, quota
from stresscube.jobs.broker import CeleryDispatcher
from stresscube.jobs.lifecycle import Job
from stresscube.jobs.local import LocalDispatcher
from stresscube.jobs.runner import Runner, Work
from stresscube.jobs.waiters import Waiters
from stresscube.settings import Settings

log = logging.getLogger(__name__)


class Dispatcher(Protocol):
    def wake(self, job: Job) -> None:
        """Must not block. A wake-up may be lost or repeated."""

    def close(self) -> None: ...


class Coordinator:
    def __init__(self, database: Database, settings: Settings, work: Mapping[str, Work]) -> None:
        self._database, self._timeout = database, settings.job_timeout
        self._settings, self._waiters = settings, Waiters(database)
        self._dispatcher: Dispatcher = (
            CeleryDispatcher(settings)
            if settings.broker_url
            else LocalDispatcher(Runner(database, settings, work), work, lambda id: self._waiters.tell([id]))
        )
        self._closing = threading.Event()
        self._sweeper = threading.Thread(target=self._keep_sweeping, name="sweeper", daemon=True)

    def __enter__(self) -> Self:
        self._sweep(every_queued=True)
        self._sweeper.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._sweeper.join()
        self._dispatcher.close()

    @contextmanager
    def session(self) -> Iterator[Session]:
        """A transaction that may start or end jobs. Others hear of it only after the commit."""
        with self._database.session() as session:
            yield session
            news = lifecycle.news(session)
            if news.queued:
                quota.enforce(session, [job.id for job in news.queued], self._settings.jobs_per_user)
        self._pass_on(news)

    def _pass_on(self, news: lifecycle.News) -> None:
        for job in news.queued:
            self._dispatcher.wake(job)
        self._waiters.tell(news.ended)

    async def wait(self, id: str, seconds: float) -> None:
        await self._waiters.wait(id, seconds)

    def dismiss_waiters(self) -> None:
        """So that they do not hold up a shutdown."""
        self._waiters.dismiss()

    def _sweep(self, every_queued: bool = False) -> None:
        with self._database.session() as session:
            lifecycle.sweep(session, self._timeout, every_queued)
        self._pass_on(lifecycle.news(session))

    def _keep_sweeping(self) -> None:
        while not self._closing.wait(self._timeout / 6):
            try:
                self._sweep()
            except Exception as error:
                log.warning("Could not look for lost jobs: %s", error)
