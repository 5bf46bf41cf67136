"""Wakes Celery workers through Redis.

A wake-up names no job: whoever gets one takes the job that has waited longest. So all that Redis must hold is
as many messages as there are queued jobs, which is easy to check and to mend.
"""

import logging
import threading
from collections.abc import Callable, Sequence
from queue import SimpleQueue
from typing import Any

from celery import Celery
from kombu.connection import Connection

from stresscube.jobs.lifecycle import Job
from stresscube.settings import Settings

TASK, HELP_TASK = "stresscube.wake", "stresscube.help"
# With this many messages untaken, no worker is free to help.
_BUSY_BACKLOG = 2

log = logging.getLogger(__name__)


def celery_app(settings: Settings) -> Celery:
    app = Celery("stresscube", broker=settings.broker_url, set_as_current=False)
    app.conf.update(
        task_default_queue=settings.queue,
        task_ignore_result=True,
        accept_content=["json"],
        # Without these, a frozen Redis blocks the sender for good.
        task_publish_retry=False,
        broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 5, "max_retries": 0},
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # A busy worker must not hoard messages that an idle one could take.
        worker_disable_prefetch=True,
        # A job in hand needs only the database.
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app


class CeleryDispatcher:
    """Talks to Redis from a thread of its own, so that no request waits. What it cannot send, it forgets."""

    def __init__(self, settings: Settings) -> None:
        self._app, self._queue = celery_app(settings), settings.queue
        self._errands: SimpleQueue[Callable[[Connection], object] | None] = SimpleQueue()
        self._closed = False
        self.reachable = True
        threading.Thread(target=self._keep_sending, name="celery", daemon=True).start()

    def wake(self, job: Job) -> None:
        self._errands.put(self._send_wake_up)

    def remind(self, queued: Sequence[Job]) -> None:
        """Makes up for lost messages, and adds none while there is one for each job."""

        def top_up(connection: Connection) -> None:
            for _ in range(len(queued) - self._backlog(connection)):
                self._send_wake_up(connection)

        self._errands.put(top_up)

    def call_helper(self, id: str) -> None:
        def call(connection: Connection) -> None:
            if self._backlog(connection) < _BUSY_BACKLOG:
                self._app.send_task(HELP_TASK, args=(id,), connection=connection)

        self._errands.put(call)

    def close(self) -> None:
        self._closed = True
        self._errands.put(None)

    def _send_wake_up(self, connection: Connection) -> None:
        self._app.send_task(TASK, connection=connection)

    def _backlog(self, connection: Connection) -> int:
        channel: Any = connection.default_channel
        return int(channel.queue_declare(self._queue).message_count)

    def _keep_sending(self) -> None:
        while not self._closed:
            try:
                with self._app.connection_for_write() as connection:
                    while errand := self._errands.get():
                        errand(connection)
                        if not self.reachable:
                            log.info("The broker answers again")
                        self.reachable = True
            except Exception as error:
                if self.reachable:
                    log.warning("Jobs wait, as the broker did not answer: %s", error)
                self.reachable = False
                while not self._errands.empty():
                    self._errands.get()
        self._app.close()
