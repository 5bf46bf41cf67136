"""Redis forgets, freezes or repeats itself."""

import signal
import time

import pytest
import redis

from stresscube.settings import Settings
from tests.support.api import eventually
from tests.support.services import JOB_TIMEOUT, frozen, stopped

QUEUE = Settings.model_fields["queue"].default
OUTAGES = {"restart empty": lambda service: stopped(service, signal.SIGKILL), "freeze": frozen}


@pytest.mark.parametrize("outage", OUTAGES)
def test_jobs_are_accepted_and_say_why_they_wait(site, outage):
    first = site.running(site.start("long"))
    site.start()
    with OUTAGES[outage](site.redis):
        assert "queue" in site.delayed(site.start(), "no_queue")
        assert site.api.read("/ready")["queue"] == "unreachable"
        # A job in hand needs only the database.
        assert site.api.ended("/runs", first)["status"] == "done"
    site.check()
    assert site.api.read("/ready")["queue"] == "ok"
    assert {site.row(id).attempts for id in site.accepted} == {1}


def test_a_long_wait_adds_no_messages_and_repeated_ones_do_no_harm(bare_site):
    site = bare_site
    site.serve()
    ids = [site.start("long"), site.start(), site.start()]
    site.delayed(ids[0], "no_worker")
    with redis.Redis.from_url(site.redis.url) as broker:
        time.sleep(JOB_TIMEOUT + 1)
        messages = broker.lrange(QUEUE, 0, -1)
        # A sweep may cross with a job's own message.
        assert len(ids) <= len(messages) <= 2 * len(ids)
        time.sleep(JOB_TIMEOUT / 2)
        assert broker.llen(QUEUE) == len(messages)

        broker.lpush(QUEUE, *messages, *messages)
        site.work(concurrency=2)
        site.check()
        eventually(lambda: broker.llen(QUEUE) == 0)
    site.worker.stop()
    site.check()
    assert {site.row(id).attempts for id in ids} == {1}
