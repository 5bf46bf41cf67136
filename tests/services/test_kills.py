"""kill -9 of each process of stresscube, in mid-job."""

import json
import signal
from pathlib import Path

import pytest

from stresscube.jobs.schemas import MAX_ATTEMPTS
from tests.support.api import eventually
from tests.support.services import JOB_TIMEOUT, children, send


def kill_children(site):
    send(children(site.worker.child.pid), signal.SIGKILL)


def is_gone(pid):
    try:
        return ") Z " in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return True


@pytest.mark.parametrize("bare_site", [{}], indirect=True, ids=["default settings"])
def test_work_resumes_within_a_minute_of_the_death_of_a_workers_child(site):
    id = site.running(site.start("long"))
    kill_children(site)
    site.start()
    assert "silent" in site.delayed(id, "lost_worker")
    killed = site.row(id).touched_at
    site.check()
    row = site.row(id)
    assert row.attempts == 2 and (row.started_at - killed).total_seconds() < 60


def test_a_killed_worker_leaves_no_orphans_and_another_takes_over(site):
    id = site.running(site.start("long"))
    orphans = children(site.worker.child.pid)
    site.worker.child.kill()
    assert orphans and eventually(lambda: all(map(is_gone, orphans)))

    assert "No worker" in site.delayed(site.start(), "no_worker")
    site.work()
    site.check()
    assert site.row(id).attempts == 2


def test_a_job_that_keeps_killing_its_worker_fails_and_the_others_go_on(site):
    id = site.start("endless")
    del site.accepted[id]
    for attempt in range(1, MAX_ATTEMPTS + 1):
        site.running(id, attempt)
        if attempt > 1:
            assert f"try {attempt} of 3" in site.delayed(id, "lost_worker")
        site.start()
        kill_children(site)
    run = site.api.ended("/runs", id)
    assert run["status"] == "failed" and "stopped 3 times" in run["error"]
    site.start()
    site.check()

    site.worker.stop()
    assert any("SIGKILL" in line["event"] for line in site.worker.log())
    told = [
        json.loads(line) for line in site.server.output.splitlines() if line.startswith("{") and id in line
    ]
    assert next(line["request_id"] for line in told if line["event"] == "Job queued")


def test_workers_carry_on_while_the_server_is_dead(site):
    id = site.running(site.start("long"))
    site.start()
    site.server.kill()
    eventually(lambda: site.row(id).status == "done")
    site.serve()
    site.check()
    assert site.row(id).attempts == 1


@pytest.mark.parametrize(
    "bare_site", [{"embedded": True, "job_timeout": JOB_TIMEOUT}], indirect=True, ids=["embedded"]
)
def test_an_embedded_server_takes_up_its_job_again(bare_site):
    site = bare_site
    site.serve()
    site.start()
    id = site.running(site.start("long"))
    site.server.kill()
    assert site.row(id).status == "running"
    site.serve()
    site.check()
    assert site.row(id).attempts == 2
