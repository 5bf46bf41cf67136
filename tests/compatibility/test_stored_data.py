"""A database of each release, migrated as a server does on starting, still holds all that it held."""

import math
import sqlite3
from contextlib import closing

import pytest

from stresscube import migrate
from stresscube.backup.copying import copy
from stresscube.backup.files import sqlite_file
from stresscube.db import Database
from stresscube.features.studies.registry import KINDS
from stresscube.features.tables import METADATA
from stresscube.settings import Settings
from tests.compatibility import answers
from tests.compatibility.releases import releases
from tests.support import people
from tests.support.api import TOKEN, open_api

_RUN_REQUEST = ("model_id", "hypercube_id", "hypercube_revision", "portfolio_id", "portfolio_revision")


@pytest.fixture(params=releases(), ids=lambda release: release.version)
def release(request):
    return request.param


@pytest.fixture(params=["sqlite", "postgres"])
def upgraded(request, release, tmp_path):
    url = request.getfixturevalue("postgres_url") if request.param == "postgres" else None
    settings = Settings(data_dir=tmp_path, database_url=url, admin_token=TOKEN)
    file = release.backup(tmp_path / "stresscube.sqlite3")
    with Database(settings) as database:
        if url:
            # It arrives with its old tables, so that the migrations run on Postgres too.
            with sqlite_file(file, "mode=ro").connect() as old, migrate.rebuilding(database.engine) as target:
                copy(old, target, migrate.revision_of(old))
        migrate.upgrade(database)
    answers.forget()
    with open_api(settings) as api:
        yield api


def test_every_answer_is_whole_and_everyone_can_get_in(release, upgraded):
    lost = []
    for address, then in release.read("answers.json").items():
        reply = upgraded.get(address)
        assert reply.status_code == 200, (address, reply.text)
        lost += answers.losses(then, answers.content(reply), address)
    assert lost == []

    known = release.read("credentials.json")
    assert (
        people.client(upgraded, Authorization=known["authorization"]).read("/auth/me")["role"] == "economist"
    )
    assert people.client(upgraded, Cookie=known["cookie"]).read("/auth/me")["role"] == "quant"
    password = {"password": known["password"]}
    stranger = people.client(upgraded)
    assert stranger.create("/auth/sign-in", password | {"email": known["email"]})["role"] == "quant"
    stranger = people.client(upgraded)
    assert stranger.create("/auth/accept", password | {"token": known["invitation"]})["role"] == "viewer"


@pytest.mark.parametrize("upgraded", ["sqlite"], indirect=True)
def test_stored_models_and_hypercubes_run_to_the_same_figures(upgraded):
    """Within their errors, since a later release may draw other random numbers."""
    latest = {run["model_id"]: run["id"] for run in upgraded.read("/runs", limit=100)["items"]}
    assert len(latest) == upgraded.read("/models")["total"]
    for id in latest.values():
        then = upgraded.read(f"/runs/{id}")
        now = upgraded.job("/runs", {field: then[field] for field in (*_RUN_REQUEST, "paths", "seed")})
        old, new = (run["result"]["risk"][0] for run in (then, now))
        assert new["var"] == pytest.approx(old["var"], abs=4 * math.hypot(old["var_error"], new["var_error"]))
        assert upgraded.get(f"/runs/{id}/report.html").status_code == 200


def test_the_newest_database_holds_something_of_every_kind(tmp_path):
    """If not, add to installation.py. What a release did not record, no later test can protect."""
    with closing(sqlite3.connect(releases()[-1].backup(tmp_path / "backup"))) as database:
        stored = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
        empty = [
            table
            for table in METADATA.tables
            if table not in stored or not database.execute(f"SELECT 1 FROM {table}").fetchone()
        ]
        kinds = {kind for (kind,) in database.execute("SELECT kind FROM studies")}
    assert empty == ["job_parts"]
    assert kinds == set(KINDS)
