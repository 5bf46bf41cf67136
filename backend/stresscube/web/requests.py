"""Gives each request an id, a line in the log and a place in the metrics."""

import logging
import re
import time
import uuid
from collections.abc import Callable
from http import HTTPMethod

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from structlog.contextvars import bind_contextvars, clear_contextvars

from stresscube import logs

_WELL_FORMED_ID = re.compile(r"[\w.:=+/-]{1,128}", re.ASCII)
# Long enough for an id, and too short for a token that someone put in its place.
_PLAIN_SEGMENT = re.compile(r"[\w.-]{0,40}", re.ASCII)
_LONGEST_PATH = 200

log = logging.getLogger(logs.REQUESTS)


def _harmless(path: str) -> str:
    segments = (each if _PLAIN_SEGMENT.fullmatch(each) else "*" for each in path.split("/"))
    return "/".join(segments)[:_LONGEST_PATH]


class RequestLog:
    """The query, headers and body are never written, since each can hold a secret."""

    def __init__(self, app: ASGIApp, prefix: str, count: Callable[[str, str, int, float], None]) -> None:
        self._app, self._prefix, self._count = app, prefix, count

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        given = Headers(scope=scope).get("x-request-id", "")
        id = given if _WELL_FORMED_ID.fullmatch(given) else uuid.uuid4().hex
        # It stays bound to the end of the request's task, where uvicorn reports an exception.
        clear_contextvars()
        bind_contextvars(request_id=id)
        # A request that is cut off before its answer, as at shutdown, gets a 500 from uvicorn.
        start, status = time.perf_counter(), 500

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers["X-Request-ID"] = id
                if status == 500:
                    # uvicorn hangs up after an exception. Unwarned, a client would lose its next request.
                    headers["Connection"] = "close"
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        finally:
            self._record(scope, status, time.perf_counter() - start)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
        # A route does not know the prefix under which its router was included.
        route = self._prefix + scope["route"].path.removeprefix(self._prefix) if "route" in scope else "other"
        self._count(method, route, status, seconds)
        user = scope.get("state", {}).get("user")
        fields = {
            "method": method,
            "path": _harmless(scope["path"]),
            "route": route,
            "status": status,
            "duration_ms": round(1000 * seconds, 1),
            "user_id": user and user.id,
            "client": (scope.get("client") or [None])[0],
        }
        log.log(logging.ERROR if status >= 500 else logging.INFO, "request", extra=fields)
