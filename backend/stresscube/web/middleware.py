"""The size of what comes in and of what goes out."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.middleware.gzip import DEFAULT_EXCLUDED_CONTENT_TYPES, GZipMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_DRAIN_SECONDS = 2


class Compression(GZipMiddleware):
    """Quick rather than small. CSV is left alone: its random digits take longer to compress than to send."""

    def __init__(self, app: ASGIApp) -> None:
        excluded = (*DEFAULT_EXCLUDED_CONTENT_TYPES, "text/csv")
        super().__init__(app, minimum_size=1000, compresslevel=1, exclude_content_types=excluded)


class BodyLimit:
    """Starlette's own limit answers in plain text, without saying what the limit is."""

    def __init__(self, app: ASGIApp, default: int, by_path: Mapping[str, int]) -> None:
        self._app, self._default, self._by_path = app, default, by_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        limit, headers = self._by_path.get(scope["path"], self._default), Headers(scope=scope)
        declared, seen, complete = int(headers.get("content-length", 0)), 0, False

        async def receive_counted() -> Message:
            nonlocal seen, complete
            message = await receive()
            seen += len(message.get("body", b""))
            complete = not message.get("more_body", False)
            return message

        async def receive_within_limit() -> Message:
            if declared <= limit:
                message = await receive_counted()
                if seen <= limit:
                    return message
            raise HTTPException(413, f"The request is larger than the limit of {limit // 10**6} MB.")

        async def send_after_draining(message: Message) -> None:
            # Many clients read no answer until they have sent everything, and would see only a reset.
            if message.get("status", 0) >= 400 and "expect" not in headers:
                with suppress(TimeoutError):
                    async with asyncio.timeout(_DRAIN_SECONDS):
                        while not complete:
                            await receive_counted()
            await send(message)

        await self._app(scope, receive_within_limit, send_after_draining)
