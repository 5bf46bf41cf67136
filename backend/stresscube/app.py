"""The web application: the REST API under /api/v1 and the front end at every other address."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from fastapi import FastAPI
from starlette.types import ASGIApp

from stresscube.db import Database
from stresscube.features.api import ROUTERS
from stresscube.features.events.service import Feed
from stresscube.features.metrics.service import Metrics
from stresscube.features.runs import pruning
from stresscube.features.runs.previewer import Previewer
from stresscube.intake import MAX_UPLOAD_BYTES
from stresscube.jobs.coordinator import Coordinator
from stresscube.settings import VERSION, Settings
from stresscube.web import openapi, problems
from stresscube.web.frontend import STATIC, Frontend
from stresscube.web.middleware import BodyLimit, Compression
from stresscube.web.requests import RequestLog
from stresscube.web.security import HostCheck, SecurityHeaders
from stresscube.work import WORK

API = "/api/v1"

_MAX_BODY_BYTES = 16 * 10**6
# The form around a file takes a little room of its own.
_LARGER_BODIES = {
    **{f"{API}/datasets{path}": MAX_UPLOAD_BYTES + 10**6 for path in ("", "/preview")},
    f"{API}/models/import": 256 * 10**6,
    **{
        f"{API}/{path}": 21 * 10**6
        for path in ("portfolios/import", "hypercubes/import", "studies/loss-events")
    },
}
# Strangers can reach these.
_SMALLER_BODIES = {f"{API}/auth/{path}": 10**6 for path in ("sign-in", "invitation", "accept")}
_SHORTEST_ADMIN_TOKEN = 24

log = logging.getLogger(__name__)


class _Application(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        """These go around FastAPI's own, so that they also see the answer to an unexpected error."""
        settings = self.state.settings
        secured = SecurityHeaders(HostCheck(super().build_middleware_stack(), settings), settings)
        return RequestLog(secured, API, self.state.metrics.count_request)

    def openapi(self) -> dict[str, Any]:
        return self.openapi_schema or openapi.complete(super().openapi())


def _warn_of_a_weak_token(settings: Settings) -> None:
    if settings.admin_token and len(settings.admin_token) < _SHORTEST_ADMIN_TOKEN:
        log.warning("STRESSCUBE_ADMIN_TOKEN is short enough to guess. Make one with `openssl rand -hex 32`.")


def create_app(settings: Settings) -> FastAPI:
    """Nothing is opened until the application starts. The database must be up to date by then."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        _warn_of_a_weak_token(settings)
        with (
            Database(settings) as database,
            Coordinator(database, settings, WORK) as jobs,
            pruning.in_background(database, settings.keep_scenarios_days),
            Previewer(database, settings) as previewer,
        ):
            app.state.database, app.state.jobs = database, jobs
            app.state.feed, app.state.previewer = Feed(database), previewer
            yield

    app = _Application(
        title="stresscube",
        version=VERSION,
        lifespan=lifespan,
        openapi_url=f"{API}/openapi.json",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
        responses={"default": {"model": problems.Problem, "description": "The request was refused."}},
    )
    app.state.settings, app.state.metrics = settings, Metrics()
    for router in ROUTERS:
        app.include_router(router, prefix=API)
    app.router.default = Frontend(STATIC)
    problems.answer_errors_with_problems(app)
    app.add_middleware(BodyLimit, default=_MAX_BODY_BYTES, by_path=_LARGER_BODIES | _SMALLER_BODIES)
    app.add_middleware(Compression)
    return app
