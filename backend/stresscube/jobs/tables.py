import datetime
from typing import Any, Literal

from sqlalchemy import ForeignKey, Index, String, Text
from sqlalchemy.orm import Mapped, mapped_column

from stresscube.db import Base, now
from stresscube.jobs.schemas import MAX_ATTEMPTS, Cause, Delay, Status
from stresscube.records import ID, Authored, Record
from stresscube.settings import VERSION

UNFINISHED: tuple[Status, ...] = ("queued", "running")
SILENCE = datetime.timedelta(seconds=10)
"""Without a heartbeat for this long, a worker is in doubt. It is lost only after the `job_timeout`."""

_WAITS = {
    "no_queue": "The server cannot reach its queue. Nothing is lost: this starts once it can.",
    "no_worker": "No worker is taking work. Nothing is lost: this starts once one does.",
    "others_ahead": "Other work is ahead of it.",
}


class JobRow(Authored, Record):
    """Models, runs and studies each extend this row with one of the same id in a table of their own."""

    __tablename__ = "jobs"
    __table_args__: tuple[Any, ...] = (Index(None, "status", "type"),)
    __mapper_args__ = {"polymorphic_on": "type"}  # noqa: RUF012
    noun = "job"

    type: Mapped[str] = mapped_column(String(16))
    parent_id: Mapped[str | None] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), index=True)
    status: Mapped[Status] = mapped_column(String(16), default="queued")
    progress: Mapped[float] = mapped_column(default=0.0)
    error: Mapped[str | None] = mapped_column(Text)
    version: Mapped[str] = mapped_column(String(64), default=VERSION)
    attempts: Mapped[int] = mapped_column(default=0)
    claim: Mapped[str | None] = mapped_column(ID)
    """Names the one attempt that may write to a running job."""
    waits_for: Mapped[Cause | None] = mapped_column(String(16))
    touched_at: Mapped[datetime.datetime] = mapped_column(default=now)
    """A running job's last heartbeat."""
    started_at: Mapped[datetime.datetime | None]
    finished_at: Mapped[datetime.datetime | None] = mapped_column(index=True)

    @property
    def done(self) -> bool:
        return self.status == "done"

    @property
    def delay(self) -> Delay | None:
        queued, running = self.status == "queued", self.status == "running"
        attempt = self.attempts + queued
        if running and now() - self.touched_at > SILENCE:
            message = "Its worker has fallen silent. If it stays so, another takes over."
            return Delay(cause="lost_worker", message=message)
        if attempt > 1 and (running or (queued and self.waits_for in (None, "others_ahead"))):
            message = f"Its worker was lost, so it is being tried again (try {attempt} of {MAX_ATTEMPTS})."
            return Delay(cause="lost_worker", message=message)
        if queued and self.waits_for:
            return Delay(cause=self.waits_for, message=_WAITS[self.waits_for])
        return None


class PartRow(Base):
    """A piece of a running job that any worker may do. It is deleted when the job ends."""

    __tablename__ = "job_parts"

    job_id: Mapped[str] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    stage: Mapped[str] = mapped_column(String(64), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    state: Mapped[Literal["waiting", "taken", "returned", "done"]] = mapped_column(String(16))
    holder: Mapped[str | None] = mapped_column(ID)
    touched_at: Mapped[datetime.datetime] = mapped_column(default=now)
    """Its holder's last heartbeat."""
    content: Mapped[bytes | None] = mapped_column(deferred=True)


def job_key() -> Mapped[str]:
    """The primary key of a table that extends `jobs`."""
    return mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
