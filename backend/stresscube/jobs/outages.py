"""Sits out outages of any length, but not a step that fails whenever the database is up."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from stresscube.db import UNREACHABLE, Database

Value = TypeVar("Value")

_MOST_OUTAGES = 5

log = logging.getLogger(__name__)


def insist(database: Database, step: Callable[[], Value], pause: Callable[[], None]) -> Value:
    """`pause` waits a moment between tries, and raises to give up."""
    for _ in range(_MOST_OUTAGES):
        try:
            return step()
        except UNREACHABLE as error:
            log.warning("Waiting for the database: %s", error)
        _await(database, pause)
    return step()


def _await(database: Database, pause: Callable[[], None]) -> None:
    while True:
        pause()
        with suppress(*UNREACHABLE):
            return database.ping()
