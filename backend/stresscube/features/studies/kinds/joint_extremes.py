"""Waiting times, failure areas and losses from GEV margins and an extreme-value copula."""

import dataclasses
import datetime
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from sqlalchemy.orm import Session

from stresscube.db import Database
from stresscube.engine.copulas.library.families import FAMILIES
from stresscube.engine.copulas.library.recipes import FamilyRecipe
from stresscube.engine.errors import InputError, located
from stresscube.engine.extremes.joint import law as joint
from stresscube.engine.extremes.joint.areas import FailureArea, failure_area
from stresscube.engine.extremes.joint.losses import (
    ExtremeLosses,
    LossFunction,
    Revaluation,
    check_paths,
    extreme_losses,
)
from stresscube.engine.extremes.joint.waiting import ScenarioWait, scenario_wait
from stresscube.engine.extremes.laws import Gev
from stresscube.engine.extremes.moves import SIGNS, BlockMaxima, Direction, MoveUnit, factor_moves
from stresscube.engine.extremes.scale import MAX_YEARS, check_years
from stresscube.engine.portfolio.valuation import Valuation
from stresscube.engine.progress import Progress, part
from stresscube.features.models import service as models
from stresscube.features.portfolios import service as portfolios
from stresscube.features.studies.kind import Plan, StudyKind
from stresscube.features.studies.kinds.one_variable import PerYear, load_history
from stresscube.features.studies.schemas import StudyRequest, StudyView
from stresscube.web.schemas import Body, Count, FactorName, Id, Number

PerFactor = Annotated[list[Number], Field(max_length=joint.MAX_STATED)]
_FAILURE_YEARS = 10.0
_MOST_SCALES = 1e9


class GevMargin(Body):
    shape: Number
    scale: Number
    location: Number


class ExtremeCopula(Body):
    """With no parameters it is fitted to the dataset."""

    family: joint.ExtremeFamily = "gumbel"
    parameter: Number | None = Field(default=None, description="Short for `parameters` with one entry.")
    parameters: list[Number] | None = Field(default=None, max_length=20)

    def stated(self, size: int, fitting: bool) -> FamilyRecipe | None:
        FAMILIES[self.family].check_dimension(size)
        if self.parameter is not None and self.parameters is not None:
            raise InputError("Give either parameter or parameters, but not both.", ("parameter",))
        values = [self.parameter] if self.parameter is not None else self.parameters
        if values is None and fitting:
            return None
        recipe = FamilyRecipe(family=self.family, dimension=size, parameters=tuple(values or ()))
        try:
            joint.build_copula(recipe)
        except InputError as error:
            raise InputError(str(error), error.location if self.parameters else ("parameter",)) from None
        return recipe


class JointExtremesRequest(StudyRequest):
    kind: Literal["joint_extremes"]
    margins: list[GevMargin] | None = Field(default=None, min_length=2, max_length=joint.MAX_STATED)
    dataset_id: Id | None = Field(default=None, description="With `factors`, in place of `margins`.")
    factors: list[FactorName] | None = Field(default=None, min_length=2, max_length=joint.MAX_FITTED)
    start: datetime.date | None = None
    end: datetime.date | None = None
    copula: ExtremeCopula = ExtremeCopula()
    blocks_per_year: PerYear | None = Field(default=None, description="For a dataset, 12 by default.")
    point: PerFactor | None = Field(
        default=None, description="In the margins' unit, or for a dataset signed moves in per cent or bp."
    )
    failure_years: Annotated[Number, Field(gt=0, le=MAX_YEARS)] | None = Field(
        default=None, description="The waiting time of the failure areas, 10 by default."
    )
    exposures: PerFactor | None = Field(default=None, description="The loss per unit that each factor rises.")
    portfolio_id: Id | None = Field(default=None, description="With `model_id`, in place of `exposures`.")
    portfolio_revision: Count | None = Field(default=None, description="By default, the latest.")
    model_id: Id | None = Field(default=None, description="It gives today's levels, to price the portfolio.")
    risk_years: list[Number] = Field(default=[10.0, 50.0], min_length=1, max_length=20)
    paths: int = Field(default=200_000, ge=1000, le=5_000_000)

    @property
    def per_year(self) -> float:
        return self.blocks_per_year or 12.0


