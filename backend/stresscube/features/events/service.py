import asyncio
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from stresscube.db import Database
from stresscube.features.audit import service as audit
from stresscube.features.audit.schemas import Event

_POLL_SECONDS = 0.25
_PRIVATE = ("user", "token")
_BATCHES_KEPT = 32
_SECONDS_PER_LISTENER, _LONGEST_PAUSE_SECONDS = 0.05, 10


class News(NamedTuple):
    events: dict[int, str]
    """The JSON of each, by its id."""
    reached: int
    """The id to go on from."""
    touches_accounts: bool


class Feed:
    """A process asks the database for news once per poll, however many clients are listening."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._latest, self._asked_at = 0, float("-inf")
        self._recent: dict[int, News] = {}
        self._listeners = 0
        self._asking = asyncio.Lock()
        self.closing = False
        """Once set, streams end, so that they do not hold up a shutdown."""

    @contextmanager
    def listening(self) -> Iterator[None]:
        self._listeners += 1
        try:
            yield
        finally:
            self._listeners -= 1

    async def pause(self, deadline: float) -> None:
        """Pages fetch anew whatever has changed. The more there are, the further apart they are told."""
        seconds = min(_SECONDS_PER_LISTENER * self._listeners, _LONGEST_PAUSE_SECONDS) * random.uniform(
            0.5, 1.5
        )
        end = min(time.monotonic() + seconds, deadline)
        await asyncio.sleep(_POLL_SECONDS)
        while not self.closing and (left := end - time.monotonic()) > 0:
            await asyncio.sleep(min(left, 1))

    async def latest(self, patience: float = _POLL_SECONDS) -> int:
        async with self._asking:
            if time.monotonic() - self._asked_at >= patience:
                self._latest = await asyncio.to_thread(audit.latest, self._database)
                self._asked_at = time.monotonic()
        return self._latest

    async def after(self, id: int) -> News:
        if await self.latest() <= id:
            return News({}, id, touches_accounts=False)
        async with self._asking:
            if id not in self._recent:
                self._recent[id] = await asyncio.to_thread(self._read, id)
                if len(self._recent) > _BATCHES_KEPT:
                    del self._recent[next(iter(self._recent))]
            return self._recent[id]

    def _read(self, id: int) -> News:
        rows = audit.after(self._database, id)
        public = [Event.model_validate(row) for row in rows if row.subject_type not in _PRIVATE]
        events = {event.id: event.model_dump_json() for event in public}
        return News(events, rows[-1].id if rows else id, touches_accounts=len(public) < len(rows))
