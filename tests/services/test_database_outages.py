"""Postgres stops, crashes or freezes."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import psycopg
import pytest

from tests.support.api import eventually, refusal
from tests.support.services import JOB_TIMEOUT, frozen, stopped

OUTAGES = {"restart": stopped, "crash": partial(stopped, how=signal.SIGQUIT), "freeze": frozen}


@pytest.mark.parametrize("outage", OUTAGES)
def test_requests_get_503_and_a_job_loses_neither_its_work_nor_an_attempt(site, outage):
    id = site.running(site.start("long"))
    site.start()
    with OUTAGES[outage](site.postgres), ThreadPoolExecutor(50) as threads:
        # More requests than the server has threads or connections.
        for reply in threads.map(lambda _: site.api.get("/runs", timeout=25), range(100)):
            assert "database" in refusal(reply, 503)
        refusal(site.api.post("/hypercubes", json={"horizon": 5}), 503)
        assert (site.api.head("/health").status_code, site.api.head("/ready").status_code) == (200, 503)
        time.sleep(JOB_TIMEOUT + 1)
    site.check()
    assert site.row(id).attempts == 1
    assert site.api.read("/hypercubes")["total"] == len(site.accepted)


def test_a_result_is_stored_once_although_the_database_crashes_under_it(site):
    with closing(psycopg.connect(site.postgres.url)) as holder:
        holder.execute("LOCK TABLE scenario_chunks IN SHARE MODE")
        id = site.start("long")
        eventually(
            lambda: holder.execute(
                "SELECT 1 FROM pg_locks WHERE NOT granted AND relation = 'scenario_chunks'::regclass"
            ).fetchone(),
            120,
        )
        # A save that is slow, on a database that answers, is neither cut off nor taken for a lost worker.
        time.sleep(JOB_TIMEOUT + 1)
        assert "Waiting for the database" not in site.worker.output
        site.postgres.restart(signal.SIGQUIT)
    site.check()
    assert site.row(id).attempts == 1


def test_a_server_and_a_worker_that_start_too_early_wait_for_the_database(bare_site):
    site = bare_site
    with stopped(site.postgres):
        site.work()
        server = site.launch("serve", "--port", "0", "--no-demo")
        for process in (site.worker, server):
            process.printed("Waiting for the database")
    server.printed("stresscube is at")
    site.serve()
    site.start()
    site.check()
