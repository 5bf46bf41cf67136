"""SIGTERM, which an orchestrator follows with SIGKILL after 30 seconds."""

import os
import signal
import socket
from urllib.parse import urlsplit

import pytest

from tests.support.api import TOKEN
from tests.support.services import frozen


def send_head(url, line, length=0):
    """A request that is under way."""
    address = urlsplit(url)
    connection = socket.create_connection((address.hostname, address.port), timeout=60)
    headers = f"Host: {address.netloc}\r\nAuthorization: Bearer {TOKEN}\r\nContent-Type: application/json"
    connection.sendall(f"{line} HTTP/1.1\r\n{headers}\r\nContent-Length: {length}\r\n\r\n".encode())
    return connection


def status_of(connection):
    with connection, connection.makefile("rb") as reply:
        return int(reply.read().split()[1])


def check_taken_up_again(site, endless):
    site.running(endless)
    site.api.post(f"/runs/{endless}/cancel")
    del site.accepted[endless]
    site.start()
    site.check()


@pytest.mark.parametrize("bare_site", [{"embedded": True}], indirect=True, ids=["embedded"])
def test_a_server_answers_what_it_was_asked_and_hands_its_job_back(bare_site):
    site, body = bare_site, b'{"name": "At the last moment", "horizon": 5}'
    site.serve()
    id = site.running(site.start("endless"))
    poll = send_head(site.server.url, f"GET /api/v1/runs/{id}?wait=30")
    write = send_head(site.server.url, "POST /api/v1/hypercubes", len(body))
    with site.api.stream("GET", "/events") as events:
        lines = events.iter_lines()
        assert "ready" in next(lines)
        site.server.child.terminate()
        # A stream that was cut off would raise.
        list(lines)
    assert status_of(poll) == 200
    write.sendall(body)
    assert status_of(write) == 201
    assert site.server.child.wait(30) == 0
    row = site.row(id)
    assert (row.status, row.attempts) == ("queued", 0)

    site.serve()
    assert site.api.read("/hypercubes")["items"][0]["name"] == "At the last moment"
    check_taken_up_again(site, id)


@pytest.mark.parametrize("stop", [os.kill, os.killpg], ids=["parent", "whole group"])
def test_a_worker_hands_its_job_back_at_no_cost(site, stop):
    id = site.running(site.start("endless"))
    assert "Other work" in site.delayed(site.start(), "others_ahead")
    stop(site.worker.child.pid, signal.SIGTERM)
    assert site.worker.child.wait(30) == 0
    assert {(row.status, row.attempts) for row in map(site.row, site.accepted)} == {("queued", 0)}

    told = [(line["event"], line["attempt"]) for line in site.worker.log() if line.get("job_id") == id]
    assert (told[0], told[-1]) == (("Job started", 1), ("Job handed back", 1))

    site.work()
    check_taken_up_again(site, id)


def test_both_stop_in_time_although_redis_is_frozen(site):
    id = site.running(site.start("endless"))
    with frozen(site.redis):
        site.start()
        for process in (site.server, site.worker):
            process.child.terminate()
        for process in (site.server, site.worker):
            process.child.wait(30)
    row = site.row(id)
    assert (row.status, row.attempts) == ("queued", 0)

    site.work()
    site.serve()
    check_taken_up_again(site, id)
