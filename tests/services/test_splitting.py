"""Large jobs on two real workers, against the same jobs in one process."""

import signal

import pytest
from sqlalchemy import func, select

from benchmarks.market import as_csv, market_history
from stresscube.jobs.tables import PartRow
from tests.support import bodies
from tests.support.api import eventually
from tests.support.services import JOB_TIMEOUT, children, send

pytestmark = pytest.mark.parametrize(
    "bare_site", [{"job_timeout": JOB_TIMEOUT, "split_seconds": 0, "threads": 1}], indirect=True, ids=[""]
)


@pytest.fixture
def pair(bare_site):
    workers = [bare_site.launch("worker", "--concurrency", "1") for _ in range(2)]
    bare_site.serve()
    for worker in workers:
        worker.printed(r"celery@\S+ ready")
    return workers


def fit_and_backtest(api):
    dataset = api.upload(as_csv(market_history(150)))
    model = api.job("/models", {"dataset_id": dataset["id"]})
    request = {
        "kind": "backtest",
        "dataset_id": dataset["id"],
        "portfolio_id": api.create("/portfolios", bodies.portfolio("F1"))["id"],
        "window": 500,
        "levels": [0.99],
        "refit_every": 25,
        "seed": 1,
    }
    return api.read(f"/models/{model['id']}/export"), api.job("/studies", request)["result"]


def parts_left(site):
    with site.database.session() as session:
        return session.scalar(select(func.count()).select_from(PartRow))


def test_two_workers_give_what_one_process_gives(bare_site, pair, api):
    bare_site.start("longer")
    bare_site.check()
    assert fit_and_backtest(bare_site.api) == fit_and_backtest(api)
    for stage in ("paths", "factors", "forecasts"):
        assert eventually(lambda stage=stage: any(f" of the {stage}" in line for line in helped(pair)))
    assert parts_left(bare_site) == 0


def helped(workers):
    return [line for worker in workers for line in worker.output.splitlines() if "Did part" in line]


@pytest.mark.parametrize("fault", ["helper", "leader", "postgres"])
def test_a_split_job_outlives(bare_site, pair, fault):
    id = bare_site.start("longer")
    helper = eventually(lambda: next((worker for worker in pair if helped([worker])), None), 120)
    (leader,) = set(pair) - {helper}
    if fault == "postgres":
        bare_site.postgres.restart(signal.SIGQUIT)
    else:
        send(children((helper if fault == "helper" else leader).child.pid), signal.SIGKILL)
    bare_site.check()
    assert bare_site.row(id).attempts == (2 if fault == "leader" else 1)
    assert parts_left(bare_site) == 0
