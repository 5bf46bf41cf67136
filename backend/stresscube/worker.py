"""`stresscube worker`: takes jobs from Redis, and reads and writes everything else in the database."""

import logging
import threading
import time
from functools import cache

from celery import signals
from sqlalchemy.exc import OperationalError

from stresscube import migrate
from stresscube.db import Database
from stresscube.engine.run import warm_up
from stresscube.jobs.broker import HELP_TASK, TASK, CeleryDispatcher, celery_app
from stresscube.jobs.runner import Runner
from stresscube.jobs.team import Crew
from stresscube.settings import Settings
from stresscube.work import SHARED_STAGES, WORK

log = logging.getLogger(__name__)


def _wait_for_database(settings: Settings) -> None:
    """The server migrates; a worker that starts beside it, or is of another version, must not go ahead."""
    with Database(settings) as database:
        while True:
            try:
                if migrate.is_current(database):
                    return
                log.warning(
                    "Waiting for `stresscube serve`, of this version, to bring the database up to date."
                )
            except OperationalError as error:
                log.warning("Waiting for the database: %s", error.orig)
            time.sleep(2)


def work(settings: Settings, concurrency: int) -> int:
    """Until stopped by a signal. Returns the exit status."""

    # Called only in the forked children, so that no connection is shared between processes.
    @cache
    def child() -> tuple[Runner, Crew]:
        database = Database(settings)
        crew = Crew(database, settings, WORK, SHARED_STAGES, CeleryDispatcher(settings).call_helper)
        return Runner(database, settings, crew.leading), crew

    def wake(id: str) -> None:
        child()[0].run(id)

    def help(id: str) -> None:
        runner, crew = child()
        crew.help(id, runner.stopping)

    def prepare_child(**_: object) -> None:
        threading.Thread(target=warm_up, name="warm-up", daemon=True).start()

    _wait_for_database(settings)
    app = celery_app(settings)
    app.task(name=TASK)(wake)
    app.task(name=HELP_TASK)(help)
    signals.worker_process_init.connect(prepare_child, weak=False)
    worker = app.Worker(
        concurrency=concurrency,
        loglevel="INFO",
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return int(worker.exitcode or 0)
