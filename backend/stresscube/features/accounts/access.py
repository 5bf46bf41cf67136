"""Guards for routes. A route names the permission it needs by the type of a parameter."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Annotated, Any
from urllib.parse import urlsplit

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPBearer

from stresscube.errors import ForbiddenError, NotSignedInError
from stresscube.features.accounts import service
from stresscube.features.accounts.actors import acting
from stresscube.features.accounts.schemas import GRANTS, Actor, Permission
from stresscube.features.dependencies import current_database, current_settings
from stresscube.settings import Settings
from stresscube.web.bodies import CheckedRoute

COOKIE = "stresscube_session"

_DEEDS: dict[Permission, str] = {
    "read": "read",
    "comment": "comment",
    "draft": "change hypercubes, workshops, runs or studies",
    "curate": "change data, models or portfolios",
    "decide": "decide on scenarios, set limits or record meetings",
    "rerun": "run the approved set again",
    "audit": "read the audit log",
    "administer": "manage users",
}

_bearer = HTTPBearer(auto_error=False)


def _own_origins(request: Request, settings: Settings) -> set[str]:
    """A proxy may speak TLS without saying so. Where TLS is known, a plain page of that name is foreign."""
    host, public = request.headers.get("host", ""), urlsplit(settings.public_url or "")
    own = {f"https://{host}"}
    if settings.public_url:
        default_port = ":443" if public.scheme == "https" else ":80"
        own.add(f"{public.scheme}://{public.netloc.lower().removesuffix(default_port)}")
    if request.url.scheme == "http" and host != public.hostname:
        own.add(f"http://{host}")
    return own


async def require_own_origin(request: Request) -> None:
    """SameSite lets through pages on another port or subdomain. Browsers name the origin of every write."""
    if request.method in ("GET", "HEAD"):
        return
    foreign = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    origin = request.headers.get("origin", "null" if foreign else None)
    if origin is None:
        return
    if origin not in _own_origins(request, await current_settings(request)):
        raise ForbiddenError(
            f"This request came from another site, {origin[:300]}. "
            "If that is this server's address behind a proxy, set STRESSCUBE_PUBLIC_URL to it."
        )


async def identify(request: Request) -> Actor:
    settings, database = await current_settings(request), await current_database(request)
    if bearer := await _bearer(request):
        return await run_in_threadpool(service.user_of_bearer, database, settings, bearer.credentials)
    if cookie := request.cookies.get(COOKIE):
        user = await run_in_threadpool(service.user_of_session, database, cookie)
        await require_own_origin(request)
        return user
    raise NotSignedInError("Sign in, or send a token in the header Authorization: Bearer.")


@dataclass(frozen=True)
class _HolderOf:
    permission: Permission

    async def __call__(self, request: Request) -> Actor:
        user: Actor = request.state.user
        if self.permission not in GRANTS[user.role]:
            raise ForbiddenError(
                f"The role {user.role} does not have the permission to {_DEEDS[self.permission]}."
            )
        return user


class _GuardedRoute(CheckedRoute):
    """FastAPI reads the body before any dependency. A stranger or a wrong role is turned away sooner."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        guards = [each.call for each in self.dependant.dependencies if isinstance(each.call, _HolderOf)]

        async def guarded(request: Request) -> Response:
            request.state.user = await identify(request)
            for guard in guards:
                await guard(request)
            with acting(request.state.user):
                return await handle(request)

        return guarded


def guarded_router(prefix: str, tag: str | None = None) -> APIRouter:
    """Its routes are for signed-in users only."""
    return APIRouter(
        prefix=prefix,
        tags=[tag or prefix.strip("/")],
        route_class=_GuardedRoute,
        dependencies=[Depends(_bearer)],
    )


Reader = Annotated[Actor, Depends(_HolderOf("read"))]
Drafter = Annotated[Actor, Depends(_HolderOf("draft"))]
"""May change hypercubes, and start runs and studies."""
Curator = Annotated[Actor, Depends(_HolderOf("curate"))]
"""May change datasets, models and portfolios."""
Commenter = Annotated[Actor, Depends(_HolderOf("comment"))]
Decider = Annotated[Actor, Depends(_HolderOf("decide"))]
Rerunner = Annotated[Actor, Depends(_HolderOf("rerun"))]
Auditor = Annotated[Actor, Depends(_HolderOf("audit"))]
Administrator = Annotated[Actor, Depends(_HolderOf("administer"))]
