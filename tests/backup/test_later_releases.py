"""As a later release would run them, with one more migration."""

import shutil

import pytest
from sqlalchemy import inspect

from stresscube import migrate
from stresscube.db import Database
from stresscube.settings import Settings
from tests.backup.databases import command, contents

# SQLite does this by dropping the table, on which every model, run and study hangs.
MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "later", "{}"

def upgrade():
    with op.batch_alter_table("jobs") as jobs:
        jobs.alter_column("name", type_=sa.Text())
        jobs.add_column(sa.Column("later", sa.Integer()))
"""


@pytest.fixture
def older(backup, empty, tmp_path, monkeypatch):
    command(empty, "restore", backup)
    folder = shutil.copytree(migrate._FOLDER, tmp_path / "migrations")
    (folder / "versions/later.py").write_text(MIGRATION.format(migrate.revisions()[0]))
    monkeypatch.setattr(migrate, "_FOLDER", folder)
    return empty


def is_migrated(settings):
    with Database(settings) as database:
        return "later" in {column["name"] for column in inspect(database.engine).get_columns("jobs")}


def test_an_older_database_is_saved_as_it_is_and_migrated_whole(older, tmp_path):
    before, file, restored = contents(older), tmp_path / "copy", Settings(data_dir=tmp_path / "restored")
    command(older, "backup", file)
    saved = file.read_bytes()
    command(restored, "restore", file)
    assert is_migrated(restored) and not is_migrated(older)
    assert file.read_bytes() == saved

    with Database(older) as database:
        migrate.upgrade(database)
    assert is_migrated(older)
    assert contents(older) == contents(restored) == before
