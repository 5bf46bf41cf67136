"""The one error that the engine raises for input it cannot use."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Location = tuple[str | int, ...]
Item = TypeVar("Item")


class InputError(ValueError):
    """The message names the cause in a user's words. `location` is the path to the field, if known."""

    def __init__(self, message: str, location: Location = ()) -> None:
        super().__init__(message)
        self.location = location


@contextmanager
def located(*path: str | int, subject: str = "") -> Iterator[None]:
    """Bad input found within the block lies under `path`. A message that lacks `subject` starts with it."""
    try:
        yield
    except InputError as error:
        message = f"{subject}: {error}" if subject and subject not in str(error).split() else str(error)
        raise InputError(message, (*path, *error.location)) from None


def require_finite(**values: float) -> None:
    for name, value in values.items():
        if not math.isfinite(value):
            raise InputError(f"{name} must be a finite number, not {value}.", (name,))


def require_type(name: str, value: object, kind: type) -> None:
    """For what a notebook passes, which no schema has checked."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be of type {kind.__name__}, not {type(value).__name__}.", (name,))


def tuple_of(name: str, values: Iterable[Item], kind: type) -> tuple[Item, ...]:
    """Any list of `kind` will do. One string would otherwise pass for a list of its letters."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list or tuple, not {type(values).__name__}.", (name,))
    items = tuple(values)
    for place, item in enumerate(items):
        if not isinstance(item, kind):
            raise InputError(f"{name} cannot hold a value of type {type(item).__name__}.", (name, place))
    return items
