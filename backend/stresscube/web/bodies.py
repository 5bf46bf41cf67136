"""Holds the JSON in a request to its limits, before FastAPI parses it."""

import codecs
from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import Request, Response, params
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import Field, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import from_json
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from stresscube.engine.errors import InputError
from stresscube.intake.json_limits import check_json, first_fault_validator

MAX_OPTION_VALUES = 100_000

_JSON_FIELDS = ("options", "kinds")
# Up to this size a body has few enough faults to find them all.
_SMALL_BYTES = 2**16


class _Request(Request):
    """FastAPI takes a body that is already validated as it is."""

    validated: Any = None

    async def json(self) -> Any:
        return await super().json() if self.validated is None else self.validated


def _validated(content: bytes, shape: Any) -> Any:
    check_json(content)
    try:
        # The standard parser would first decode the whole, at up to four bytes a character.
        parsed = from_json(content.removeprefix(codecs.BOM_UTF8))
    except ValueError as error:
        raise InputError(f"The body is not valid JSON in UTF-8: {error}.") from None
    try:
        return first_fault_validator(shape).validate_python(parsed)
    except ValidationError as error:
        faults = [fault | {"loc": ("body", *fault["loc"])} for fault in error.errors(include_input=False)]
    raise RequestValidationError(faults, body=parsed)


async def _check_json(request: _Request, shape: Any) -> None:
    content = await request.body()
    if "json" not in request.headers.get("content-type", "").lower():
        return
    if len(content) <= _SMALL_BYTES:
        check_json(content)
    else:
        request.validated = await run_in_threadpool(_validated, content, shape)


async def _check_form(request: Request) -> None:
    form, values = await request.form(), 0
    try:
        for name, text in form.multi_items():
            if name in _JSON_FIELDS and isinstance(text, str):
                values += check_json(text.encode(errors="replace"))
            if values > MAX_OPTION_VALUES:
                raise InputError(f"The options have more than {MAX_OPTION_VALUES:,} values.", (name,))
    except InputError:
        await form.close()
        raise


def _shape(field: FieldInfo) -> Any:
    return Annotated[field.annotation, *field.metadata, Field(discriminator=field.discriminator)]


class CheckedRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None:
            return handle
        is_form, shape = (
            isinstance(self.body_field.field_info, params.Form),
            _shape(self.body_field.field_info),
        )

        async def checked(unread: Request) -> Response:
            request = _Request(unread.scope, unread.receive)
            try:
                await (_check_form(request) if is_form else _check_json(request, shape))
            except InputError:
                raise
            except (ClientDisconnect, ValueError, LookupError) as error:
                raise HTTPException(400, "It is malformed or incomplete.") from error
            return await handle(request)

        return checked
