"""Families of copulas side by side, on the shocks of a few factors."""

import dataclasses
import datetime
from typing import Literal

import numpy as np
from pydantic import Field
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.db import Database
from stresscube.engine.copulas.library.families import FAMILIES, FamilyName
from stresscube.engine.copulas.library.selection import (
    FitMethod,
    Selection,
    check_selection,
    compare_families,
)
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import FitOptions, MarginalOptions, fit_model
from stresscube.engine.fitting.panel import MIN_CHANGES
from stresscube.engine.fitting.steps import Frequency
from stresscube.engine.progress import Progress, part
from stresscube.features.datasets import service as datasets
from stresscube.features.datasets.tables import DatasetRow
from stresscube.features.studies.kind import Plan, StudyKind
from stresscube.features.studies.schemas import StudyRequest, StudyView
from stresscube.web.schemas import MAX_NAME, FactorName, Id, View

_FEWEST_REPLICATES = 19
_USUAL: list[FamilyName] = ["t", "gaussian", "independence", "clayton", "gumbel", "frank", "joe"]


class CopulaFamily(View):
    family: FamilyName
    title: str
    max_dimension: int = Field(description="The most factors or blocks that it joins.")
    rotates: bool
    extreme_value: bool
    usual: bool = Field(description="Whether a comparison includes it by default.")


def list_families() -> list[CopulaFamily]:
    return [
        CopulaFamily(
            family=name,
            title=own.title[0].upper() + own.title[1:],
            max_dimension=own.max_dimension,
            rotates=own.rotates,
            extreme_value=own.extreme_value,
            usual=name in _USUAL,
        )
        for name, own in FAMILIES.items()
    ]


class CopulasRequest(StudyRequest):
    kind: Literal["copulas"]
    dataset_id: Id
    factors: list[FactorName]
    families: list[FamilyName] = Field(default=_USUAL, min_length=1, max_length=len(FAMILIES))
    method: FitMethod = Field(default="ranks", description="`margins` and `joint` use Student t margins.")
    filtered: bool = Field(default=True, description="Whether the changes are divided by their volatility.")
    frequency: Frequency | None = None
    end: datetime.date | None = None
    observations: int = Field(default=1000, ge=MIN_CHANGES, le=5000, description="The most, and the latest.")
    replicates: int = Field(default=99, ge=0, le=999, description="Of the bootstrap test; 0 skips it.")

    @property
    def options(self) -> FitOptions:
        plain = MarginalOptions() if self.filtered else MarginalOptions(mean="zero", volatility="constant")
        return FitOptions(
            factors=tuple(self.factors), end=self.end, frequency=self.frequency, marginals=plain, drivers=()
        )


@dataclasses.dataclass(frozen=True)
class CopulasResult(Selection):
    """A pair names its two `factors` by place."""

    factors: tuple[str, ...]
    first: datetime.date
    last: datetime.date


class CopulasStudy(StudyView):
    kind: Literal["copulas"]
    request: CopulasRequest
    result: CopulasResult | None


def plan(session: Session, request: CopulasRequest) -> Plan[CopulasRequest]:
    dataset = records.referenced(session, DatasetRow, request.dataset_id, "dataset_id")
    check_selection(request.families, len(request.factors), request.method)
    if 0 < request.replicates < _FEWEST_REPLICATES:
        message = (
            f"Fewer than {_FEWEST_REPLICATES} samples could never reject a family at 5%. 0 skips the test."
        )
        raise InputError(message, ("replicates",))
    datasets.check_fit(request.options, dataset)
    return Plan(request, f"Copulas of {', '.join(request.factors)}"[:MAX_NAME])


def compute(
    database: Database, request: CopulasRequest, rng: np.random.Generator, progress: Progress
) -> CopulasResult:
    with database.session() as session:
        history = datasets.load(session, request.dataset_id)
    fit = fit_model(history, request.options, progress=part(progress, 0, 0.05))
    rows = np.flatnonzero(~np.isnan(fit.traces.residuals).any(axis=1))[-request.observations :]
    if len(rows) < MIN_CHANGES:
        raise InputError(f"A comparison needs {MIN_CHANGES} steps that all factors share, not {len(rows)}.")
    found = compare_families(
        fit.traces.residuals[rows].astype(np.float64),
        request.families,
        rng=rng,
        method=request.method,
        replicates=request.replicates,
        progress=part(progress, 0.05, 1),
    )
    doubts = [f"{own.factor}: {own.message}" for own in fit.notes if own.severity == "warning" and own.factor]
    found = dataclasses.replace(found, warnings=(*found.warnings, *doubts))
    first, last = fit.traces.dates[rows[[0, -1]]].astype("datetime64[D]").tolist()
    return CopulasResult(**vars(found), factors=fit.model.names, first=first, last=last)


KIND = StudyKind("copulas", CopulasRequest, CopulasStudy, plan, compute, "curate")
