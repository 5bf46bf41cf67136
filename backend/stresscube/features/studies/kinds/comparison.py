"""One hypercube under several models, side by side."""

from typing import Literal

import numpy as np
from pydantic import Field
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.db import Database
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import FitOptions, fit_model
from stresscube.engine.model import Model
from stresscube.engine.progress import Progress, part
from stresscube.engine.run import check_run
from stresscube.engine.validation.comparison import (
    MAX_MODELS,
    FactorAnswers,
    alternatives,
    check_comparison,
    compare_models,
)
from stresscube.engine.validation.findings import Finding
from stresscube.features.models import service as models
from stresscube.features.models.tables import ModelRow
from stresscube.features.portfolios import service as portfolios
from stresscube.features.runs.schemas import Levels, Losses, Rarity
from stresscube.features.studies.kind import Plan, StudyKind
from stresscube.features.studies.schemas import StudyView
from stresscube.features.studies.subjects import AboutHypercube, pin_hypercube
from stresscube.web.schemas import Count, Id, View


class ComparisonRequest(AboutHypercube):
    kind: Literal["comparison"]
    model_ids: list[Id] = Field(
        min_length=1,
        max_length=MAX_MODELS,
        description="One fitted model alone is compared with the usual challengers, fitted on its data.",
    )
    portfolio_id: Id | None = None
    portfolio_revision: Count | None = Field(default=None, description="By default, the latest.")
    paths: Count = 20_000
    levels: Levels = Field(default=[0.95, 0.99])

    @property
    def model_id(self) -> str:
        return self.model_ids[0]


class ModelAnswer(View):
    name: str
    rarity: Rarity | None
    losses: Losses | None
    warnings: list[str]


class ComparisonResult(View):
    """`models` starts with those asked for, in order. `factors` has the most disagreement first."""

    findings: list[Finding]
    quantiles: list[float]
    models: list[ModelAnswer]
    factors: list[FactorAnswers]


class ComparisonStudy(StudyView):
    kind: Literal["comparison"]
    request: ComparisonRequest
    result: ComparisonResult | None


def _free_name(name: str, taken: dict[str, Model]) -> str:
    while name in taken:
        name = f"{name} ({len(taken) + 1})"
    return name


def _stored(session: Session, ids: list[str]) -> dict[str, Model]:
    found: dict[str, Model] = {}
    for place, id in enumerate(ids):
        if id in ids[:place]:
            raise InputError("This model is listed more than once.", ("model_ids", place))
        try:
            model = models.load(session, id)
        except InputError as error:
            raise InputError(str(error), ("model_ids", place)) from None
        found[_free_name(records.find(session, ModelRow, id).name, found)] = model
    return found


def plan(session: Session, request: ComparisonRequest) -> Plan[ComparisonRequest]:
    request, compared = pin_hypercube(session, request), _stored(session, request.model_ids)
    portfolio, revision = portfolios.held(session, request.portfolio_id, request.portfolio_revision)
    first = records.find(session, ModelRow, request.model_id)
    if len(compared) > 1:
        try:
            check_comparison(compared, request.engine_hypercube(), portfolio, request.paths)
        except InputError as error:
            location = ("model_ids", *error.location[1:]) if error.location[:1] == ("models",) else None
            raise InputError(str(error), location or error.location) from None
    elif first.dataset_id is None:
        raise InputError(f"{models.why_no_fit(first)} Name another model to compare with.", ("model_ids",))
    else:
        check_run(compared[first.name], request.engine_hypercube(), portfolio, request.paths)
    pinned = request.model_copy(update={"portfolio_revision": revision})
    return Plan(pinned, f"{request.drawn.name or 'Hypercube'} under several models", parent_id=first.id)


def _add_challengers(database: Database, id: str, compared: dict[str, Model], progress: Progress) -> None:
    with database.session() as session:
        history = models.load_history(session, id)
        challengers = alternatives(FitOptions.model_validate(records.find(session, ModelRow, id).options))
    assert history is not None, "the plan refuses a lone imported model"
    for place, (name, options) in enumerate(challengers.items()):
        stage = part(progress, place / len(challengers), (place + 1) / len(challengers))
        compared[_free_name(name, compared)] = fit_model(history, options, progress=stage).model


def compute(
    database: Database, request: ComparisonRequest, rng: np.random.Generator, progress: Progress
) -> ComparisonResult:
    with database.session() as session:
        compared = _stored(session, request.model_ids)
        portfolio, _ = portfolios.held(session, request.portfolio_id, request.portfolio_revision)
    if len(compared) == 1:
        _add_challengers(database, request.model_id, compared, part(progress, 0, 0.5))
        progress = part(progress, 0.5, 1)
    found = compare_models(
        compared,
        request.engine_hypercube(),
        portfolio,
        seed=request.seed or 0,
        paths=request.paths,
        levels=request.levels,
        progress=progress,
    )
    return ComparisonResult.model_validate(found)


KIND = StudyKind("comparison", ComparisonRequest, ComparisonStudy, plan, compute, "curate")
