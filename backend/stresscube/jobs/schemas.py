"""What every job shows of itself."""

import datetime
import secrets
from typing import Literal

from pydantic import Field

from stresscube.web.schemas import RecordView, View

Status = Literal["queued", "running", "done", "failed", "cancelled"]
Cause = Literal["no_queue", "no_worker", "others_ahead", "lost_worker"]

MAX_ATTEMPTS = 3


class Delay(View):
    cause: Cause
    message: str = Field(description="The same in plain words.")


class JobView(RecordView):
    status: Status
    progress: float = Field(description="The share done, from 0 to 1.")
    delay: Delay | None = Field(description="What holds up an unfinished job, if anything is known to.")
    error: str | None = Field(description="Why the job failed.")
    started_at: datetime.datetime | None
    finished_at: datetime.datetime | None
    version: str = Field(description="The version of stresscube that did the work.")


def first_seed(*choices: int | None) -> int:
    """The first that is given, or else a new one that is short enough to type."""
    return next((seed for seed in choices if seed is not None), secrets.randbelow(10**9))
