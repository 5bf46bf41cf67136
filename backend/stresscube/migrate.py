"""Brings a database up to date with the Alembic history in migrations/."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine

from stresscube.db import Database
from stresscube.errors import ConflictError

_PACKAGE = Path(__file__).parent
# Inside the package in a wheel, and at the top of a checkout.
_FOLDER = (
    _PACKAGE / "migrations" if (_PACKAGE / "migrations").is_dir() else _PACKAGE.parents[1] / "migrations"
)


def _config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    return config


def revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def revision_of(connection: Connection) -> str | None:
    """None for a database that has not been set up."""
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision is not None and revision not in revisions():
        raise ConflictError("A newer version of stresscube wrote this database. Install that version.")
    return revision


def lift_time_limits(connection: Connection) -> None:
    """For the rest of a transaction that is as long as the database is large."""
    if connection.dialect.name == "postgresql":
        for limit in ("statement_timeout", "lock_timeout", "idle_in_transaction_session_timeout"):
            connection.exec_driver_sql(f"SET LOCAL {limit} = 0")


@contextmanager
def rebuilding(engine: Engine) -> Iterator[Connection]:
    """A transaction that may change tables. It is all or nothing, and one process has it at a time."""
    with engine.connect() as connection, connection.begin():
        if connection.dialect.name == "postgresql":
            lift_time_limits(connection)
            connection.exec_driver_sql("SELECT pg_advisory_xact_lock(hashtext('stresscube migrations'))")
            yield connection
            return
        # SQLite alters a table by dropping it, which would cascade to the rows that hang on it. So foreign
        # keys are checked only at the end, on a connection that does not go back to the pool.
        connection.detach()
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        yield connection
        if orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise ConflictError(
                f"A row of the table {orphan.table} refers to a row of {orphan.parent} that is missing."
            )


def apply(connection: Connection, revision: str = "head") -> None:
    if revision_of(connection) != revision:
        command.upgrade(_config(connection), revision)


def upgrade(database: Database) -> None:
    if not is_current(database):
        with rebuilding(database.engine) as connection:
            apply(connection)


def is_current(database: Database) -> bool:
    with database.engine.connect() as connection:
        return revision_of(connection) == revisions()[0]
