"""The connection to SQLite or Postgres, and what all tables share."""

import datetime
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, Self

from sqlalchemy import (
    URL,
    DateTime,
    Dialect,
    Engine,
    MetaData,
    String,
    TypeDecorator,
    create_engine,
    event,
    exc,
    make_url,
    select,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

from stresscube import postgres
from stresscube.settings import Settings

UNREACHABLE = (exc.OperationalError, exc.TimeoutError)
"""What a query raises when the database is down, or when no connection comes free in time."""


def now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


class UtcDateTime(TypeDecorator[datetime.datetime]):
    """SQLite drops an offset without converting, and Postgres answers in its own zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime.datetime | None, dialect: Dialect) -> Any:
        return value and value.astimezone(datetime.UTC)

    def process_result_value(self, value: datetime.datetime | None, dialect: Dialect) -> Any:
        return value and value.replace(tzinfo=value.tzinfo or datetime.UTC).astimezone(datetime.UTC)


class Base(DeclarativeBase):
    # Named constraints are what lets a migration alter a SQLite table.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {datetime.datetime: UtcDateTime}


class Milestone(Base):
    """Something that happens once in a database's life."""

    __tablename__ = "milestones"

    name: Mapped[str] = mapped_column(String(64), primary_key=True)


class Database:
    def __init__(self, settings: Settings) -> None:
        if settings.database_url is None:
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            url = URL.create("sqlite", database=str(settings.data_dir / "stresscube.sqlite3"))
        else:
            url = make_url(settings.database_url)
        sqlite = url.get_backend_name() == "sqlite"
        self._server: postgres.Server | None
        self.engine, self._server = (_sqlite(url), None) if sqlite else _postgres(url)

    def wait_until_up(self) -> None:
        if self._server:
            self._server.wait_until_up()

    def ping(self) -> None:
        with self.session() as session:
            session.execute(select(1))

    @contextmanager
    def session(self) -> Iterator[Session]:
        """One transaction, committed on leaving. Do not open another within it."""
        with Session(self.engine, expire_on_commit=False) as session, session.begin():
            yield session

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.dispose()
        if self._server:
            self._server.close()


def _postgres(url: URL) -> tuple[Engine, postgres.Server]:
    engine = create_engine(
        url.set(drivername="postgresql+psycopg"),
        pool_size=10,
        max_overflow=20,
        pool_timeout=5,
        pool_pre_ping=True,
        hide_parameters=True,
    )
    server = postgres.Server(dict(engine.dialect.create_connect_args(engine.url)[1]))
    event.listen(engine, "do_connect", lambda *_: server.connect())
    return engine, server


def _sqlite(url: URL) -> Engine:
    # The driver begins a transaction at the first write, so reads see what is committed, as on Postgres.
    engine = create_engine(
        url, pool_size=10, max_overflow=-1, hide_parameters=True, connect_args={"timeout": 60}
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        connection.executescript(
            """
            PRAGMA page_size = 32768;
            PRAGMA journal_mode = WAL;
            PRAGMA journal_size_limit = 134217728;
            PRAGMA foreign_keys = ON;
            PRAGMA secure_delete = FAST;
            """
        )

    return engine
