"""The cap on a user's unfinished jobs."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from stresscube.work import WORK
from tests.support import bodies
from tests.support.api import open_api, refusal
from tests.support.gates import Gate
from tests.support.people import member

MOST = 3


@pytest.fixture
def api(either_settings, monkeypatch):
    """Its runs never end."""
    monkeypatch.setitem(WORK, "run", Gate(None))
    with open_api(either_settings.model_copy(update={"jobs_per_user": MOST})) as client:
        yield client


def new_workshop(api, size):
    ids = [api.create("/hypercubes", bodies.hypercube())["id"] for _ in range(size)]
    model = api.create("/models/import", bodies.model())
    return api.create("/workshops", {"model_id": model["id"], "hypercube_ids": ids})["id"]


def test_racing_requests_cannot_pass_the_cap_and_an_end_makes_room(api):
    request = api.run_request(bodies.model(), bodies.hypercube())
    with ThreadPoolExecutor(12) as threads:
        replies = list(threads.map(lambda _: api.post("/runs", json=request), range(12)))
    assert sorted(reply.status_code for reply in replies) == [202] * MOST + [429] * (12 - MOST)

    reply = api.post("/runs", json=request)
    assert "1 more would pass your limit of 3" in refusal(reply, 429)
    assert int(reply.headers["retry-after"]) > 0
    runs = api.read("/runs")["items"]
    assert len(runs) == MOST

    api.post(f"/runs/{runs[0]['id']}/cancel")
    api.create("/runs", request)


def test_one_users_jobs_do_not_count_against_another(api):
    request = api.run_request(bodies.model(), bodies.hypercube())
    for _ in range(MOST):
        api.create("/runs", request)
    assert member(api, "economist").post("/runs", json=request).status_code == 202


def test_a_batch_is_all_or_nothing_and_a_large_one_can_run_alone(api):
    single = api.create("/runs", api.run_request(bodies.model(), bodies.hypercube()))
    path = f"/workshops/{new_workshop(api, MOST + 2)}/runs"
    assert "5 more would pass your limit of 3" in refusal(api.post(path), 429)
    assert api.read("/runs")["total"] == 1

    api.post(f"/runs/{single['id']}/cancel")
    assert len(api.create(path, None)["runs"]) == MOST + 2
