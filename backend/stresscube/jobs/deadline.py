"""A process that is asked to stop does so before an orchestrator's usual 30 seconds are up."""

import logging
import os
import threading

_SECONDS = 25

log = logging.getLogger(__name__)


def _give_up() -> None:
    log.error("Could not stop in good order within %d s. Any job in hand will be tried again.", _SECONDS)
    os._exit(1)


def start() -> None:
    """A thread cannot be interrupted, whether it computes or waits for a frozen service."""
    timer = threading.Timer(_SECONDS, _give_up)
    timer.daemon = True
    timer.start()
