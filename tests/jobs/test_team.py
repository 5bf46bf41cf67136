"""Split jobs, with threads for workers. tests/services/test_splitting.py has real ones."""

import threading
import time
from collections import Counter
from contextlib import contextmanager

import numpy as np
import pytest
from sqlalchemy import func, select
from sqlalchemy.exc import OperationalError

from benchmarks.market import market_history
from stresscube import records
from stresscube.db import Database
from stresscube.engine.document import to_document
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import FitOptions, MarginalOptions, fit_model
from stresscube.engine.portfolio.positions import Linear, Option, Portfolio
from stresscube.engine.run import run
from stresscube.engine.scenarios.hypercube import CoreFactor, Hypercube, Point
from stresscube.engine.sharing import Chore, Stage, run_stage, use_team
from stresscube.engine.validation.backtest import BacktestOptions, backtest
from stresscube.features.accounts.tables import ADMINISTRATOR_ID
from stresscube.features.runs.answers import run_result
from stresscube.features.studies.tables import StudyRow
from stresscube.jobs import lifecycle, parcels, parts, shifts
from stresscube.jobs.tables import PartRow
from stresscube.jobs.team import Crew
from tests.support.api import eventually

STAGES = {"study": ("factors", "pairs")}


class Workers:
    """A running job, and `idle` workers who answer calls for help. `compute` is given `progress`."""

    def __init__(self, database, settings, compute, idle):
        self.database, self.stopping = database, threading.Event()
        self._idle, self._threads = threading.Semaphore(idle), []
        work = {"study": lambda database, id, progress: compute(progress)}
        self._crew = Crew(database, settings, work, STAGES, self._call)
        self.id = self.new_job()
        with database.session() as session:
            records.fill(session, StudyRow, self.id, status="running")

    def new_job(self):
        with self.database.session() as session:
            row = StudyRow(name="Job", author_id=ADMINISTRATOR_ID, kind="any", seed=0, request=b"{}")
            return records.add(session, row).id

    def help(self):
        self._crew.help(self.id, self.stopping)

    def _call(self, id):
        def answer():
            self.help()
            self._idle.release()

        if self._idle.acquire(blocking=False):
            self._threads.append(thread := threading.Thread(target=answer, name="helper", daemon=True))
            thread.start()

    def lead(self, progress=lambda share: None):
        return self._crew.leading["study"](self.database, self.id, progress)

    def helping(self):
        return any(thread.is_alive() for thread in self._threads)


@pytest.fixture
def workers(either_settings):
    @contextmanager
    def start(compute, idle=2, **changes):
        settings = either_settings.model_copy(update={"split_seconds": 0, "threads": 1} | changes)
        with Database(settings) as database:
            team = Workers(database, settings, compute, idle)
            yield team
            with database.session() as session:
                lifecycle.cancel(session, StudyRow, team.id)
                assert session.scalar(select(func.count()).select_from(PartRow)) == 0
            eventually(lambda: not team.helping())

    return start


def in_helper():
    return threading.current_thread().name == "helper"


class Squares:
    """Two stages, the second of which needs all of the first. The leader waits for a helper at each."""

    def __init__(self, hook=lambda stage, item, progress: None):
        self.done, self._hook = [], hook
        self._helped = {stage: threading.Event() for stage in STAGES["study"]}

    def __call__(self, progress):
        total = sum(self._stage("factors", lambda item: item**2, progress))
        return self._stage("pairs", lambda item: total + item, progress)

    def _stage(self, name, function, progress):
        def work(item, progress):
            if in_helper():
                self._helped[name].set()
            assert self._helped[name].wait(60)
            self._hook(name, item, progress)
            self.done.append((name, item, in_helper()))
            return function(item)

        return run_stage(Stage(name, work, range(40), 1.0), progress)


