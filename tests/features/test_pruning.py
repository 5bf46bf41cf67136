import datetime
import io
import threading
from contextlib import contextmanager

import openpyxl
import pytest
from sqlalchemy import select, update

from stresscube import cli, logs
from stresscube.db import now
from stresscube.features.review import service as reviews
from stresscube.features.runs import pruning
from stresscube.features.runs.tables import RunRow, ScenarioChunk
from stresscube.features.studies.kinds import rarity
from stresscube.jobs.tables import JobRow
from tests.support import bodies, people
from tests.support.api import eventually, open_api, refusal
from tests.support.gates import Gate

# Paths × factors × 4 bytes.
BYTES = 2000 * 3 * 4


@contextmanager
def open_room(settings):
    with open_api(settings) as api:
        room = people.room(api)
        room.database = api.app.state.database
        yield room


@pytest.fixture
def room(either_settings):
    with open_room(either_settings) as room:
        yield room


def draft(room):
    id = room.economist.create("/hypercubes", bodies.hypercube())["id"]
    return id, people.run(room, id)


def age(room, days):
    """Of every run so far."""
    with room.database.session() as session:
        for table in (JobRow.__table__, RunRow.__table__):
            session.execute(update(table).values(created_at=now() - datetime.timedelta(days=days)))


def with_paths(room):
    with room.database.session() as session:
        stored = set(session.scalars(select(ScenarioChunk.run_id)))
    done = [run for run in room.admin.read("/runs")["items"] if run["status"] == "done"]
    assert stored == {run["id"] for run in done if run["pruned_at"] is None}
    return stored


def rerun(room):
    return {
        room.admin.ended("/runs", run["id"])["id"]
        for run in room.admin.create("/committee/reruns", {})["runs"]
    }


def test_whatever_a_decision_rests_on_is_spared(room):
    _, approved = people.approved(room)
    _, in_review = people.submitted(room)
    id, rejected = people.submitted(room)
    people.decide(room.committee, id, "reject", comment="Too mild.").raise_for_status()
    id, retired = people.approved(room)
    room.committee.create(f"/hypercubes/{id}/retire", {})
    id, _withdrawn = people.submitted(room)
    room.economist.create(f"/hypercubes/{id}/withdraw", {})
    seen_by_meeting = rerun(room)
    room.committee.create("/committee/meetings", {})
    _overtaken, previous, latest = rerun(room), rerun(room), rerun(room)
    draft(room)
    age(room, 31)
    _, young = draft(room)
    room.committee.create("/limits", {"portfolio_id": room.portfolio_id, "measure": "var", "maximum": 100})

    everything = with_paths(room)
    assert pruning.prune(room.database, 32) == (0, 0)
    assert pruning.prune(room.database, 30, dry_run=True) == (3, 3 * BYTES)
    assert with_paths(room) == everything
    assert pruning.prune(room.database, 30) == (3, 3 * BYTES)
    spared = {run["id"] for run in (approved, in_review, rejected, retired, young)}
    assert with_paths(room) == spared | seen_by_meeting | previous | latest
    assert [usage["standing"] for usage in room.admin.read("/limits/usage")["items"]] == ["within"]
    assert pruning.prune(room.database, 30) == (0, 0)


