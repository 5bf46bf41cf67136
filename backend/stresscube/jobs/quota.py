"""A cap on each user's unfinished jobs, so that one script cannot fill the queue."""

from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from stresscube.errors import TooManyError
from stresscube.jobs.tables import UNFINISHED, JobRow

_RETRY_SECONDS = 10


def enforce(session: Session, new: Sequence[str], most: int) -> None:
    """Refuses all the jobs that a request has queued, or none.

    A batch larger than the cap is let in when its user has nothing else under way, or it could never run.
    """
    author = session.get_one(JobRow, new[0]).author_id
    # Requests take turns from here to their commits. On SQLite they already do, since they have written.
    if session.get_bind().dialect.name == "postgresql":
        session.execute(select(func.pg_advisory_xact_lock(func.hashtext(f"stresscube jobs of {author}"))))
    theirs = select(func.count()).where(JobRow.author_id == author, JobRow.status.in_(UNFINISHED))
    total = session.scalars(theirs).one()
    if total > max(most, len(new)):
        raise TooManyError(
            f"You already have {total - len(new)} runs, fits or studies waiting or under way, and {len(new)} "
            f"more would pass your limit of {most}. Try again when some have ended, or cancel some.",
            _RETRY_SECONDS,
        )
