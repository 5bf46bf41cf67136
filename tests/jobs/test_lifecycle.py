"""The rules that keep a job's row the truth, on both databases."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy.exc import OperationalError

from stresscube import records
from stresscube.db import Database
from stresscube.engine.errors import InputError
from stresscube.features.accounts.tables import ADMINISTRATOR_ID
from stresscube.features.studies.tables import StudyRow
from stresscube.jobs import lifecycle, runner, waiters
from stresscube.jobs.coordinator import Coordinator
from stresscube.jobs.runner import Runner
from stresscube.jobs.schemas import MAX_ATTEMPTS
from tests.support.api import eventually
from tests.support.gates import Gate


@pytest.fixture
def database(either_settings):
    with Database(either_settings) as database:
        yield database


def new_job(session):
    row = StudyRow(name="Job", author_id=ADMINISTRATOR_ID, kind="any", seed=0, request=b"{}")
    return lifecycle.enqueue(session, row).id


def call(database, function, *arguments):
    with database.session() as session:
        return function(session, *arguments)


def state(database, id):
    with database.session() as session:
        row = records.find(session, StudyRow, id)
        return row.status, row.result


def writing(result):
    return lambda database, id, progress: lambda session: records.fill(session, StudyRow, id, result=result)


def test_one_of_many_workers_gets_the_claim(database):
    id = call(database, new_job)
    with ThreadPoolExecutor(8) as threads:
        attempts = list(threads.map(lambda _: call(database, lifecycle.claim, id), range(8)))
    assert sum(attempt is not None for attempt in attempts) == 1


def test_workers_that_ask_for_any_job_get_the_oldest_and_never_the_same(database):
    ids = [call(database, new_job) for _ in range(9)]
    assert call(database, lifecycle.claim).job.id == ids[0]
    with ThreadPoolExecutor(8) as threads:
        attempts = list(threads.map(lambda _: call(database, lifecycle.claim), range(8)))
    assert sorted(attempt.job.id for attempt in attempts) == sorted(ids[1:])
    assert call(database, lifecycle.claim) is None


def test_a_repeated_message_does_no_work(database, either_settings):
    id = call(database, new_job)
    for result in (b"1", b"2"):
        Runner(database, either_settings, {"study": writing(result)}).run(id)
    assert state(database, id) == ("done", b"1")


def test_an_attempt_that_lost_its_claim_writes_nothing(database, either_settings):
    def overtaken(database, id, progress):
        call(database, lifecycle.sweep, -1)
        Runner(database, either_settings, {"study": writing(b"second")}).run(id)
        return writing(b"first")(database, id, progress)

    id = call(database, new_job)
    Runner(database, either_settings, {"study": overtaken}).run(id)
    assert state(database, id) == ("done", b"second")


def test_a_job_cancelled_at_the_last_moment_stores_nothing(database, either_settings):
    def cancelled(database, id, progress):
        call(database, lifecycle.cancel, StudyRow, id)
        return writing(b"1")(database, id, progress)

    id = call(database, new_job)
    Runner(database, either_settings, {"study": cancelled}).run(id)
    assert state(database, id) == ("cancelled", None)


def test_a_job_that_keeps_losing_its_worker_fails(database):
    id = call(database, new_job)
    for _ in range(MAX_ATTEMPTS):
        assert call(database, lifecycle.claim, id)
        call(database, lifecycle.sweep, 60)
        assert state(database, id)[0] == "running"
        call(database, lifecycle.sweep, -1)
    row = call(database, records.find, StudyRow, id)
    assert row.status == "failed" and "3 times" in row.error


@pytest.mark.parametrize(
    ("error", "reason"),
    [
        (InputError("Too\0short."), "Too\\0short."),
        (MemoryError(), "memory"),
        (KeyError("secret"), "(KeyError)"),
    ],
)
def test_an_error_while_saving_fails_the_job_and_undoes_the_writes(database, either_settings, error, reason):
    def save(session):
        records.fill(session, StudyRow, id, result=b"half")
        session.flush()
        raise error

    id = call(database, new_job)
    Runner(database, either_settings, {"study": lambda *_: save}).run(id)
    assert state(database, id) == ("failed", None)
    assert reason in call(database, records.find, StudyRow, id).error


def test_a_save_that_the_database_always_refuses_fails_the_job_and_says_so(
    database, either_settings, monkeypatch
):
    def save(session):
        raise OperationalError(None, None, OSError("disk full"))

    monkeypatch.setattr(runner, "_RETRY_SECONDS", 0)
    id = call(database, new_job)
    Runner(database, either_settings, {"study": lambda *_: save}).run(id)
    assert "The database kept failing" in call(database, records.find, StudyRow, id).error


def test_a_job_that_reports_no_progress_is_handed_back_all_the_same(database, either_settings, monkeypatch):
    entered, go_on = threading.Event(), threading.Event()

    def silent(*arguments):
        entered.set()
        go_on.wait(60)
        return writing(b"late")(*arguments)

    monkeypatch.setattr(runner, "_LET_GO_SECONDS", 0)
    id, worker = call(database, new_job), Runner(database, either_settings, {"study": silent})
    with ThreadPoolExecutor() as threads:
        threads.submit(worker.run)
        assert entered.wait(30)
        worker.stop()
        go_on.set()
    row = call(database, records.find, StudyRow, id)
    assert (row.status, row.attempts, row.finished_at) == ("queued", 0, None)


def test_a_stopping_server_hands_its_job_to_the_next(database, either_settings):
    gate = Gate(writing(b"1"))
    with Coordinator(database, either_settings, {"study": gate}) as jobs:
        id = call(jobs, new_job)
        assert gate.entered.wait(30)
    row = call(database, records.find, StudyRow, id)
    assert (row.status, row.attempts) == ("queued", 0)
    gate.open.set()
    with Coordinator(database, either_settings, {"study": gate}):
        eventually(lambda: state(database, id) == ("done", b"1"))


def test_the_sweeper_recovers_a_lost_message_and_a_lost_worker(database, either_settings):
    impatient = either_settings.model_copy(update={"job_timeout": 0.2})
    with Coordinator(database, impatient, {"study": writing(b"1")}):
        with database.session() as session:
            ids = [new_job(session), new_job(session)]
            lifecycle.claim(session, ids[1])
        eventually(lambda: all(state(database, id)[0] == "done" for id in ids))


def test_a_waiting_client_hears_of_the_end_without_polling(database, either_settings, monkeypatch):
    monkeypatch.setattr(waiters, "_POLL_SECONDS", 600)
    gate = Gate(writing(b"1"))

    async def wait(jobs, id):
        asyncio.get_running_loop().call_later(0.1, gate.open.set)
        await asyncio.wait_for(jobs.wait(id, 600), 30)

    with Coordinator(database, either_settings, {"study": gate}) as jobs:
        id = call(jobs, new_job)
        asyncio.run(wait(jobs, id))
        assert state(database, id) == ("done", b"1")
