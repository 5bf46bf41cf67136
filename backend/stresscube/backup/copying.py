"""Copies every row between two databases of the same revision, of either kind, a few at a time."""

from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import (
    JSON,
    Column,
    ColumnElement,
    Connection,
    DateTime,
    LargeBinary,
    MetaData,
    NullPool,
    Row,
    Table,
    Text,
    cast,
    create_engine,
    event,
    func,
    inspect,
    select,
)
from sqlalchemy.engine.interfaces import ReflectedColumn
from sqlalchemy.exc import DataError, IntegrityError
from sqlalchemy.types import UserDefinedType

from stresscube import migrate
from stresscube.backup.guards import unguarded
from stresscube.db import UtcDateTime
from stresscube.errors import ConflictError

# A job that starts again does its parts again.
_TRANSIENT = {"job_parts"}
_ROWS_READ = 50
_ROWS_WRITTEN = 1000
_BYTES_WRITTEN = 4 * 2**20


class _JsonText(UserDefinedType[str]):
    """JSON that is never parsed, and so keeps its digits, its order, and null apart from NULL."""

    cache_ok = True

    def column_expression(self, column: ColumnElement[str]) -> ColumnElement[str]:
        return cast(column, Text)


def _tables(revision: str) -> list[Table]:
    """As the migrations make them. The code declares only the newest, and a database may hold strangers."""
    metadata = MetaData()

    @event.listens_for(metadata, "column_reflect")
    def portable(_inspector: object, _table: Table, column: ReflectedColumn) -> None:
        kind = column["type"].as_generic()
        if isinstance(kind, DateTime):
            column["type"] = UtcDateTime()
        else:
            column["type"] = _JsonText() if isinstance(kind, JSON) else kind

    with create_engine("sqlite://", poolclass=NullPool).begin() as connection:
        migrate.apply(connection, revision)
        metadata.reflect(connection)
    return [table for name, table in metadata.tables.items() if name != "alembic_version"]


def _batches(rows: Iterable[Row[Any]]) -> Iterator[list[dict[str, Any]]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row._asdict())
        size += sum(len(value) for value in row if isinstance(value, bytes | str))
        if size >= _BYTES_WRITTEN or len(batch) == _ROWS_WRITTEN:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _copy_table(source: Connection, target: Connection, table: Table) -> int:
    found = {column["name"] for column in inspect(source).get_columns(table.name)}
    if odd := found ^ set(table.columns.keys()):
        raise ConflictError(f"The table {table.name} is not as stresscube made it: see {', '.join(odd)}.")
    large = any(isinstance(column.type, LargeBinary) for column in table.columns)
    count = 0
    with source.execute(select(table).execution_options(yield_per=1 if large else _ROWS_READ)) as rows:
        for batch in _batches(rows):
            try:
                target.execute(table.insert(), batch)
            except (DataError, IntegrityError) as error:
                cause = str(error.orig).partition("\n")[0]
                raise ConflictError(f"A row of the table {table.name} was refused: {cause}.") from None
            count += len(batch)
    return count


def _continue_numbering(postgres: Connection, column: Column[int]) -> None:
    sequence = func.pg_get_serial_sequence(column.table.name, column.name)
    postgres.execute(select(func.setval(sequence, func.coalesce(func.max(column), 0) + 1, False)))


def copy(source: Connection, target: Connection, revision: str) -> int:
    """Replaces the target's rows, within `migrate.rebuilding`, and returns their number."""
    tables, count = _tables(revision), 0
    migrate.apply(target, revision)
    with unguarded(target, [table.name for table in tables]):
        for table in tables:
            target.execute(table.delete())
            if table.name not in _TRANSIENT:
                count += _copy_table(source, target, table)
            if target.dialect.name == "postgresql":
                # Or the first queries would be planned for empty tables.
                target.exec_driver_sql(f'ANALYZE "{table.name}"')
                if table.autoincrement_column is not None:
                    _continue_numbering(target, table.autoincrement_column)
    return count
