"""The server's side of jobs: wakes workers, recovers lost jobs, and tells waiting clients of an end."""

import logging
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Protocol, Self

from sqlalchemy.orm import Session

from stresscube.db import Database
from stresscube.jobs import lifecycle, quota
from stresscube.jobs.broker import CeleryDispatcher
from stresscube.jobs.lifecycle import Job
from stresscube.jobs.local import LocalDispatcher
from stresscube.jobs.runner import Runner, Work
from stresscube.jobs.sweeper import Sweeper
from stresscube.jobs.waiters import Waiters
from stresscube.settings import Settings

_SWEEP_SECONDS = 2.0

log = logging.getLogger(__name__)


class Dispatcher(Protocol):
    """Nothing here blocks but `close`."""

    reachable: bool

    def wake(self, job: Job) -> None:
        """A wake-up may be lost or repeated."""

    def remind(self, queued: Sequence[Job]) -> None:
        """Of all the queued jobs, in case a wake-up was lost."""

    def close(self) -> None: ...


class Coordinator:
    def __init__(self, database: Database, settings: Settings, work: Mapping[str, Work]) -> None:
        self._database, self._settings = database, settings
        self._waiters, self._sweeper = Waiters(database), Sweeper(database, settings.job_timeout)
        self._dispatcher: Dispatcher = (
            CeleryDispatcher(settings)
            if settings.broker_url
            else LocalDispatcher(Runner(database, settings, work), work, lambda id: self._waiters.tell([id]))
        )
        self._closing = threading.Event()
        self._sweeping = threading.Thread(target=self._keep_sweeping, name="sweeper", daemon=True)

    def __enter__(self) -> Self:
        self._sweeping.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._sweeping.join()
        self._dispatcher.close()

    @property
    def queue_reachable(self) -> bool:
        """As of the last sweep."""
        return self._dispatcher.reachable

    @contextmanager
    def session(self) -> Iterator[Session]:
        """A transaction that may start or end jobs. Others hear of it only after the commit."""
        with self._database.session() as session:
            yield session
            news = lifecycle.news(session)
            if news.queued:
                quota.enforce(session, [job.id for job in news.queued], self._settings.jobs_per_user)
        for job in news.queued:
            log.info("Job queued", extra={"job_id": job.id, "job_type": job.type})
            self._dispatcher.wake(job)
        self._waiters.tell(news.ended)

    async def wait(self, id: str, seconds: float) -> None:
        await self._waiters.wait(id, seconds)

    def dismiss_waiters(self) -> None:
        """So that they do not hold up a shutdown."""
        self._waiters.dismiss()

    def _keep_sweeping(self) -> None:
        pause, failed = 0.0, False
        while not self._closing.wait(pause):
            pause = min(_SWEEP_SECONDS, self._settings.job_timeout / 10)
            try:
                self._dispatcher.remind(self._sweeper.sweep(self.queue_reachable))
                failed = False
            except Exception as error:
                if not failed:
                    log.warning("Could not look for lost jobs: %s", error)
                failed = True