@dataclasses.dataclass(frozen=True)
class DirectedCopula:
    """`order[i]` is factor i's place in a nested copula, innermost first. Independence has an `aic` of 0."""

    directions: tuple[Direction, ...]
    parameters: dict[str, float]
    order: tuple[int, ...] | None
    aic: float | None


@dataclasses.dataclass(frozen=True, kw_only=True)
class JointExtremesResult(ScenarioWait):
    """The waiting times are those of the `point`. Stated margins have no units, and count as rises."""

    factors: tuple[str, ...]
    units: tuple[MoveUnit, ...] | None
    blocks: int | None
    margins: tuple[joint.FittedMargin, ...]
    copulas: tuple[DirectedCopula, ...]
    failure_years: float | None
    failure_areas: tuple[FailureArea, ...]
    losses: ExtremeLosses | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class JointExtremesStudy(StudyView):
    kind: Literal["joint_extremes"]
    request: JointExtremesRequest
    result: JointExtremesResult | None


class _Inputs:
    """Reading them checks them."""

    def __init__(self, session: Session, request: JointExtremesRequest) -> None:
        self.request, self.notes = request, list[str]()
        self.maxima: dict[tuple[str, Direction], BlockMaxima] = {}
        self.gevs: list[Gev] = []
        self.units: list[MoveUnit] = []
        self.names = self._read_margins() if request.margins else self._read_data(session)
        with located("copula"):
            self.recipe = request.copula.stated(len(self.names), fitting=not self.gevs)
        for field in ("point", "exposures"):
            if (values := getattr(request, field)) is not None and len(values) != len(self.names):
                raise InputError(f"{field} needs a number for each of {len(self.names)} factors.", (field,))
        if self.maxima and request.point and 0 in request.point:
            raise InputError(
                "A move of zero is neither a fall nor a rise.", ("point", request.point.index(0))
            )
        for place, (move, unit) in enumerate(zip(request.point or (), self.units, strict=False)):
            if unit == "percent" and move <= -100:
                raise InputError(f"{self.names[place]} cannot fall by 100% or more.", ("point", place))
        self.failure_years = self._failure_years()
        self.revision = request.portfolio_revision
        self.loss = self._read_loss(session)
        if self.loss:
            check_years(request.risk_years, request.per_year, "risk_years")
            check_paths(request.paths, request.risk_years, request.per_year)

    def _read_margins(self) -> tuple[str, ...]:
        for field in ("dataset_id", "factors", "start", "end", "portfolio_id", "model_id"):
            if getattr(self.request, field) is not None:
                raise InputError(f"{field} is for a dataset, and cannot go with stated margins.", (field,))
        if self.request.blocks_per_year is None:
            raise InputError("Stated margins need blocks_per_year.", ("blocks_per_year",))
        for place, margin in enumerate(self.request.margins or ()):
            with located("margins", place):
                self.gevs.append(Gev(**margin.model_dump()))
                if abs(margin.location) > _MOST_SCALES * margin.scale:
                    raise InputError("The scale is lost in rounding beside so large a location.", ("scale",))
        return tuple(f"Factor {place + 1}" for place in range(len(self.gevs)))

    def _read_data(self, session: Session) -> tuple[str, ...]:
        request = self.request
        if request.dataset_id is None or request.factors is None:
            field = "factors" if request.dataset_id else "margins"
            raise InputError("Give either margins, or a dataset_id and factors.", (field,))
        history = load_history(session, request.dataset_id)
        for place, name in enumerate(request.factors):
            if name in request.factors[:place]:
                raise InputError(f"{name} is listed twice.", ("factors", place))
            for direction in SIGNS:
                with located("factors", place):
                    moves = factor_moves(history, name, direction, request.start, request.end)
                self.maxima[name, direction] = moves.maxima(request.per_year)
            self.units.append(moves.unit)
            self.notes += self.maxima[name, "fall"].notes
        joint.shared_blocks(list(self.maxima.values()))
        return tuple(request.factors)

    def _failure_years(self) -> float | None:
        asked = self.request.failure_years
        years, shortest = asked or _FAILURE_YEARS, 2 / self.request.per_year
        if asked and len(self.names) > 3:
            raise InputError("Failure areas are drawn for two or three factors.", ("failure_years",))
        if asked and asked < shortest:
            raise InputError(f"The waiting time must be at least {shortest:.3g} years.", ("failure_years",))
        return years if len(self.names) <= 3 and years >= shortest else None

    def _read_loss(self, session: Session) -> LossFunction | None:
        request = self.request
        if request.portfolio_id is None:
            slopes = np.array(request.exposures or ())
            return (lambda moves: moves @ slopes) if request.exposures else None
        if request.exposures or request.model_id is None:
            raise InputError("A portfolio needs a model_id to price it, and no exposures.", ("model_id",))
        model = models.load(session, request.model_id)
        body, self.revision = portfolios.STORE.load(session, request.portfolio_id, request.portfolio_revision)
        with located("portfolio_id"):
            valuation = Valuation(model, body.to_engine(), 0)
        held = valuation.portfolio.factors
        for name, unit in zip(self.names, self.units, strict=True):
            if name in held and (model.factors[model.index(name)].kind == "price") != (unit == "percent"):
                raise InputError(
                    f"The model and the data disagree on whether {name} is a price.", ("model_id",)
                )
        return Revaluation(valuation, self.names)


