"""Clients that wait for a job to end, holding neither a thread nor a connection."""

import asyncio
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress

from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from stresscube import records
from stresscube.db import Database
from stresscube.jobs.tables import UNFINISHED, JobRow

# Only the database can tell of a job that ends in another process. One query asks for all waiters.
_POLL_SECONDS = 0.05


class Waiters:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._listeners: dict[Callable[[], object], str] = {}
        self._lock = threading.Lock()
        self._polling = self._dismissed = False

    async def wait(self, id: str, seconds: float) -> None:
        """Until the job has ended, the time is up or the server stops."""
        if seconds <= 0 or not records.is_id(id):
            return
        with self._listening(id) as news, suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not self._dismissed and id in await asyncio.to_thread(self._unfinished, [id]):
                    await news.wait()
                    news.clear()

    def tell(self, ids: Collection[str]) -> None:
        """That these jobs may have ended."""
        with self._lock:
            for listener, awaited in self._listeners.items():
                if awaited in ids:
                    listener()

    def dismiss(self) -> None:
        self._dismissed = True
        self.tell(self._awaited())

    def _awaited(self) -> set[str]:
        with self._lock:
            return set(self._listeners.values())

    def _unfinished(self, ids: Collection[str]) -> set[str]:
        with self._database.session() as session:
            return set(
                session.scalars(select(JobRow.id).where(JobRow.id.in_(ids), JobRow.status.in_(UNFINISHED)))
            )

    @contextmanager
    def _listening(self, id: str) -> Iterator[asyncio.Event]:
        loop, news = asyncio.get_running_loop(), asyncio.Event()

        def listener() -> None:
            loop.call_soon_threadsafe(news.set)

        with self._lock:
            self._listeners[listener] = id
            if not self._polling:
                self._polling = True
                threading.Thread(target=self._poll, name="waiters", daemon=True).start()
        try:
            yield news
        finally:
            with self._lock:
                del self._listeners[listener]

    def _poll(self) -> None:
        while True:
            time.sleep(_POLL_SECONDS)
            with self._lock:
                if not (ids := set(self._listeners.values())):
                    self._polling = False
                    return
            # In an outage everyone is woken, meets it too, and gets a 503.
            with suppress(SQLAlchemyError):
                ids -= self._unfinished(ids)
            self.tell(ids)
