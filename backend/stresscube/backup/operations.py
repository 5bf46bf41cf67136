"""What each command copies from and to. Each returns the number of rows."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from sqlalchemy import Connection, Engine, inspect, text
from sqlalchemy.exc import OperationalError

from stresscube import migrate
from stresscube.backup import files
from stresscube.backup.copying import copy
from stresscube.db import Database
from stresscube.engine.errors import InputError
from stresscube.errors import ConflictError


@contextmanager
def _snapshot(engine: Engine) -> Iterator[Connection]:
    """Sees the database as it was at one instant, and holds up no writer."""
    with engine.connect() as connection:
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            # A server may be set to round the floats that it sends.
            connection.exec_driver_sql("SET LOCAL extra_float_digits = 3")
            migrate.lift_time_limits(connection)
        else:
            connection.exec_driver_sql("BEGIN")
        yield connection


def _require_unused(target: Connection) -> None:
    """A first start leaves the demo and a sign-in link. Whatever a person does is in the audit log."""
    if not inspect(target).has_table("audit_log"):
        return
    if target.dialect.name == "postgresql":
        target.exec_driver_sql("LOCK TABLE audit_log")
        remedy = "Create an empty database, and name it in STRESSCUBE_DATABASE_URL."
    else:
        remedy = "Name a new folder in STRESSCUBE_DATA_DIR, or move the present one away."
    if target.scalar(text("SELECT 1 FROM audit_log WHERE via <> 'command' LIMIT 1")):
        raise ConflictError(
            f"The database {target.engine.url.database} holds people's work, so it is left as it is. {remedy}"
        )


def _fill(database: Database, source: Connection) -> int:
    with migrate.rebuilding(database.engine) as target:
        _require_unused(target)
        return copy(source, target, migrate.revisions()[0])


def back_up(database: Database, path: Path) -> int:
    """The database may be of an older release, so that it can be saved before it is migrated."""
    with _snapshot(database.engine) as source:
        revision = migrate.revision_of(source)
        if revision is None:
            raise ConflictError(
                f"The database {database.engine.url.database} is empty. Use the server's settings."
            )
        with files.writing(path) as file, migrate.rebuilding(file) as target:
            return copy(source, target, revision)


def restore(database: Database, path: Path) -> int:
    files.verify(path)
    with _snapshot(files.sqlite_file(path, "immutable=1&mode=ro")) as source:
        if migrate.revision_of(source) == migrate.revisions()[0]:
            return _fill(database, source)
    with tempfile.TemporaryDirectory(prefix="stresscube-") as folder:
        newer = files.scratch_file(shutil.copyfile(path, Path(folder, "backup")))
        with migrate.rebuilding(newer) as source:
            migrate.apply(source)
        with _snapshot(newer) as source:
            return _fill(database, source)


def move_to_postgres(database: Database, path: Path) -> int:
    """The file stays locked throughout, since whatever a server wrote to it later would be left behind."""
    if not path.is_file():
        raise InputError(
            f"There is no file {path}. Set STRESSCUBE_DATA_DIR as for the server, or use --from."
        )
    alone = files.sqlite_file(path, "mode=rw", "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
    with ExitStack() as stack:
        try:
            source = stack.enter_context(_snapshot(alone))
        except OperationalError as error:
            if getattr(error.orig, "sqlite_errorname", None) == "SQLITE_BUSY":
                raise ConflictError(f"{path} is in use. Stop the server first.") from None
            raise
        if migrate.revision_of(source) != migrate.revisions()[0]:
            raise ConflictError(f"{path} is not up to date. Run `stresscube serve` on it once first.")
        return _fill(database, source)
