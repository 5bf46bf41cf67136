"""`stresscube worker`: is woken through Redis, and reads and writes everything else in the database."""

import logging
import os
import select
import signal
import sys
import threading
import time
from typing import Any

from celery import signals
from celery.utils.log import get_multiprocessing_logger
from celery.worker import state
from celery.worker.consumer import Consumer
from structlog.contextvars import bound_contextvars

from stresscube import migrate
from stresscube.db import Database
from stresscube.engine.run import warm_up
from stresscube.jobs import deadline
from stresscube.jobs.broker import HELP_TASK, TASK, CeleryDispatcher, celery_app
from stresscube.jobs.runner import Runner
from stresscube.jobs.team import Crew
from stresscube.settings import Settings
from stresscube.work import SHARED_STAGES, WORK

# So that a server on the same machine stays quick.
_NICENESS = 10

log = logging.getLogger(__name__)


class _Consumer(Consumer):  # type: ignore[misc]
    def ensure_connected(self, connection: Any) -> Any:
        """Celery's own pauses grow to half a minute."""

        def complain(error: Exception, pause: float) -> None:
            log.warning("Waiting for the broker: %s", error)

        connection.ensure_connection(complain, interval_max=2, callback=state.maybe_shutdown)
        return super().ensure_connected(connection)


class _Child:
    """One of the forked processes. It is made after the fork, so that no connection is shared."""

    def __init__(self, settings: Settings, stop_pipe: int) -> None:
        os.nice(_NICENESS)
        database = Database(settings)
        self._crew = Crew(database, settings, WORK, SHARED_STAGES, CeleryDispatcher(settings).call_helper)
        self._runner = Runner(database, settings, self._crew.leading)
        threading.Thread(target=warm_up, name="warm-up", daemon=True).start()
        threading.Thread(target=self._await_stop, args=[stop_pipe], name="stop", daemon=True).start()

    def _await_stop(self, pipe: int) -> None:
        # Nobody reads the pipe, so one byte reaches every child.
        select.select([pipe], [], [])
        self._runner.stop()

    def wake(self, to_help: str | None = None) -> None:
        """A queued job comes before help, so every message counts as a wake-up."""
        # systemd signals the children too. The parent tells them when to stop.
        usual = signal.signal(signal.SIGTERM, signal.SIG_IGN)
        try:
            if not self._runner.run() and to_help:
                with bound_contextvars(job_id=to_help):
                    self._crew.help(to_help, self._runner.stopping)
        finally:
            signal.signal(signal.SIGTERM, usual)


def _wait_for_database(settings: Settings) -> None:
    """The server migrates; a worker that starts beside it, or is of another version, must not go ahead."""
    with Database(settings) as database:
        while True:
            database.wait_until_up()
            if migrate.is_current(database):
                return
            log.warning("Waiting for `stresscube serve`, of this version, to bring the database up to date.")
            time.sleep(2)


def _keep_our_log(**_: object) -> None:
    """With a receiver, Celery sets up no log of its own. Its pool must be told to write to ours."""
    get_multiprocessing_logger().propagate = True


def work(settings: Settings, concurrency: int) -> int:
    """Until stopped by a signal. Returns the exit status."""
    child: _Child
    hear_stop, say_stop = os.pipe()

    def prepare_child(**_: object) -> None:
        nonlocal child
        child = _Child(settings, hear_stop)

    def wake(to_help: str | None = None) -> None:
        child.wake(to_help)

    def stop(*_: object) -> None:
        deadline.start()
        os.write(say_stop, b".")
        state.should_stop = os.EX_OK

    def handle_signals(_: object) -> None:
        """Celery's handlers wait for a job however long it takes, and print outside the log."""
        for each in (signal.SIGTERM, signal.SIGINT):
            signal.signal(each, stop)

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    _wait_for_database(settings)
    app = celery_app(settings)
    for name in (TASK, HELP_TASK):
        app.task(name=name)(wake)
    signals.worker_process_init.connect(prepare_child, weak=False)
    signals.setup_logging.connect(_keep_our_log)
    worker = app.Worker(
        concurrency=concurrency,
        consumer_cls=_Consumer,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.install_platform_tweaks = handle_signals
    worker.start()
    return int(worker.exitcode or 0)
