"""Every change of a job's parts. As with jobs, each is one conditional statement.

waiting → taken → done,   taken → waiting when its holder leaves,
taken → returned when only a leader should do it
"""

import datetime
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import ColumnElement, exists, insert, select, update
from sqlalchemy.orm import Session

from stresscube.db import now
from stresscube.jobs.tables import JobRow, PartRow


class Batch(NamedTuple):
    """The parts of one stage of one job."""

    job_id: str
    stage: str

    @property
    def rows(self) -> ColumnElement[bool]:
        return (PartRow.job_id == self.job_id) & (PartRow.stage == self.stage)


def _change(session: Session, *conditions: ColumnElement[bool], **values: object) -> list[int]:
    statement = update(PartRow).where(*conditions).values(values).returning(PartRow.number)
    return list(session.scalars(statement, execution_options={"synchronize_session": False}))


def offer(session: Session, batch: Batch, count: int) -> None:
    """What an earlier attempt left is kept. Locking the job's row stops it from ending halfway through."""
    running = update(JobRow).filter_by(id=batch.job_id, status="running").values(status="running")
    if session.scalar(running.returning(JobRow.id)) and not is_offered(session, batch):
        rows = [batch._asdict() | {"number": number, "state": "waiting"} for number in range(count)]
        session.execute(insert(PartRow), rows)


def is_offered(session: Session, batch: Batch) -> bool:
    return bool(session.scalar(select(exists().where(batch.rows))))


def any_waiting(session: Session, job_id: str) -> bool:
    return bool(session.scalar(select(exists().where(PartRow.job_id == job_id, PartRow.state == "waiting"))))


def take(session: Session, batch: Batch, holder: str, below: int, lost_after: float | None) -> int | None:
    """The first free part. With `lost_after`, also one that was returned or has been silent so long."""
    free = PartRow.state == "waiting"
    if lost_after is not None:
        silent = PartRow.touched_at < now() - datetime.timedelta(seconds=lost_after)
        free = free | (PartRow.state == "returned") | ((PartRow.state == "taken") & silent)
    first = select(PartRow.number).where(batch.rows, free, PartRow.number < below).order_by(PartRow.number)
    number = session.scalar(first.limit(1).with_for_update(skip_locked=True))
    if number is None:
        return None
    wanted = (batch.rows, free, PartRow.number == number)
    taken = _change(session, *wanted, state="taken", holder=holder, touched_at=now())
    # SQLite locks no rows, so there another worker can come between.
    return number if taken else take(session, batch, holder, below, lost_after)


def _held(batch: Batch, holder: str, numbers: Collection[int]) -> ColumnElement[bool]:
    return batch.rows & (PartRow.holder == holder) & (PartRow.state == "taken") & PartRow.number.in_(numbers)


def beat(session: Session, batch: Batch, holder: str, numbers: Collection[int]) -> None:
    _change(session, _held(batch, holder, numbers), touched_at=now())


def give_up(session: Session, batch: Batch, holder: str, numbers: Collection[int], to_leader: bool) -> None:
    state = "returned" if to_leader else "waiting"
    _change(session, _held(batch, holder, numbers), state=state, holder=None)


def finish(session: Session, batch: Batch, number: int, content: bytes) -> None:
    """Whoever comes first, since everyone's result is the same."""
    _change(
        session, batch.rows, PartRow.number == number, PartRow.state != "done", state="done", content=content
    )


def finished(session: Session, batch: Batch) -> list[int]:
    return list(session.scalars(select(PartRow.number).where(batch.rows, PartRow.state == "done")))


def read(session: Session, batch: Batch, number: int) -> bytes | None:
    return session.scalar(select(PartRow.content).where(batch.rows, PartRow.number == number))
