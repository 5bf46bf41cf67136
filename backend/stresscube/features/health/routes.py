from typing import Literal

from fastapi import APIRouter
from pydantic import Field

from stresscube.features.dependencies import Config, Db, Jobs
from stresscube.settings import VERSION
from stresscube.web.schemas import View

router = APIRouter(tags=["health"])


class Health(View):
    status: Literal["ok"]
    version: str


class Readiness(Health):
    queue: Literal["ok", "unreachable"] | None = Field(
        description="Redis, as of a few seconds ago. Null if the server runs jobs itself."
    )


@router.get("/health")
@router.head("/health", include_in_schema=False)
async def get_health() -> Health:
    """The server is up."""
    return Health(status="ok", version=VERSION)


@router.get("/ready")
@router.head("/ready", include_in_schema=False)
def get_readiness(database: Db, jobs: Jobs, settings: Config) -> Readiness:
    """The server is up and reaches its database; otherwise 503. Without its queue it still accepts jobs."""
    database.ping()
    queue: Literal["ok", "unreachable"] = "ok" if jobs.queue_reachable else "unreachable"
    return Readiness(status="ok", version=VERSION, queue=queue if settings.broker_url else None)
