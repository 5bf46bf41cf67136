"""Foreign keys and triggers, set aside within one transaction so that rows can arrive in any order."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, text

# Each row holds a table, the statement that removes one of its guards, and the one that puts it back.
_GUARDS = {
    # Its foreign keys are already off, in `migrate.rebuilding`.
    "sqlite": """
        SELECT tbl_name, printf('DROP TRIGGER "%w"', name), sql FROM sqlite_master WHERE type = 'trigger'
    """,
    "postgresql": """
        SELECT conrelid::regclass::text,
            format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
            format('ALTER TABLE %s ADD CONSTRAINT %I %s',
                conrelid::regclass, conname, pg_get_constraintdef(oid))
        FROM pg_constraint WHERE contype = 'f'
        UNION ALL
        SELECT tgrelid::regclass::text,
            format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass), pg_get_triggerdef(oid)
        FROM pg_trigger WHERE NOT tgisinternal
    """,
}


@contextmanager
def unguarded(connection: Connection, tables: Collection[str]) -> Iterator[None]:
    """Putting a foreign key back checks every row. After an error, the rollback puts them all back."""
    guards = [row for row in connection.execute(text(_GUARDS[connection.dialect.name])) if row[0] in tables]
    for _, removal, _ in guards:
        connection.exec_driver_sql(removal)
    yield
    for _, _, definition in guards:
        connection.exec_driver_sql(definition)