SQUARES = [39 * 40 * 79 // 6 + item for item in range(40)]


def test_every_item_is_done_once_and_progress_reaches_the_end(workers):
    job, shares = Squares(), []
    with workers(job, idle=3) as team:
        assert team.lead(shares.append) == SQUARES
    assert set(Counter((stage, item) for stage, item, _ in job.done).values()) == {1}
    assert {stage for stage, _, helped in job.done if helped} == {"factors", "pairs"}
    assert max(shares) == 1


def test_a_short_stage_is_not_offered(workers):
    def job(progress):
        assert not in_helper()
        return run_stage(Stage("pairs", lambda item, _: -item, range(5), 2.9), progress)

    with workers(job, split_seconds=3) as team:
        assert team.lead() == [0, -1, -2, -3, -4]
        with team.database.session() as session:
            assert session.scalar(select(func.count()).select_from(PartRow)) == 0


def test_the_leader_does_a_part_that_fails_a_helper(workers):
    def hook(stage, item, progress):
        if in_helper() and stage == "pairs":
            raise MemoryError

    with workers(Squares(hook)) as team:
        assert team.lead() == SQUARES


@pytest.mark.parametrize("refused", ["pairs", "factors"])
def test_a_part_that_the_database_always_refuses_does_not_hang_the_job(workers, monkeypatch, refused):
    finish, deadline = parts.finish, time.monotonic() + 60

    def full_disk(session, batch, number, content):
        if batch.stage.startswith(refused):
            raise OperationalError(None, None, OSError("disk full"))
        finish(session, batch, number, content)

    def progress(share):
        assert time.monotonic() < deadline, "it hangs"

    monkeypatch.setattr(parts, "finish", full_disk)
    monkeypatch.setattr(shifts, "_BEAT_SECONDS", 0.05)
    with workers(Squares(), idle=1) as team:
        # The leader stores nothing of the last stage, so it can do without.
        if refused == "pairs":
            assert team.lead(progress) == SQUARES
        else:
            with pytest.raises(OperationalError):
                team.lead(progress)


def test_a_helper_who_comes_after_the_last_stage_repeats_nothing(workers):
    done = []
    stage = Stage("pairs", lambda item, _: done.append(item), range(3), 1.0)
    with workers(lambda progress: run_stage(stage, progress), idle=0) as team:
        team.lead()
        team.help()
        assert done == [0, 1, 2]
        # A later attempt need not wait for them.
        team.lead()
    assert done == [0, 1, 2] * 2


def test_the_leader_takes_over_from_a_silent_helper(workers, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr("stresscube.jobs.shifts.HelperShift._keep_beating", lambda self: None)

    def hook(stage, item, progress):
        if in_helper() and stage == "pairs":
            released.wait(60)

    with workers(Squares(hook), idle=1, job_timeout=1) as team:
        assert team.lead() == SQUARES
        assert team.helping()
        released.set()


def test_the_fault_reported_is_the_first_items_whoever_meets_it(workers):
    def hook(stage, item, progress):
        if item >= 2:
            time.sleep(0.3 if in_helper() else 0)
            raise InputError(f"Item {item} is bad.")

    with workers(Squares(hook)) as team, pytest.raises(InputError, match="Item 2 is"):
        team.lead()


def test_the_leader_does_its_chores_first_and_their_faults_wait(workers):
    done = []

    def fail(progress):
        done.append("chore")
        raise InputError("The chore is bad.")

    chore = Chore(fail)
    stage = Stage("pairs", lambda item, _: done.append(item), range(3), 1.0, chores=[chore])
    with workers(lambda progress: run_stage(stage, progress), idle=0) as team:
        team.lead()
    with pytest.raises(InputError, match="chore is bad"):
        chore.result(print)
    assert done == ["chore", 0, 1, 2]


def test_a_second_attempt_keeps_the_finished_parts(workers):
    done = []

    def work(item, progress):
        if item == 10 and item not in done:
            done.append(item)
            raise MemoryError
        done.append(item)
        return -item

    with workers(
        lambda progress: run_stage(Stage("factors", work, range(16), 1.0), progress), idle=0
    ) as team:
        with pytest.raises(MemoryError):
            team.lead()
        assert team.lead() == [-item for item in range(16)]
    assert sorted(item for item in done if item <= 10) == [*range(11), 10]


@pytest.mark.parametrize("reason", ["cancelled", "stopping", "another job waits"])
def test_helpers_leave(workers, reason):
    leaving = threading.Event()

    def hook(stage, item, progress):
        while not leaving.is_set() and not (in_helper() and reason == "another job waits"):
            time.sleep(0.01)
            progress(0)

    job = Squares(hook)
    with workers(job, idle=1) as team:

        def progress(share):
            if leaving.is_set():
                raise InterruptedError

        def lead():
            with pytest.raises(InterruptedError):
                team.lead(progress)

        (leader := threading.Thread(target=lead, daemon=True)).start()
        assert job._helped["factors"].wait(60)
        if reason == "cancelled":
            with team.database.session() as session:
                lifecycle.cancel(session, StudyRow, team.id)
        elif reason == "stopping":
            team.stopping.set()
        else:
            team.new_job()
        eventually(lambda: not team.helping())
        leaving.set()
        leader.join(60)
        assert not leader.is_alive()


def elsewhere(compute, names):
    """The result when each of these stages is done, last item first, by another run of the same work."""
    sent = {}

    def helper(stage, progress):
        if stage.name in names and stage.name not in sent:
            sent[stage.name] = [parcels.wrap(stage.work(item, progress)) for item in stage.items[::-1]][::-1]
            return leader(stage, progress, {stage.name: sent[stage.name]})
        return None

    def leader(stage, progress, ready=sent):
        if stage.name in ready:
            return list(map(stage.take, stage.items, map(parcels.unwrap, ready.pop(stage.name))))
        return None

    with use_team(helper):
        compute()
    assert set(sent) == set(names)
    with use_team(leader):
        return compute()


HISTORY = market_history(6)
A, B, C, D, *_ = HISTORY.names
CHOICES = {
    B: MarginalOptions(mean="ar1", innovations="nig", volatility="ewma"),
    C: MarginalOptions(mean="reverting", innovations="t", estimation="t"),
    D: MarginalOptions(mean="zero", innovations="normal", volatility="constant"),
}


def test_a_fit_is_the_same_to_the_bit_when_done_elsewhere():
    def fit():
        found = fit_model(HISTORY, FitOptions(overrides=CHOICES))
        return to_document(found.model), found.report, found.notes, found.traces.residuals.tobytes()

    assert elsewhere(fit, ["factors", "pairs"]) == fit()


@pytest.mark.parametrize("options", [{}, {"copula": "clayton", "factors": (A, B, C)}])
@pytest.mark.parametrize("points", [(), (Point(4, at_most=-3),)])
def test_a_run_is_the_same_to_the_bit_when_done_elsewhere(options, points):
    model = fit_model(HISTORY, FitOptions(**options)).model
    hypercube = Hypercube(4, (CoreFactor(B, "percent", points),) if points else ())
    early = Option(C, "put", float(HISTORY.levels[-1, 2]), 2 / 260, 5, volatility=20, rate=0)

    def answer():
        rng, portfolio = np.random.default_rng(3), Portfolio((Linear(A, 100), early))
        found = run(
            model, hypercube, portfolio, rng=rng, paths=7001, through_time=True, rarity=False, quick=True
        )
        return run_result(found).model_dump_json(), found.scenarios.moves.tobytes()

    assert elsewhere(answer, ["paths"]) == answer()


def test_a_backtest_is_the_same_to_the_bit_when_done_elsewhere():
    options = BacktestOptions(2100, method="historical", compare=("model",), refit_every=250)

    def result():
        return repr(backtest(HISTORY, Portfolio((Linear(A, 100), Linear(B, 50))), options))

    assert elsewhere(result, ["forecasts"]) == result()
