"""Every error leaves as an RFC 9457 problem document."""

import json
import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import Field
from sqlalchemy import exc
from starlette.exceptions import HTTPException
from structlog.contextvars import get_contextvars

from stresscube.engine.errors import InputError
from stresscube.errors import RefusalError
from stresscube.web.schemas import View

MEDIA_TYPE = "application/problem+json"
_MAX_FAULTS = 50
_MAX_MESSAGE = 2000
TAG_FIELDS = ("kind", "type", "family", "model", "method")
"""The fields by which the members of unions are told apart."""

log = logging.getLogger(__name__)


class Fault(View):
    location: list[str | int] = Field(description="The path to the field in the body, or a parameter's name.")
    message: str


class Problem(View):
    type: str
    title: str
    status: int
    detail: str
    errors: list[Fault]


def problem(
    status: int, detail: str, faults: Sequence[Fault] = (), headers: Mapping[str, str] | None = None
) -> Response:
    title = HTTPStatus(status).phrase
    document = Problem(type="about:blank", title=title, status=status, detail=detail, errors=list(faults))
    # The standard encoder can escape the broken Unicode that a message may quote.
    return Response(json.dumps(document.model_dump()), status, headers, MEDIA_TYPE)


def _path_in(body: Any, location: Sequence[str | int], missing: bool) -> list[str | int]:
    """Pydantic's location without the names of union members, which are not part of the body."""
    path: list[str | int] = []
    untagged = None
    for place, key in enumerate(location, 1):
        # A member's tag comes first, and can also be the name of one of its fields.
        if isinstance(body, dict) and body is not untagged and key in [body.get(tag) for tag in TAG_FIELDS]:
            untagged = body
        elif (isinstance(body, dict) and key in body) or (isinstance(body, list) and isinstance(key, int)):
            path.append(key)
            body = body[key] if isinstance(body, dict) or int(key) < len(body) else None  # type: ignore[index]
        elif missing and place == len(location):
            path.append(key)
    return path


def _fault(error: Mapping[str, Any], body: Any) -> Fault:
    source, *location = error["loc"]
    if error["type"] == "json_invalid" and location and isinstance(location[0], int):
        return Fault(location=[], message=f"The body is not valid JSON, at character {location[0]}.")
    if isinstance(body, bytes):
        return Fault(location=[], message="Send the body as JSON, with Content-Type: application/json.")
    if source == "body" and isinstance(body, dict):
        location = _path_in(body, location, error["type"] == "missing")
    wording = {"extra_forbidden": "There is no such field", "missing": "This is required"}
    message = wording.get(error["type"], error["msg"].removeprefix("Value error, "))
    return Fault(location=location, message=f"{message[:_MAX_MESSAGE]}.")


def _invalid(error: RequestValidationError) -> Response:
    faults = [_fault(each, error.body) for each in error.errors()[:_MAX_FAULTS]]
    named = (f"{'.'.join(map(str, fault.location)) or 'body'}: {fault.message}" for fault in faults[:3])
    return problem(422, " ".join(named), faults)


def _from_framework(request: Request, error: HTTPException) -> Response:
    if error.status_code == 400:
        return problem(422, f"The body cannot be read. {error.detail}")
    if error.status_code in (404, 405):
        detail = f"There is no route {request.method} {request.url.path}."
        return problem(error.status_code, detail, headers=error.headers)
    return problem(error.status_code, error.detail, headers=error.headers)


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case InputError():
            return problem(422, str(error), [Fault(location=list(error.location), message=str(error))])
        case RequestValidationError():
            return _invalid(error)
        case RefusalError():
            return problem(error.status, str(error), headers=error.headers)
        case HTTPException():
            return _from_framework(request, error)
        case MemoryError():
            log.error("A request ran out of memory", exc_info=error)
            return problem(413, "The server has too little memory free for this. Send less, or try later.")
        case exc.IntegrityError():
            return problem(409, "Something this request relies on was changed at the same time. Try again.")
        case exc.OperationalError() | exc.TimeoutError():
            log.error("The database did not answer: %s", error)
            return problem(
                503, "The database is not answering. Try again shortly.", headers={"Retry-After": "5"}
            )
    id = get_contextvars().get("request_id")
    return problem(500, f"The server met an error of its own. See its log, under the request id {id}.")


def answer_errors_with_problems(app: FastAPI) -> None:
    expected = (InputError, RequestValidationError, RefusalError, HTTPException, MemoryError)
    for kind in (*expected, exc.IntegrityError, exc.OperationalError, exc.TimeoutError, Exception):
        app.add_exception_handler(kind, _explain)
