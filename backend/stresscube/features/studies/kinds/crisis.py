"""What the model would have filled in during real crises, against what happened."""

import datetime
from typing import Literal

import numpy as np
from pydantic import Field
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.db import Database
from stresscube.engine.errors import located
from stresscube.engine.fitting import FitOptions
from stresscube.engine.progress import Progress
from stresscube.engine.validation.crisis import (
    CrisisOptions,
    CrisisTest,
    Period,
    check_crisis_test,
    crisis_test,
)
from stresscube.features.datasets import service as datasets
from stresscube.features.datasets.tables import DatasetRow
from stresscube.features.studies.kind import Plan, StudyKind
from stresscube.features.studies.schemas import StudyRequest, StudyView
from stresscube.web.schemas import Body, Count, FactorName, Id


class CrisisPeriod(Body):
    start: datetime.date = Field(description="The last date that the model may see.")
    end: datetime.date | None = Field(default=None, description="By default, `horizon` steps later.")


class CrisisRequest(StudyRequest):
    kind: Literal["crisis_test"]
    dataset_id: Id
    periods: list[CrisisPeriod]
    core: tuple[FactorName, ...] = Field(description="The factors that are fixed to their real paths.")
    horizon: Count = 20
    window: Count = Field(default=2500, description="The most steps that a fit uses.")
    fit: FitOptions = Field(default=FitOptions(), description="The model's choices, and the factors to test.")
    paths: Count = 10_000

    def options(self) -> CrisisOptions:
        periods = tuple(Period(period.start, period.end) for period in self.periods)
        return CrisisOptions(
            periods, self.core, self.horizon, self.window, self.fit, self.paths, self.seed or 0
        )


class CrisisStudy(StudyView):
    kind: Literal["crisis_test"]
    request: CrisisRequest
    result: CrisisTest | None


def plan(session: Session, request: CrisisRequest) -> Plan[CrisisRequest]:
    dataset = records.referenced(session, DatasetRow, request.dataset_id, "dataset_id")
    fit, known = request.fit, {factor["name"] for factor in dataset.factors}
    if fit.factors:
        fitted = dict.fromkeys((*fit.factors, *(name for name in request.core if name in known)))
        fit = fit.model_copy(update={"factors": tuple(fitted)})
    with located("fit"):
        datasets.check_fit(fit, dataset)
    check_crisis_test(datasets.load(session, dataset.id), request.options())
    return Plan(request, f"Crisis test on {dataset.name}")


def compute(
    database: Database, request: CrisisRequest, rng: np.random.Generator, progress: Progress
) -> CrisisTest:
    with database.session() as session:
        history = datasets.load(session, request.dataset_id)
    return crisis_test(history, request.options(), progress)


KIND = StudyKind("crisis_test", CrisisRequest, CrisisStudy, plan, compute, "curate")
