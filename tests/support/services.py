"""A whole installation to break: its own Postgres and Redis, a server and workers, all real processes."""

import hashlib
import os
import signal
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest
from sqlalchemy import select

from benchmarks.services import MissingError, Postgres, Redis
from stresscube.db import Database
from stresscube.features.runs.tables import ScenarioChunk
from stresscube.jobs.tables import JobRow
from stresscube.settings import Settings
from tests.support import bodies, processes
from tests.support.api import eventually

JOB_TIMEOUT = 5
# A long run takes a second or two, so that a fault can catch it, and has several chunks of scenarios.
SIZES = {"short": (5, 2000), "long": (260, 200_000), "longer": (1300, 200_000), "endless": (1300, 2_000_000)}


def children(pid):
    """The living ones."""
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, parent = stat.read_text().rpartition(")")[2].split()[:2]
            if int(parent) == pid and state != "Z":
                found.append(int(stat.parent.name))
    return found


def send(pids, how):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, how)


@contextmanager
def frozen(service):
    """Its sockets stay open, and nothing answers. The parent goes first, so that it forks no more."""
    pids = [service.pid]
    try:
        send(pids, signal.SIGSTOP)
        pids += children(service.pid)
        send(pids, signal.SIGSTOP)
        yield
    finally:
        send(pids, signal.SIGCONT)


@contextmanager
def stopped(service, how=None):
    service.stop(how)
    yield
    service.start()


def run_request(api, size):
    horizon, paths = SIZES[size]
    return api.run_request(bodies.model(), {"horizon": horizon}, bodies.portfolio(), paths=paths)


def outcome(api, database, id):
    """All that a run has stored."""
    run = api.ended("/runs", id)
    assert run["status"] == "done", run["error"]
    chunks = select(ScenarioChunk.moves).filter_by(run_id=id).order_by(ScenarioChunk.first_path)
    with database.session() as session:
        return run["result"], [hashlib.sha256(chunk).hexdigest() for chunk in session.scalars(chunks)]


class Site:
    def __init__(self, stack, folder, **settings):
        self._stack, self._folder, self._settings = stack, folder, settings
        self.database = stack.enter_context(Database(Settings(data_dir=folder, **settings)))
        self.accepted, self._written = {}, set()

    def serve(self, **settings):
        self.server = self._stack.enter_context(processes.server(self._folder, **self._settings | settings))
        self.api = self.server.api

    def launch(self, *arguments):
        """Without waiting for it."""
        command = processes.command(*arguments, data_dir=self._folder, **self._settings)
        return self._stack.enter_context(command)

    def work(self, concurrency=1):
        """Without waiting for it."""
        self.worker = self.launch("worker", "--concurrency", str(concurrency))

    def start(self, size="short"):
        """Writes a model, a hypercube and a portfolio, and queues a run of them."""
        request = run_request(self.api, size)
        self._written |= {f"/{each}s/{request[f'{each}_id']}" for each in ("model", "hypercube", "portfolio")}
        id = self.api.create("/runs", request)["id"]
        self.accepted[id] = size
        return id

    def row(self, id):
        """From the database, since the server may be gone."""
        with self.database.session() as session:
            return session.execute(select(JobRow.__table__).filter_by(id=id)).one()

    def running(self, id, attempt=1):
        eventually(lambda: ((row := self.row(id)).status, row.attempts) == ("running", attempt), 120)
        return id

    def delayed(self, id, cause):
        """Waits until the API gives this cause, and returns its words."""

        def words():
            delay = self.api.read(f"/runs/{id}")["delay"]
            return delay and delay["cause"] == cause and delay["message"]

        return eventually(words)

    def check_nothing_lost(self, undisturbed):
        """Every accepted job has finished once, as if nothing had happened, and every write is there."""
        assert self.accepted
        eventually(lambda: self.api.get("/ready").is_success)
        for id, size in self.accepted.items():
            assert outcome(self.api, self.database, id) == undisturbed[size]
            entries = self.api.read("/audit", subject_id=id)["items"]
            assert [entry["action"] for entry in entries] == ["done", "created"]
        for path in self._written:
            self.api.read(path)


@contextmanager
def site(folder, embedded=False, **settings):
    """Nothing of stresscube runs yet. An embedded one has only SQLite."""
    if not Path("/proc/self/stat").exists():
        pytest.skip("faults are tested on Linux")
    with ExitStack() as stack:
        if embedded:
            yield Site(stack, folder, **settings)
            return
        try:
            postgres, redis = stack.enter_context(Postgres()), stack.enter_context(Redis())
        except MissingError as error:
            pytest.skip(str(error))
        whole = Site(stack, folder, database_url=postgres.url, broker_url=redis.url, **settings)
        whole.postgres, whole.redis = postgres, redis
        yield whole
