"""What every thing that the product keeps has, and the queries that they all need."""

import datetime
import re
import uuid
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, NamedTuple, TypeVar

from sqlalchemy import (
    Column,
    ColumnElement,
    ForeignKey,
    Index,
    String,
    event,
    exists,
    func,
    inspect,
    or_,
    select,
    update,
)
from sqlalchemy.orm import Mapped, Session, column_property, mapped_column

from stresscube.db import Base, UtcDateTime, now
from stresscube.engine.errors import InputError
from stresscube.errors import ConflictError, NotFoundError
from stresscube.web.schemas import MAX_NAME, Page, Paging

ID = String(32)
_MOST_COUNTED = 1000


class Record(Base):
    __abstract__ = True
    noun: ClassVar[str]

    id: Mapped[str] = mapped_column(ID, primary_key=True, default=lambda: uuid.uuid4().hex, sort_order=-1)
    name: Mapped[str] = mapped_column(String(MAX_NAME), sort_order=-1)
    created_at: Mapped[datetime.datetime] = mapped_column(default=now, index=True, sort_order=-1)


class Authored:
    author_id: Mapped[str] = mapped_column(ForeignKey("users.id"), sort_order=-1)


Row = TypeVar("Row", bound=Record)
Listed = TypeVar("Listed", bound=Base)
Shown = TypeVar("Shown")


def own_created_at(parent: type[Record]) -> Mapped[datetime.datetime]:
    """For a table that extends another: a copy of the time, so that it can be listed without a join."""
    return column_property(mapped_column(UtcDateTime, nullable=False), parent.created_at)


def listed_by(*columns: str, also: tuple[str, ...] = ()) -> Index:
    """Serves `page` with these filters, and with those in `also` besides, without reading a row."""
    return Index(None, *columns, "created_at", "id", *also)


def storable(text: str) -> str:
    """Text from a file or an error, with what Postgres cannot hold spelt out."""
    return text.replace("\0", "\\0").encode(errors="backslashreplace").decode()


def default_name(text: str) -> str:
    text = storable(text)
    return text if len(text) <= MAX_NAME else f"{text[: MAX_NAME - 1]}…"


def is_id(text: str) -> bool:
    return re.fullmatch(r"[0-9a-f]{32}", text) is not None


class Act(NamedTuple):
    """What the audit log will say, once the transaction is about to be committed."""

    verb: str
    noun: str
    id: str
    name: str
    hypercube_id: str | None
    details: dict[str, Any]


def act_on(row: Record, verb: str, /, **details: Any) -> Act:
    hypercube_id = row.id if row.noun == "hypercube" else getattr(row, "hypercube_id", None)
    return Act(verb, row.noun, row.id, row.name, hypercube_id, details)


def acts(session: Session) -> list[Act]:
    noted: list[Act] = session.info.setdefault("acts", [])
    return noted


def explained(session: Session) -> set[str]:
    """The ids of the rows whose changes a note accounts for."""
    ids: set[str] = session.info.setdefault("explained", set())
    return ids


def note(session: Session, row: Record, verb: str, /, **details: Any) -> None:
    """The log sees rows being added, changed and deleted by itself. This says better what happened."""
    acts(session).append(act_on(row, verb, **details))
    explained(session).add(row.id)


def keeps(reason: str) -> dict[str, str]:
    """The `info` of a column whose foreign key stops a deletion. The reason completes "because …"."""
    return {"keeps": reason}


def _keepers(table: type[Record]) -> list[Column[Any]]:
    own = Base.metadata.tables[table.__tablename__]
    keys = (key for other in Base.metadata.tables.values() for key in other.foreign_keys)
    return [key.parent for key in keys if "keeps" in key.parent.info and key.references(own)]


def is_kept(table: type[Record]) -> ColumnElement[bool]:
    return or_(*(exists().where(keeper == table.id) for keeper in _keepers(table)))


def require_not_kept(session: Session, row: Record) -> None:
    """The database would refuse by itself, but could not say why."""
    for keeper in _keepers(type(row)):
        if session.scalar(select(exists().where(keeper == row.id))):
            reason = keeper.info["keeps"]
            raise ConflictError(f"The {row.noun} “{row.name}” cannot be deleted, because {reason}.")


