import datetime

import pytest
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import event, update
from sqlalchemy.exc import OperationalError

from stresscube.db import now
from stresscube.jobs.tables import JobRow
from stresscube.settings import VERSION
from tests.support import bodies, people
from tests.support.api import open_api, refusal

REQUESTS, DURATIONS = "stresscube_http_requests_total", "stresscube_http_request_duration_seconds"


def scrape(api):
    """By the sample's name, and then its labels' values in the order of their names."""
    reply = api.get("/metrics")
    assert reply.headers["content-type"].startswith("text/plain; version=0.0.4")
    return {
        (sample.name, *(value for _, value in sorted(sample.labels.items()))): sample.value
        for family in text_string_to_metric_families(reply.text)
        for sample in family.samples
    }


def test_requests_are_counted_under_a_bounded_set_of_labels(api):
    for number in range(3):
        api.get(f"/runs/{number}")
        api.get(f"/nothing/{number}")
        api.request(f"ODD{number}", "/runs")
    api.get("/runs")
    people.client(api).get("/runs")
    figures = scrape(api)
    assert {key[1:]: count for key, count in figures.items() if key[0] == REQUESTS} == {
        ("GET", "/api/v1/runs/{id}", "404"): 3,
        ("GET", "other", "404"): 3,
        ("other", "/api/v1/runs", "405"): 3,
        ("GET", "/api/v1/runs", "200"): 1,
        ("GET", "/api/v1/runs", "401"): 1,
    }
    assert figures[f"{DURATIONS}_bucket", "60.0", "GET", "/api/v1/runs"] == 2
    assert figures[f"{DURATIONS}_sum", "GET", "/api/v1/runs"] > 0
    assert figures["stresscube_build_info", VERSION] == 1
    assert figures["stresscube_database_connections", "idle"] >= 0


def test_jobs_are_those_in_the_database_whoever_did_them(either_settings):
    def ago(seconds):
        return now() - datetime.timedelta(seconds=seconds)

    with open_api(either_settings) as api:
        request = api.run_request(bodies.model(), bodies.hypercube(), rarity=False, paths=100)
        changes = [
            {"started_at": ago(12), "finished_at": ago(10), "attempts": 3},
            {"started_at": ago(16), "finished_at": ago(10)},
            {"started_at": ago(9000), "finished_at": ago(4000), "attempts": 2},
            {"started_at": ago(100), "finished_at": ago(10), "attempts": 2, "status": "failed"},
            # As if a message were on its way, so that the server leaves it waiting.
            {"status": "queued", "created_at": ago(500), "finished_at": None, "touched_at": ago(-3600)},
        ]
        ids = [api.job("/runs", request)["id"] for _ in changes]
        assert scrape(api)["stresscube_oldest_queued_job_age_seconds",] == 0
        with api.app.state.database.session() as session:
            for id, values in zip(ids, changes, strict=True):
                session.execute(update(JobRow).filter_by(id=id).values(values))
        figures = scrape(api)
    assert {key[1:]: count for key, count in figures.items() if key[0] == "stresscube_jobs" and count} == {
        ("done", "model"): 1,
        ("done", "run"): 3,
        ("failed", "run"): 1,
        ("queued", "run"): 1,
    }
    assert figures["stresscube_jobs", "running", "study"] == 0
    assert 500 <= figures["stresscube_oldest_queued_job_age_seconds",] < 3000
    assert figures["stresscube_recent_job_retries", "run"] == 3
    for statistic, seconds in (("median", 4), ("max", 6)):
        duration = figures["stresscube_recent_job_duration_seconds", statistic, "run"]
        assert duration == pytest.approx(seconds, abs=0.5)


def test_a_scrape_fails_during_an_outage_and_the_next_tells_of_it(api):
    def fail(*_):
        raise OperationalError("", None, ConnectionError())

    engine = api.app.state.database.engine
    event.listen(engine, "before_cursor_execute", fail)
    refusal(api.get("/metrics"), 503)
    event.remove(engine, "before_cursor_execute", fail)
    assert scrape(api)[REQUESTS, "GET", "/api/v1/metrics", "503"] == 1
