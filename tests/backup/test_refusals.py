"""Whatever is refused, or fails half way, leaves everything as it was."""

import gzip
import sqlite3
from contextlib import closing

import pytest

from stresscube import demo, migrate
from stresscube.backup import copying, files
from stresscube.db import Database
from stresscube.features.accounts.service import issue_link
from stresscube.settings import Settings
from tests.backup.databases import command, contents, execute
from tests.support import bodies
from tests.support.api import open_api


def flipped(content, place):
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


def altered(backup, *statements):
    """A backup with a true checksum, of a database to which these were done."""
    path = backup.with_name("altered")
    with files.writing(path) as file, file.connect() as connection:
        target = connection.connection.driver_connection
        with closing(sqlite3.connect(backup)) as source:
            source.backup(target)
        target.executescript(";".join(statements))
    return path


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: b"", "not a backup"),
        (lambda content: gzip.compress(content, 1), "unpack it"),
        (lambda content: content[:-1], "cut short"),
        (lambda content: content[: len(content) // 2], "cut short"),
        (lambda content: content[: len(content) // 32768 * 32768], "plain SQLite"),
        (lambda content: content.replace(b"\n", b"\r\n"), "changed"),
        (lambda content: flipped(content, len(content) // 2), "damaged"),
        (lambda content: flipped(content, len(content) - 75), "damaged"),
    ],
)
def test_a_damaged_file(backup, tmp_path, damage, cause):
    backup.write_bytes(damage(backup.read_bytes()))
    settings = Settings(data_dir=tmp_path)
    with pytest.raises(SystemExit, match=cause):
        command(settings, "restore", backup)
    assert contents(settings) == {}


@pytest.mark.parametrize("newer", [{"VERSION": "100.0.0"}, {"FORMAT": files.FORMAT + 1}, {}])
def test_a_backup_from_a_newer_version(backup, settings, monkeypatch, newer):
    with monkeypatch.context() as patch:
        for name, value in newer.items():
            patch.setattr(files, name, value)
        file = altered(backup, "" if newer else "UPDATE alembic_version SET version_num = 'unknown'")
    with pytest.raises(SystemExit, match="Install that version"):
        command(settings, "restore", file)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [("DELETE FROM datasets", "datasets"), ("ALTER TABLE workshops ADD COLUMN mine TEXT", "workshops.*mine")],
)
def test_a_late_fault_undoes_the_restore(backup, empty, statement, cause):
    with pytest.raises(SystemExit, match=cause):
        command(empty, "restore", altered(backup, statement))
    assert contents(empty) == {}


def test_a_first_start_is_replaced_and_peoples_work_is_not(backup, empty):
    with Database(empty) as database:
        migrate.upgrade(database)
        demo.on_first_start(database, with_demo=True)
        with database.session() as session:
            issue_link(session, "http://127.0.0.1")
    execute(empty, "CREATE TABLE strangers (id INTEGER)")
    started = contents(empty)
    with pytest.raises(SystemExit, match="datasets"):
        command(empty, "restore", altered(backup, "DELETE FROM datasets"))
    assert contents(empty) == started

    command(empty, "restore", backup)
    restored = contents(empty)
    assert not started["datasets"] & restored["datasets"]
    execute(empty, "DROP TABLE strangers")
    with pytest.raises(SystemExit, match=r"people's work.*STRESSCUBE_DATA"):
        command(empty, "restore", backup)
    assert contents(empty) == restored


def test_a_move_needs_a_stopped_server_and_an_unused_target(settings, postgres_url, tmp_path):
    target = Settings(data_dir=tmp_path / "elsewhere", database_url=postgres_url)
    move = ("move-to-postgres", "--from", tmp_path / "stresscube.sqlite3")
    with pytest.raises(SystemExit, match="set STRESSCUBE_DATABASE_URL"):
        command(settings, *move)
    with pytest.raises(SystemExit, match="There is no file"):
        command(target, "move-to-postgres")
    with open_api(settings) as api:
        api.create("/portfolios", bodies.portfolio())
        with pytest.raises(SystemExit, match="Stop the server"):
            command(target, *move)
    assert contents(target) == {}
    command(target, *move)
    with pytest.raises(SystemExit, match="Create an empty database"):
        command(target, *move)


def test_a_backup_overwrites_nothing_and_leaves_nothing_half_written(settings, tmp_path, monkeypatch):
    file = tmp_path / "backups/copy"
    with pytest.raises(SystemExit, match="Cannot write in the folder"):
        command(settings, "backup", file)
    file.parent.mkdir()
    with pytest.raises(SystemExit, match="is empty"):
        command(Settings(data_dir=tmp_path / "mistyped"), "backup", file)

    def full(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(copying, "_copy_table", full)
    with pytest.raises(SystemExit, match="No space"):
        command(settings, "backup", file)
    assert list(file.parent.iterdir()) == []

    monkeypatch.setattr(copying, "_copy_table", lambda *_: file.write_text("another's"))
    for _ in ("it appears meanwhile", "it was there"):
        with pytest.raises(SystemExit, match="already exists"):
            command(settings, "backup", file)
        assert [each.read_text() for each in file.parent.iterdir()] == ["another's"]