@event.listens_for(Session, "before_flush")
def _refuse_to_delete_what_is_kept(session: Session, *_: object) -> None:
    for row in session.deleted:
        if isinstance(row, Record):
            require_not_kept(session, row)


def add(session: Session, row: Row) -> Row:
    session.add(row)
    session.flush()
    return row


def find(session: Session, table: type[Row], id: str) -> Row:
    """The row that an address names. A transaction reads it only once, unless it has been expired."""
    found: dict[str, Record] = session.info.setdefault("found", {})
    known = found.get(id)
    if isinstance(known, table) and known in session and not inspect(known).expired_attributes:
        return known
    row = session.scalar(select(table).where(table.id == id)) if is_id(id) else None
    if row is None:
        raise NotFoundError(f"There is no {table.noun} with the id {id[:64]!r}.")
    found[id] = row
    return row


def hold(session: Session, rows: Iterable[object]) -> None:
    """Lets `session.get` find them with no query. By itself a session forgets what nobody refers to."""
    session.info.setdefault("held", []).extend(rows)


def referenced(session: Session, table: type[Row], id: str, field: str | int) -> Row:
    """The row that a field of a request names."""
    try:
        return find(session, table, id)
    except NotFoundError as error:
        raise InputError(str(error), (field,)) from None


def lock(session: Session, table: type[Row], id: str) -> Row:
    """The row as it is now, and will stay until this transaction ends. SQLite locks only for a write."""
    session.expire(find(session, table, id))
    session.execute(update(table).where(table.id == id).values(name=table.name))
    return find(session, table, id)


def columns(row: Record) -> dict[str, Any]:
    return {column.key: getattr(row, column.key) for column in row.__table__.columns}


def fill(session: Session, table: type[Record], id: str, **columns: object) -> None:
    row = find(session, table, id)
    for column, value in columns.items():
        setattr(row, column, value)


def rename(session: Session, table: type[Row], id: str, name: str) -> Row:
    row = find(session, table, id)
    row.name = name
    return row


def newest(
    session: Session,
    table: type[Listed],
    query: Paging,
    order: Sequence[str],
    *conditions: ColumnElement[bool],
) -> tuple[Sequence[Listed], int]:
    """A page of rows, and the count of all. Each further field of `query` must equal its column, if set.

    Counting and skipping look only at the table's own indexes, however large its rows are.
    """
    own, wanted = table.__table__, query.model_dump(exclude={"limit", "offset"}, exclude_none=True)
    matches = [*(own.c[field] == value for field, value in wanted.items()), *conditions]
    latest_first = [own.c[name].desc() for name in order]
    ids = select(own.c.id).where(*matches).order_by(*latest_first).limit(query.limit).offset(query.offset)
    shown = select(table).where(own.c.id.in_(ids.correlate(None))).order_by(*latest_first)
    rows = session.scalars(shown).all()
    if len(rows) < query.limit and (rows or not query.offset):
        return rows, query.offset + len(rows)
    return rows, session.scalars(select(func.count()).select_from(own).where(*matches)).one()


def page(
    session: Session,
    table: type[Row],
    query: Paging,
    show: Callable[[Row], Shown],
    *conditions: ColumnElement[bool],
    along: Callable[[Sequence[Row]], Iterable[object]] = lambda _: (),
) -> Page[Shown]:
    """`along` fetches at once what `show` would otherwise get for each row."""
    rows, total = newest(session, table, query, ("created_at", "id"), *conditions)
    hold(session, along(rows))
    items = []
    for row in rows:
        try:
            items.append(show(row))
        except NotFoundError:
            # It was deleted between the two reads.
            total -= 1
    return Page[Any](items=items, total=total)


def require_unused(session: Session, row: Record, users: type[Record], uses: ColumnElement[bool]) -> None:
    require_not_kept(session, row)
    some = select(users.__table__.c.id).where(uses).limit(_MOST_COUNTED + 1).subquery()
    count = session.scalars(select(func.count()).select_from(some)).one()
    if count:
        names = ", ".join(f"“{name}”" for name in session.scalars(select(users.name).where(uses).limit(3)))
        many = f"over {_MOST_COUNTED:,}" if count > _MOST_COUNTED else count
        which = (
            f"the {users.noun} {names}. Delete that"
            if count == 1
            else f"{many} {users.noun}s, among them {names}. Delete those"
        )
        raise ConflictError(f"The {row.noun} “{row.name}” is used by {which} first.")
