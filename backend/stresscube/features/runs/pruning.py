"""Deletes the paths of old runs, which take most of the room. A run's result and seed stay."""

import datetime
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import ColumnElement, delete, exists, func, select
from sqlalchemy.orm import Session, aliased

from stresscube import records
from stresscube.db import Database, now
from stresscube.errors import NotFoundError
from stresscube.features.runs.tables import RunRow, ScenarioChunk
from stresscube.jobs.tables import UNFINISHED, JobRow

_BATCH = 50
_BETWEEN_BATCHES_SECONDS = 5
_BETWEEN_ROUNDS_SECONDS = 3600
# No run is older, and a much earlier date could not be written.
_MOST_DAYS = 36_500

log = logging.getLogger(__name__)


class Pruned(NamedTuple):
    runs: int
    bytes: int


def _due(days: int) -> ColumnElement[bool]:
    """Whatever stops a run from being deleted also spares its paths: a review, a meeting or a re-run."""
    study = aliased(JobRow)
    return (
        RunRow.pruned_at.is_(None)
        & (RunRow.created_at < now() - datetime.timedelta(days=min(days, _MOST_DAYS)))
        & (RunRow.status == "done")
        & ~records.is_kept(RunRow)
        & ~exists().where(study.parent_id == RunRow.id, study.status.in_(UNFINISHED))
    )


def _size(session: Session, chunks: ColumnElement[bool]) -> int:
    return session.scalar(select(func.sum(func.length(ScenarioChunk.moves))).where(chunks)) or 0


def lock(session: Session, id: str) -> None:
    """Pruning leaves the run alone until this transaction ends, and then sees what it has done."""
    records.lock(session, JobRow, id)


def _prune_one(session: Session, id: str, days: int) -> Pruned:
    try:
        lock(session, id)
    except NotFoundError:
        return Pruned(0, 0)
    # It may have been submitted since it was chosen.
    run = session.scalar(select(RunRow).where(RunRow.id == id, _due(days)))
    if run is None:
        return Pruned(0, 0)
    size = _size(session, ScenarioChunk.run_id == id)
    session.execute(delete(ScenarioChunk).filter_by(run_id=id))
    run.pruned_at = now()
    records.note(session, run, "pruned", older_than_days=days, bytes=size)
    return Pruned(1, size)


def _prune_in_batches(database: Database, days: int) -> Iterator[Pruned]:
    """Each run has a transaction of its own, so that nobody waits long for a lock."""
    while True:
        with database.session() as session:
            oldest = select(RunRow.id).where(_due(days)).order_by(RunRow.created_at)
            ids = session.scalars(oldest.limit(_BATCH)).all()
        if not ids:
            return
        done = []
        for id in ids:
            with database.session() as session:
                done.append(_prune_one(session, id, days))
        yield _total(done)


def _total(parts: list[Pruned]) -> Pruned:
    return Pruned(sum(part.runs for part in parts), sum(part.bytes for part in parts))


def prune(database: Database, days: int, dry_run: bool = False) -> Pruned:
    """The runs that were asked for more than `days` ago."""
    if not dry_run:
        return _total(list(_prune_in_batches(database, days)))
    with database.session() as session:
        due = select(RunRow.id).where(_due(days))
        count = session.scalars(select(func.count()).select_from(due.subquery())).one()
        return Pruned(count, _size(session, ScenarioChunk.run_id.in_(due)))


@contextmanager
def in_background(database: Database, days: int | None) -> Iterator[None]:
    """Prunes now and every hour while the block lasts. With None, nothing is ever pruned."""
    if days is None:
        yield
        return
    closing = threading.Event()

    def keep_pruning() -> None:
        while not closing.is_set():
            try:
                for batch in _prune_in_batches(database, days):
                    log.info("Pruned the paths of %d runs, %.0f MB", batch.runs, batch.bytes / 1e6)
                    if closing.wait(_BETWEEN_BATCHES_SECONDS):
                        return
            except Exception as error:
                log.warning("Could not prune old runs: %s", error)
            closing.wait(_BETWEEN_ROUNDS_SECONDS)

    thread = threading.Thread(target=keep_pruning, name="pruner", daemon=True)
    thread.start()
    try:
        yield
    finally:
        closing.set()
        thread.join()
