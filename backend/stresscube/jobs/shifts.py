"""One worker's turn at one shared stage: it takes parts until none is left, and gathers the others'."""

import datetime
import logging
import math
import threading
import time
import uuid
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from stresscube.db import UNREACHABLE, Database, now
from stresscube.engine.errors import InputError
from stresscube.engine.progress import Progress, part
from stresscube.engine.sharing import Stage, Tally
from stresscube.engine.threads import map_threads, thread_count
from stresscube.jobs import parcels, parts
from stresscube.jobs.outages import insist
from stresscube.jobs.tables import JobRow
from stresscube.settings import VERSION

Value = TypeVar("Value")

_PART_SECONDS = 0.25
"""A part costs a few statements, so shorter ones would not pay."""
_FEWEST_PARTS, _MOST_PARTS = 16, 256
_POLL_SECONDS, _BEAT_SECONDS, _CALL_SECONDS = 0.04, 0.5, 3.0
_PICK_UP = datetime.timedelta(seconds=1)
"""A job that has been queued this long found no idle worker."""

log = logging.getLogger(__name__)


class ReleasedError(Exception):
    """The helper is done, no longer wanted, or wanted elsewhere."""


class Post(NamedTuple):
    database: Database
    job_id: str
    timeout: float
    call_helpers: Callable[[], None]


def _is_running(session: Session, id: str) -> bool:
    return bool(session.scalar(select(JobRow.id).filter_by(id=id, status="running", version=VERSION)))


def _jobs_wait(session: Session) -> bool:
    """Whole jobs come before help, so that one large job cannot hold every worker."""
    overdue = exists().where(JobRow.status == "queued", JobRow.created_at < now() - _PICK_UP)
    return bool(session.scalar(select(overdue)))


def is_helpable(session: Session, id: str) -> bool:
    return parts.any_waiting(session, id) and _is_running(session, id) and not _jobs_wait(session)