def plan(session: Session, request: JointExtremesRequest) -> Plan[JointExtremesRequest]:
    inputs = _Inputs(session, request)
    subject = ", ".join(request.factors) if request.factors else f"{len(inputs.names)} stated margins"
    return Plan(
        request.model_copy(update={"portfolio_revision": inputs.revision}), f"Joint extremes of {subject}"
    )


def _shown(law: joint.JointLaw) -> DirectedCopula:
    parameters = dict(zip(joint.parameter_names(law.recipe), law.recipe.parameters, strict=True))
    return DirectedCopula(law.directions, parameters, law.recipe.order, law.aic)


def compute(
    database: Database, request: JointExtremesRequest, rng: np.random.Generator, progress: Progress
) -> JointExtremesResult:
    with database.session() as session:
        inputs = _Inputs(session, request)
    names, per_year, fit = inputs.names, request.per_year, None
    if inputs.gevs and inputs.recipe:
        rises: tuple[Direction, ...] = tuple("rise" for _ in names)
        laws: tuple[joint.JointLaw, ...] = (joint.JointLaw(rises, tuple(inputs.gevs), inputs.recipe),)
    else:
        fit = joint.fit_joint(inputs.maxima, inputs.recipe or request.copula.family, part(progress, 0, 0.6))
        laws = fit.laws
    wait, doubts = ScenarioWait(), tuple[str, ...]()
    if request.point:
        law = max(laws, key=lambda law: float(law.signs @ np.sign(request.point or ())))
        wait, doubts = scenario_wait(law, names, law.signs * request.point, per_year)
    areas, losses = [], None
    for place, law in enumerate(laws):
        progress(0.6 + 0.2 * place / len(laws))
        areas += [failure_area(law, 1 / (inputs.failure_years * per_year))] if inputs.failure_years else []
    prices = np.array([unit == "percent" for unit in inputs.units] or [False] * len(names))
    if any(np.any(np.array(area.alone)[prices] <= -100) for area in areas):
        doubts += ("The failure areas reach falls of 100% or more, which no price can make.",)
    if inputs.loss:
        stage = part(progress, 0.8, 1.0)
        losses = extreme_losses(
            laws,
            inputs.loss,
            prices,
            per_year,
            request.risk_years,
            paths=request.paths,
            rng=rng,
            progress=stage,
        )
    return JointExtremesResult(
        **vars(wait),
        factors=names,
        units=tuple(inputs.units) or None,
        blocks=fit.blocks if fit else None,
        margins=fit.margins if fit else (),
        copulas=tuple(map(_shown, laws)),
        failure_years=inputs.failure_years,
        failure_areas=tuple(areas),
        losses=losses,
        notes=tuple(inputs.notes),
        warnings=(fit.warnings if fit else ()) + doubts,
    )


KIND = StudyKind("joint_extremes", JointExtremesRequest, JointExtremesStudy, plan, compute, "curate")
