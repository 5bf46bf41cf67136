import random
import time
from collections.abc import AsyncIterable
from contextlib import suppress
from typing import Annotated, Any

from fastapi import Header, Query, Request
from fastapi.sse import EventSourceResponse, ServerSentEvent

from stresscube.db import UNREACHABLE
from stresscube.errors import NotSignedInError
from stresscube.features.accounts.access import Reader, guarded_router, identify
from stresscube.features.audit.schemas import Event
from stresscube.features.events.service import Feed

router = guarded_router("/events")

_LAST_ID = 2**53


def _message(**fields: Any) -> Any:
    """FastAPI passes this on as it is, and takes the shape of the data from the route's annotation."""
    return ServerSentEvent(**fields)


@router.get("", response_class=EventSourceResponse)
async def follow_events(
    request: Request,
    _: Reader,
    after: Annotated[
        int | None, Query(ge=0, le=_LAST_ID, description="An event's id. By default, now.")
    ] = None,
    seconds: Annotated[float, Query(ge=0, le=3600, description="End the stream after this long.")] = 3600,
    last_event_id: Annotated[int | None, Header(ge=0, le=_LAST_ID)] = None,
) -> AsyncIterable[Event]:
    """Server-sent events: first one named `ready`, then a message for each change."""
    feed: Feed = request.app.state.feed
    deadline = time.monotonic() + seconds
    # A browser whose stream ends asks again, and then gets the 401 or 503.
    with suppress(NotSignedInError, *UNREACHABLE), feed.listening():
        latest = await feed.latest(patience=0)
        place = min(latest, next(id for id in (last_event_id, after, latest) if id is not None))
        yield _message(event="ready", id=str(place), data={}, retry=1000)
        trusted_until = 0.0
        while not feed.closing:
            events, reached, touches_accounts = await feed.after(place)
            if touches_accounts:
                trusted_until = 0.0
            if events and time.monotonic() >= trusted_until:
                await identify(request)
                # The log shows a sign-in being ended, but not one expiring. Streams look at different times.
                trusted_until = time.monotonic() + random.uniform(30, 60)
            for id, content in events.items():
                yield _message(id=str(id), raw_data=content)
            if reached == place:
                if time.monotonic() >= deadline:
                    return
                await feed.pause(deadline)
            place = reached
