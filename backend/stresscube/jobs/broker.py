"""Sends jobs to Celery workers through Redis. A message holds a job's id and nothing else."""

import logging
from concurrent.futures import ThreadPoolExecutor

from celery import Celery

from stresscube.jobs.lifecycle import Job
from stresscube.settings import Settings

TASK, HELP_TASK = "stresscube.wake", "stresscube.help"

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
        worker_prefetch_multiplier=1,
        task_acks_late=True,
        # A job in hand needs only the database.
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app


class CeleryDispatcher:
    """Sends from a thread of its own, so that no request waits for Redis."""

    def __init__(self, settings: Settings) -> None:
        self._app = celery_app(settings)
        self._sender = ThreadPoolExecutor(1, "celery")

    def wake(self, job: Job) -> None:
        self._sender.submit(self._send, TASK, job.id)

    def call_helper(self, id: str) -> None:
        self._sender.submit(self._send, HELP_TASK, id)

    def _send(self, task: str, id: str) -> None:
        try:
            self._app.send_task(task, args=(id,))
        except Exception as error:
            log.warning("Job %s waits, as the broker did not answer: %s", id, error)

    def close(self) -> None:
        self._sender.shutdown(cancel_futures=True)
        self._app.close()
