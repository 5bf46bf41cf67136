"""The answer to a hypercube that is still being drawn."""

import numpy as np

from stresscube.db import Database
from stresscube.engine.progress import Progress
from stresscube.engine.run import run
from stresscube.engine.threads import use_threads
from stresscube.features.models import service as models
from stresscube.features.runs import answers
from stresscube.features.runs.inputs import gather
from stresscube.features.runs.schemas import Preview, PreviewRequest


def preview(database: Database, request: PreviewRequest, threads: int | None, progress: Progress) -> bytes:
    """The JSON of a Preview."""
    paths = request.paths or (2_000 if request.quick else 20_000)
    with database.session() as session:
        model, hypercube, portfolio, _ = gather(session, request, request.hypercube, paths)
        history = models.load_history(session, request.model_id)
    for place, name in enumerate(request.fans or ()):
        model.index(name, ("fans", place))
    with use_threads(threads):
        answer = run(
            model,
            hypercube,
            portfolio,
            rng=np.random.default_rng(request.seed),
            paths=paths,
            levels=tuple(request.levels),
            thresholds=request.thresholds,
            details=request.details,
            through_time=request.through_time,
            rarity=request.rarity,
            unstressed=False,
            quick=request.quick,
            progress=progress,
        )
    outcome = answers.outcome(answer, None if request.fans is None else set(request.fans))
    precedents = answers.precedents(history, model, hypercube)
    return Preview(**dict(outcome), precedents=precedents).model_dump_json().encode()
