"""What each type of job does."""

from stresscube.engine.sharing import StageName
from stresscube.features import tables  # noqa: F401  (a worker imports no routes, which would load them)
from stresscube.features.models import service as models
from stresscube.features.runs import service as runs
from stresscube.features.studies import service as studies
from stresscube.jobs.runner import Work

WORK: dict[str, Work] = {"model": models.work, "run": runs.work, "study": studies.work}

SHARED_STAGES: dict[str, tuple[StageName, ...]] = {
    "model": ("factors", "pairs"),
    "run": ("paths",),
    "study": ("forecasts",),
}
"""Those that idle workers help with, in the order in which a job reaches them."""
