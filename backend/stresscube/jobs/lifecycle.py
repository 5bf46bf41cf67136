"""Every change of a job's status. Each is one conditional statement, so racing processes cannot both win.

queued → running → done | failed,   running → queued when its worker is lost,   either → cancelled
"""

import datetime
import logging
import uuid
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Select, delete, select, update
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.db import now
from stresscube.errors import ConflictError
from stresscube.jobs.schemas import MAX_ATTEMPTS, Cause
from stresscube.jobs.tables import SILENCE, UNFINISHED, JobRow, PartRow
from stresscube.settings import VERSION

_QUEUED_AGAIN = {"status": "queued", "claim": None, "progress": 0.0}

Row = TypeVar("Row", bound=JobRow)

log = logging.getLogger(__name__)


class Job(NamedTuple):
    id: str
    type: str


class Attempt(NamedTuple):
    job: Job
    claim: str
    number: int


@dataclass
class News:
    """What to pass on once a transaction has been committed."""

    queued: list[Job] = field(default_factory=list)
    ended: list[str] = field(default_factory=list)


def news(session: Session) -> News:
    found: News = session.info.setdefault("job news", News())
    return found


def _change(session: Session, *conditions: ColumnElement[bool], **values: object) -> list[Job]:
    statement = update(JobRow).where(*conditions).values(values).returning(JobRow.id, JobRow.type)
    return [Job(*row) for row in session.execute(statement, execution_options={"synchronize_session": False})]


def _unlocked(*conditions: ColumnElement[bool]) -> Select[str]:
    """The ids of those that no other transaction is changing, oldest first."""
    matches = select(JobRow.id).where(*conditions).order_by(JobRow.created_at).correlate(None)
    return matches.with_for_update(skip_locked=True, key_share=True)


def _end(session: Session, *conditions: ColumnElement[bool], **values: object) -> bool:
    ended = _change(session, *conditions, claim=None, finished_at=now(), **values)
    news(session).ended += [job.id for job in ended]
    for job in ended:
        session.execute(delete(PartRow).filter_by(job_id=job.id))
        records.note(session, session.get_one(JobRow, job.id), str(values["status"]))
    return bool(ended)


def _held(attempt: Attempt) -> ColumnElement[bool]:
    return (JobRow.id == attempt.job.id) & (JobRow.claim == attempt.claim)


def enqueue(session: Session, row: Row) -> Row:
    records.add(session, row)
    news(session).queued.append(Job(row.id, row.type))
    return row


def claim(session: Session, id: str | None = None) -> Attempt | None:
    """That job, or the one that has waited longest. None if another worker has it, or it has ended."""
    token, queued = uuid.uuid4().hex, JobRow.status == "queued"
    claimed = _change(
        session,
        JobRow.id == (id or _unlocked(queued).limit(1).scalar_subquery()),
        queued,
        status="running",
        claim=token,
        waits_for=None,
        attempts=JobRow.attempts + 1,
        version=VERSION,
        started_at=now(),
        touched_at=now(),
    )
    if not claimed:
        return None
    number = session.scalars(select(JobRow.attempts).filter_by(id=claimed[0].id)).one()
    return Attempt(claimed[0], token, number)


def beat(session: Session, attempt: Attempt, progress: float) -> bool:
    """False once the attempt has lost its claim."""
    return bool(_change(session, _held(attempt), progress=progress, touched_at=now()))


def finish(session: Session, attempt: Attempt) -> bool:
    """If true, the attempt must store its result in the same transaction."""
    return _end(session, _held(attempt), status="done", progress=1.0)


def fail(session: Session, attempt: Attempt, reason: str) -> bool:
    return _end(session, _held(attempt), status="failed", error=records.storable(reason))


def release(session: Session, attempt: Attempt) -> bool:
    """Hand a job back unharmed, at no cost to its attempts."""
    return bool(_change(session, _held(attempt), **_QUEUED_AGAIN, attempts=JobRow.attempts - 1))


def cancel(session: Session, table: type[Row], id: str) -> Row:
    row = records.find(session, table, id)
    _end(session, JobRow.id == id, JobRow.status.in_(UNFINISHED), status="cancelled")
    session.refresh(row)
    return row


def remove(session: Session, table: type[JobRow], id: str) -> None:
    """The database deletes what hangs on the row. A running attempt finds its claim gone, and stops."""
    row = records.find(session, table, id)
    records.lock(session, JobRow, id)
    records.require_not_kept(session, row)
    for each in (*session.scalars(select(JobRow).filter_by(parent_id=id)), row):
        records.note(session, each, "deleted")
    session.execute(delete(JobRow).where(JobRow.id == id), execution_options={"synchronize_session": False})
    news(session).ended.append(id)


def sweep(session: Session, timeout: float) -> None:
    """Recover the jobs whose worker has been silent this long. One that is storing its result is spared."""
    silent = JobRow.touched_at < now() - datetime.timedelta(seconds=timeout)
    lost = silent & (JobRow.status == "running")
    reason = (
        f"The job's worker stopped {MAX_ATTEMPTS} times while on it. It may need more memory than there is."
    )
    for id in session.scalars(_unlocked(lost)).all():
        this = lost & (JobRow.id == id)
        if _end(session, this, JobRow.attempts >= MAX_ATTEMPTS, status="failed", error=reason):
            log.error("Job failed, as it keeps losing its worker", extra={"job_id": id})
        elif _change(session, this, **_QUEUED_AGAIN):
            log.warning("Job queued again, as its worker was lost", extra={"job_id": id})


def waiting(session: Session) -> list[Job]:
    """Oldest first."""
    queued = select(JobRow.id, JobRow.type).filter_by(status="queued").order_by(JobRow.created_at)
    return [Job(*row) for row in session.execute(queued)]


def any_at_work(session: Session) -> bool:
    beating = select(JobRow.id).where(JobRow.status == "running", JobRow.touched_at > now() - SILENCE)
    return session.scalar(beating.limit(1)) is not None


def explain_wait(session: Session, cause: Cause | None) -> None:
    queued = JobRow.status == "queued"
    outdated = _unlocked(queued, JobRow.waits_for.is_distinct_from(cause))
    # On SQLite even an update of no rows would wait for the one lock.
    if session.scalar(outdated.limit(1)):
        _change(session, queued, JobRow.id.in_(outdated), waits_for=cause)


def is_unfinished(session: Session, id: str) -> bool:
    return records.is_id(id) and session.scalar(select(JobRow.status).where(JobRow.id == id)) in UNFINISHED


def why_not_done(row: JobRow) -> str:
    subject = f"The {row.noun} “{row.name}”"
    if row.status == "failed":
        return f"{subject} failed. {row.error}"
    return f"{subject} was cancelled." if row.status == "cancelled" else f"{subject} is not ready yet."


def find_done(session: Session, table: type[Row], id: str) -> Row:
    row = records.find(session, table, id)
    if not row.done:
        raise ConflictError(why_not_done(row))
    return row
