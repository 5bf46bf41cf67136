"""A real server and real workers, which share Postgres and Redis and no disk."""

import pytest

from tests.support import bodies
from tests.support.api import eventually
from tests.support.processes import server, worker


@pytest.fixture
def shared(postgres_url, broker):
    return {"database_url": postgres_url, "job_timeout": 3} | broker


def long_run(api):
    """Takes far longer than any test waits."""
    return api.run_request(bodies.model(), {"horizon": 1300}, paths=2_000_000)


def test_a_worker_fits_runs_and_studies(tmp_path, shared, api):
    parts = bodies.model(), bodies.hypercube(), bodies.portfolio()
    in_process = api.job("/runs", api.run_request(*parts))
    with server(tmp_path / "server", **shared) as web:
        remote = web.api
        early = remote.create("/runs", remote.run_request(*parts))
        assert remote.read(f"/runs/{early['id']}", wait=0.3)["status"] == "queued"

        with worker(tmp_path / "worker", **shared):
            assert remote.ended("/runs", early["id"])["result"] == in_process["result"]
            scenarios = remote.get(f"/runs/{early['id']}/scenarios.csv").text
            assert scenarios == api.get(f"/runs/{in_process['id']}/scenarios.csv").text

            slow = remote.create("/runs", long_run(remote))
            eventually(lambda: remote.read(f"/runs/{slow['id']}")["progress"] > 0)
            model = remote.job("/models", {"dataset_id": bodies.upload_history(remote)["id"]})
            remote.post(f"/runs/{slow['id']}/cancel")

            run = remote.job("/runs", remote.run_request(*parts) | {"model_id": model["id"]})
            assert remote.job("/studies", {"kind": "rarity", "run_id": run["id"]})["result"]["precedents"]
    assert not (tmp_path / "server").exists() and not (tmp_path / "worker").exists()