def test_a_pruned_run_keeps_its_figures_and_says_how_to_get_its_paths_back(room):
    api, (id, run) = room.admin, draft(room)
    path = f"/runs/{run['id']}"
    room.committee.create("/limits", {"portfolio_id": room.portfolio_id, "measure": "var", "maximum": 100})
    paths, condensed = api.get(f"{path}/scenarios.csv").text, api.get(f"{path}/condensed.csv").text
    # This fills the caches.
    assert [usage["standing"] for usage in api.read(f"{path}/limits")["items"]] == ["within"]
    pruning.prune(room.database, 0)

    pruned = api.read(path)
    assert pruned["pruned_at"] and pruned | {"pruned_at": None} == run
    assert api.get(f"{path}/condensed.csv").text == condensed
    (usage,) = api.read(f"{path}/limits")["items"]
    assert (usage["standing"], usage["value"]) == ("unknown", None)
    workbook = openpyxl.load_workbook(io.BytesIO(api.get(f"{path}/report.xlsx").content))
    for text in (
        refusal(api.get(f"{path}/scenarios.csv"), 409),
        refusal(api.post(f"{path}/valuations", json={}), 409),
        refusal(room.economist.post(f"/hypercubes/{id}/submit", json={"run_id": run["id"]}), 409),
        usage["note"],
        api.get(f"{path}/report.html").raise_for_status().text,
        str([list(sheet.values) for sheet in workbook]),
    ):
        assert "run it again with its seed, 1." in text
    (entry,) = api.read("/audit", action="pruned")["items"]
    assert (entry["subject_id"], entry["details"]["bytes"]) == (run["id"], BYTES)
    assert api.read("/audit", subject_id=run["id"], action="changed")["total"] == 0
    assert api.get(f"/runs/{people.run(room, id, seed=run['seed'])['id']}/scenarios.csv").text == paths


def test_a_run_waits_for_its_studies(room, monkeypatch):
    gate, (_, run) = Gate(rarity.explain_rarity), draft(room)
    monkeypatch.setattr(rarity, "explain_rarity", gate)
    study = room.admin.create("/studies", {"kind": "rarity", "run_id": run["id"]})
    assert pruning.prune(room.database, 0).runs == 0
    room.admin.post(f"/studies/{study['id']}/cancel")
    assert pruning.prune(room.database, 0).runs == 1


def test_a_run_that_is_being_submitted_is_spared(room, monkeypatch):
    id, run = draft(room)
    locking, record, lock = threading.Event(), reviews._record, pruning.lock
    pruner = threading.Thread(target=pruning.prune, args=(room.database, 0))

    def prune_before_the_commit(*arguments):
        monkeypatch.setattr(pruning, "lock", lambda *arguments: (locking.set(), lock(*arguments)))
        pruner.start()
        assert locking.wait(60)
        record(*arguments)

    monkeypatch.setattr(reviews, "_record", prune_before_the_commit)
    room.economist.create(f"/hypercubes/{id}/submit", {"run_id": run["id"]})
    pruner.join()
    assert with_paths(room) == {run["id"]}


# On SQLite a submission holds the only lock for writing from its start.
@pytest.mark.parametrize("either_settings", ["postgres"], indirect=True)
def test_a_run_that_is_pruned_while_a_submission_reads_it_is_refused(room, monkeypatch):
    id, run = draft(room)
    lock = pruning.lock

    def prune_first(session, id):
        monkeypatch.setattr(pruning, "lock", lock)
        pruning.prune(room.database, 0)
        lock(session, id)

    monkeypatch.setattr(pruning, "lock", prune_first)
    assert "pruned" in refusal(
        room.economist.post(f"/hypercubes/{id}/submit", json={"run_id": run["id"]}), 409
    )


def test_the_server_prunes_only_if_asked_and_so_does_the_command(settings, monkeypatch, capsys):
    monkeypatch.setattr(pruning, "_BATCH", 1)
    monkeypatch.setattr(pruning, "_BETWEEN_BATCHES_SECONDS", 0)
    with open_room(settings) as room:
        draft(room), draft(room)
        age(room, 10)
        _, young = draft(room)
    with open_room(settings) as room:
        assert len(with_paths(room)) == 3
    with open_room(settings.model_copy(update={"keep_scenarios_days": 9})) as room:
        eventually(lambda: room.admin.read("/audit", action="pruned")["total"] == 2)
        assert with_paths(room) == {young["id"]}

    with open_room(settings) as room:
        age(room, 3)
        monkeypatch.setenv("STRESSCUBE_DATA_DIR", str(settings.data_dir))
        monkeypatch.setattr(logs, "configure", lambda _: None)
        cli.main(["prune", "--older-than", "2", "--dry-run"])
        assert with_paths(room) == {young["id"]}
        cli.main(["prune", "--older-than", "2"])
        assert with_paths(room) == set()
    assert [line.partition(",")[0] for line in capsys.readouterr().out.splitlines()] == [
        "Would prune the paths of 1 run",
        "Pruned the paths of 1 run",
    ]