class _Shift(ABC):
    def __init__(self, post: Post, stage: Stage[Any, Any], progress: Progress, is_last: bool) -> None:
        size = len(stage.items)
        count = min(size, _MOST_PARTS, max(_FEWEST_PARTS, math.ceil(stage.seconds / _PART_SECONDS)))
        self._post, self._stage, self._is_last = post, stage, is_last
        self._items = [stage.items[a:b] for a, b in pairwise(size * n // count for n in range(count + 1))]
        # Parts that another version left behind are never mistaken for these.
        self._batch = parts.Batch(post.job_id, f"{stage.name} {count} {VERSION}"[:64])
        self._holder, self._progress = uuid.uuid4().hex, progress
        self._tally = Tally(count, self._report)
        self._owners: dict[int, object] = {}
        self._held: set[int] = set()
        self._results: dict[int, list[Any]] = {}
        self._errors: dict[int, InputError] = {}
        self._halted = False
        self._gathering = threading.Lock()
        self._over = threading.Event()

    def run(self) -> list[Any]:
        threading.Thread(target=self._keep_beating, name="parts", daemon=True).start()
        try:
            self._begin()
            while not self._is_done:
                if (first := self._take()) is not None:
                    map_threads(self._work_from, [first, *[None] * (thread_count() - 1)])
                elif not self._gather():
                    self._idle()
            if self._errors:
                raise self._errors[self._needed]
            return list(chain.from_iterable(self._results[number] for number in range(self._needed)))
        finally:
            self._over.set()
            # Once the stage is done, a helper who took one of these would only repeat it.
            with suppress(*UNREACHABLE), self._post.database.session() as session:
                parts.give_up(session, self._batch, self._holder, list(self._held), to_leader=self._is_done)

    @property
    def _needed(self) -> int:
        """The parts before the first fault, which is the one that a worker alone would report."""
        return min(list(self._errors), default=len(self._items))

    @property
    def _is_done(self) -> bool:
        return all(number in self._results for number in range(self._needed))

    def _work_from(self, number: int | None) -> None:
        try:
            number = self._take() if number is None else number
            while number is not None:
                self._do(number)
                self._gather()
                number = self._take()
        except BaseException:
            self._halted = True
            raise

    def _is_first_at(self, number: int) -> bool:
        """A part is computed or fetched only once here, since its work uses up a random stream."""
        token = object()
        return self._owners.setdefault(number, token) is token

    def _take(self) -> int | None:
        while not self._halted and (number := self._query(self._claim)) is not None:
            if self._is_first_at(number):
                self._held.add(number)
                return number
        return None

    def _compute(self, number: int) -> list[Any]:
        items, report = self._items[number], self._tally.of(number)
        results = []
        for place, item in enumerate(items):
            step = part(report, place / len(items), (place + 1) / len(items))
            results.append(self._stage.work(item, step))
            step(1.0)
        return results

    def _store(self, number: int, results: list[Any]) -> None:
        content = parcels.wrap(results)
        self._query(lambda session: parts.finish(session, self._batch, number, content))
        self._held.discard(number)

    def _gather(self) -> bool:
        """Whether anything was new. One thread does it, while the others work on."""
        if not self._gathering.acquire(blocking=False):
            return False
        try:
            done = self._query(lambda session: parts.finished(session, self._batch))
            new = [number for number in done if self._is_first_at(number)]
            for number in new:
                self._fetch(number)
            return bool(new)
        finally:
            self._gathering.release()

    def _fetch(self, number: int) -> None:
        if content := self._query(lambda session: parts.read(session, self._batch, number)):
            self._results[number] = list(map(self._stage.take, self._items[number], parcels.unwrap(content)))
            self._tally.of(number)(1.0)

    def _query(self, statements: Callable[[Session], Value]) -> Value:
        def transaction() -> Value:
            with self._post.database.session() as session:
                return statements(session)

        return insist(self._post.database, transaction, lambda: self._pause(_BEAT_SECONDS))

    def _pause(self, seconds: float) -> None:
        self._tally.report()
        time.sleep(seconds)

    def _keep_beating(self) -> None:
        while not self._over.wait(min(_BEAT_SECONDS, self._post.timeout / 4)):
            with suppress(*UNREACHABLE), self._post.database.session() as session:
                parts.beat(session, self._batch, self._holder, list(self._held))
                self._watch(session)

    def _report(self, share: float) -> None:
        self._progress(share)

    def _idle(self) -> None:
        self._pause(_POLL_SECONDS)

    @abstractmethod
    def _begin(self) -> None: ...

    @abstractmethod
    def _claim(self, session: Session) -> int | None: ...

    @abstractmethod
    def _do(self, number: int) -> None: ...

    @abstractmethod
    def _watch(self, session: Session) -> None:
        """Is called at every heartbeat."""


class LeaderShift(_Shift):
    """It alone takes over a lost part, so one that kills its worker kills at most one helper an attempt."""

    _called = math.inf

    def _begin(self) -> None:
        self._query(lambda session: parts.offer(session, self._batch, len(self._items)))
        log.info("Offering %d parts of the %s to other workers", len(self._items), self._stage.name)
        self._called = time.monotonic()
        self._post.call_helpers()
        for chore in self._stage.chores:
            chore.do(lambda _: self._tally.report())

    def _claim(self, session: Session) -> int | None:
        return parts.take(session, self._batch, self._holder, self._needed, self._post.timeout)

    def _do(self, number: int) -> None:
        try:
            self._results[number] = self._compute(number)
        except InputError as error:
            self._errors[number] = error
            return
        # Nobody else needs the last stage's results. The part stays held, for a later attempt to take over.
        if not self._is_last:
            self._store(number, self._results[number])

    def _watch(self, session: Session) -> None:
        if time.monotonic() - self._called > _CALL_SECONDS and is_helpable(session, self._post.job_id):
            self._called = time.monotonic()
            self._post.call_helpers()


class HelperShift(_Shift):
    _unwanted = False

    def _begin(self) -> None:
        while not self._query(self._may_start):
            self._pause(_POLL_SECONDS)

    def _may_start(self, session: Session) -> bool:
        if _jobs_wait(session):
            raise ReleasedError
        return parts.is_offered(session, self._batch)

    def _claim(self, session: Session) -> int | None:
        if not self._may_start(session):
            raise ReleasedError
        return parts.take(session, self._batch, self._holder, self._needed, lost_after=None)

    def _do(self, number: int) -> None:
        try:
            results = self._compute(number)
            self._store(number, results)
        except ReleasedError:
            raise
        except Exception:
            self._query(lambda session: parts.give_up(session, self._batch, self._holder, [number], True))
            raise
        log.info("Did part %d of %d of the %s", number + 1, len(self._items), self._stage.name)
        if not self._is_last:
            self._results[number] = results

    def _idle(self) -> None:
        if self._is_last:
            raise ReleasedError
        super()._idle()

    def _gather(self) -> bool:
        return not self._is_last and super()._gather()

    def _watch(self, session: Session) -> None:
        self._unwanted = not _is_running(session, self._post.job_id)

    def _report(self, share: float) -> None:
        if self._unwanted:
            raise ReleasedError
        super()._report(share)
