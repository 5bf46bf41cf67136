"""Every way of copying leaves the same content, in an installation that goes on working."""

import hashlib
import io
import os
import tracemalloc
from unittest.mock import Mock

import openpyxl
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import insert, select, update
from sqlalchemy.exc import DBAPIError

from stresscube.backup import copying
from stresscube.db import Database, now
from stresscube.features.reports import pages
from stresscube.features.tables import METADATA
from stresscube.settings import Settings
from tests.backup.databases import command, contents, execute
from tests.compatibility import answers
from tests.support import bodies, people
from tests.support.api import TOKEN, new_settings, open_api

TABLES = METADATA.tables


@pytest.fixture
def original(backup, tmp_path):
    """The stored database itself, which no code under test has copied."""
    (tmp_path / "original").mkdir()
    (tmp_path / "original/stresscube.sqlite3").write_bytes(backup.read_bytes())
    return new_settings(data_dir=tmp_path / "original")


def fresh(folder, url=None):
    return Settings(data_dir=folder, database_url=url, admin_token=TOKEN)


def said(settings):
    answers.forget()
    with open_api(settings) as api:
        run, workshop = (api.read(kind)["items"][0]["id"] for kind in ("/runs", "/workshops"))
        reports = (f"/runs/{run}/report", f"/workshops/{workshop}/pack")
        paths = (f"{report}.{kind}" for report in reports for kind in ("html", "xlsx"))
        replies = answers.replies(api) | {path: api.get(path).raise_for_status() for path in paths}
    return {
        address: [list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(reply.content))]
        if address.endswith(".xlsx")
        else hashlib.sha256(reply.content).digest()
        for address, reply in replies.items()
    }


def test_to_postgres_and_back(original, postgres_url, tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "now", Mock(return_value=now()))
    postgres, back = fresh(original.data_dir, postgres_url), fresh(tmp_path / "back")
    name = postgres_url.rpartition("/")[2]
    hostile = ("timezone = 'Asia/Kathmandu'", "extra_float_digits = -3")
    execute(postgres, *(f"ALTER DATABASE {name} SET {setting}" for setting in hostile))
    execute(original, f"UPDATE limits SET maximum = {0.1 + 0.2}")
    expected = contents(original)
    command(postgres, "move-to-postgres")
    command(postgres, "backup", tmp_path / "copy")
    command(back, "restore", tmp_path / "copy")
    execute(postgres, f"ALTER DATABASE {name} RESET extra_float_digits")
    assert contents(original) == contents(postgres) == contents(back) == expected
    assert said(postgres) == said(original)


def test_a_restored_installation_is_the_same_and_goes_on(original, empty, tmp_path):
    file = tmp_path / "a ?#% name"
    command(original, "backup", file)
    assert file.stat().st_mode & 0o777 == 0o600
    command(empty, "restore", file)
    assert contents(empty) == contents(original)

    with Database(empty) as database, database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), METADATA) == []
    for statement in ("DELETE FROM audit_log", "UPDATE audit_log SET action = 'none'"):
        with pytest.raises(DBAPIError, match="only be added to"):
            execute(empty, statement)
    with open_api(empty) as api:
        last = api.read("/audit")["items"][0]["id"]
        id = api.create("/portfolios", bodies.portfolio())["id"]
        assert [entry["id"] for entry in api.read("/audit", subject_id=id)["items"]] == [last + 1]
        people.approved(people.room(api), paths=200)


def test_jobs_that_were_unfinished_resume(settings, empty, tmp_path):
    with open_api(settings) as api:
        request = api.run_request(bodies.model(), bodies.hypercube(), bodies.portfolio(), paths=200)
        runs = [api.job("/runs", request) for _ in range(2)]
    # The first row needs the second, which arrives later.
    first, second = (run["id"] for run in runs)
    jobs, undone = TABLES["jobs"], {"finished_at": None, "touched_at": now().replace(year=2000)}
    with Database(settings) as database, database.engine.begin() as connection:
        connection.execute(TABLES["scenario_chunks"].delete())
        connection.execute(update(TABLES["runs"]).values(result=None))
        for id, state in (
            (first, {"status": "queued", "parent_id": second}),
            (second, {"status": "running", "claim": "0" * 32}),
        ):
            connection.execute(update(jobs).where(jobs.c.id == id).values(undone | state))
        part = {"job_id": second, "stage": "paths", "number": 0, "state": "taken"}
        connection.execute(insert(TABLES["job_parts"]), part)
    command(settings, "backup", tmp_path / "copy")
    command(empty, "restore", tmp_path / "copy")
    assert contents(empty) == contents(settings) | {"job_parts": set()}
    with open_api(empty.model_copy(update={"job_timeout": 4})) as api:
        assert [api.ended("/runs", run["id"])["result"] for run in runs] == [run["result"] for run in runs]


def test_a_backup_is_of_one_instant_while_people_write(either_settings, tmp_path, monkeypatch):
    copy_table = copying._copy_table

    def interrupted(*arguments):
        api.create("/hypercubes", bodies.hypercube())
        return copy_table(*arguments)

    with open_api(either_settings) as api, monkeypatch.context() as patch:
        api.create("/hypercubes", bodies.hypercube())
        before = contents(either_settings)
        patch.setattr(copying, "_copy_table", interrupted)
        command(either_settings, "backup", tmp_path / "copy")
        assert api.read("/hypercubes")["total"] > 10
    command(fresh(tmp_path / "restored"), "restore", tmp_path / "copy")
    assert contents(fresh(tmp_path / "restored")) == before


def test_scenario_sets_pass_through_a_few_megabytes_at_a_time(original, tmp_path):
    chunks = TABLES["scenario_chunks"]
    with Database(original) as database, database.engine.begin() as connection:
        chunk = {"run_id": connection.scalar(select(chunks.c.run_id)), "moves": os.urandom(2**20)}
        connection.execute(insert(chunks), [chunk | {"first_path": 1000 + number} for number in range(48)])
    tracemalloc.start()
    try:
        command(original, "backup", tmp_path / "copy")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < (tmp_path / "copy").stat().st_size / 3
