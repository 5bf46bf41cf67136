from collections.abc import Iterator

import orjson
from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.db import Database
from stresscube.features.audit.schemas import AuditEntry, AuditFilter
from stresscube.features.audit.tables import AuditRow
from stresscube.web.csv import header_line
from stresscube.web.schemas import Page

BATCH = 500


def page(session: Session, query: AuditFilter) -> Page[AuditEntry]:
    rows, total = records.newest(session, AuditRow, query, ("id",))
    return Page[AuditEntry](items=[AuditEntry.model_validate(row) for row in rows], total=total)


def latest(database: Database) -> int:
    with database.session() as session:
        return session.scalar(select(func.max(AuditRow.id))) or 0


def last_change(session: Session, *subject_types: str) -> tuple[int | None, ...]:
    """Stays the same until a thing of one of these types is added, changed or deleted."""
    newest = select(func.max(AuditRow.id))
    each = (newest.filter_by(subject_type=type).scalar_subquery() for type in subject_types)
    return tuple(session.execute(select(*each)).one())


def after(database: Database, id: int, *conditions: ColumnElement[bool]) -> list[AuditRow]:
    """The next batch, oldest first."""
    with database.session() as session:
        wanted = select(AuditRow).where(AuditRow.id > id, *conditions)
        return list(session.scalars(wanted.order_by(AuditRow.id).limit(BATCH)))


def csv_lines(database: Database) -> Iterator[bytes]:
    yield header_line(AuditEntry.model_fields)
    last = 0
    while rows := after(database, last):
        last = rows[-1].id
        yield b"".join(map(_line, rows))


def _line(row: AuditRow) -> bytes:
    entry = AuditEntry.model_validate(row).model_dump(mode="json")
    entry["details"] = orjson.dumps(entry["details"]).decode()
    return header_line("" if cell is None else str(cell) for cell in entry.values())
