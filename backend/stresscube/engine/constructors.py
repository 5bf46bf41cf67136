"""Lets the public pydantic classes refuse bad input as the rest of the engine does."""

import functools
import inspect
from typing import Any, TypeVar

from pydantic import ValidationError

from stresscube.engine.errors import InputError

Made = TypeVar("Made")


def raises_input_error(cls: type[Made]) -> type[Made]:
    """Only a call of the class changes. Within a request pydantic still reports every fault itself."""
    validate = cls.__init__

    @functools.wraps(validate)
    def initialise(self: Made, *arguments: Any, **named: Any) -> None:
        try:
            validate(self, *arguments, **named)
        except ValidationError as error:
            fault = error.errors()[0]
            # An argument given by position is reported by its number.
            fields = dict[str | int, str](enumerate(inspect.signature(cls).parameters))
            location = (*(fields.get(first, first) for first in fault["loc"][:1]), *fault["loc"][1:])
            where = ".".join(map(str, (cls.__name__, *location)))
            raise InputError(f"{where}: {fault['msg']}.", location) from None

    cls.__init__ = initialise  # type: ignore[assignment, method-assign]
    return cls
