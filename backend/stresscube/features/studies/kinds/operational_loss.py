"""A year's operational loss, from loss events or from stated parameters."""

import dataclasses
import datetime
import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from sqlalchemy.orm import Session

from stresscube.db import Database
from stresscube.engine.errors import InputError, located
from stresscube.engine.extremes.operational.dependence import (
    Joining,
    LineCopula,
    correlation_matrix,
    join_lines,
)
from stresscube.engine.extremes.operational.fitting import MAX_LINES, EventTable, LineEvidence, LossEvent
from stresscube.engine.extremes.operational.lines import (
    BusinessLine,
    CountFamily,
    EventCounts,
    Severity,
    SeverityTail,
)
from stresscube.engine.extremes.operational.simulation import (
    LEVELS,
    OperationalLoss,
    check_simulation,
    default_years,
    simulate_losses,
)
from stresscube.engine.progress import Progress
from stresscube.features.runs.schemas import Levels
from stresscube.features.studies.kind import Plan, StudyKind
from stresscube.features.studies.schemas import StudyRequest, StudyView
from stresscube.intake.records import MAX_RECORDS
from stresscube.web.schemas import Body, Count, Dof, Name, Number

_USED_BY: dict[str, tuple[Joining, ...]] = {
    "correlation": ("t", "pieced", "counts"),
    "dof": ("t", "pieced"),
    "tail_share": ("pieced",),
    "tail_correlation": ("pieced",),
}


class StatedEvent(Body):
    date: datetime.date
    amount: Number
    line: Name = "All"


class StatedCounts(Body):
    family: CountFamily
    mean: Number = Field(description="Events a year.")
    size: Number | None = Field(default=None, description="Negative binomial: variance = mean + mean²/size.")


class StatedTail(Body):
    threshold: Number
    scale: Number
    shape: Number
    probability: Number | None = Field(default=None, description="By default the lognormal's own.")


class StatedSeverity(Body):
    mu: Number = Field(description="The mean of the log loss.")
    sigma: Number
    tail: StatedTail | None = None

    def to_engine(self) -> Severity:
        with located("tail"):
            tail = SeverityTail(**self.tail.model_dump()) if self.tail else None
        return Severity(self.mu, self.sigma, tail)


class StatedLine(Body):
    name: Name
    counts: StatedCounts
    severity: StatedSeverity

    def to_engine(self) -> BusinessLine:
        with located("counts"):
            counts = EventCounts(**self.counts.model_dump())
        with located("severity"):
            return BusinessLine(self.name, counts, self.severity.to_engine())


class LineDependence(Body):
    family: Joining = Field(default="t", description="`counts` joins the counts by a Gaussian copula.")
    correlation: Number | list[list[Number]] | None = Field(
        default=None, description="One for all pairs, or a matrix. By default estimated from the events."
    )
    dof: Dof = 4.0
    tail_share: Annotated[Number, Field(gt=0, le=0.5)] = 0.05
    tail_correlation: Annotated[Number, Field(ge=0, le=0.999)] = 0.7

    def check(self) -> None:
        """A stored request holds every default, so only another value shows that a field was set."""
        for field, families in _USED_BY.items():
            if self.family not in families and getattr(self, field) != type(self).model_fields[field].default:
                raise InputError(f"{field} has no effect when the family is {self.family}.", (field,))


class OperationalLossRequest(StudyRequest):
    kind: Literal["operational_loss"]
    lines: list[StatedLine] | None = Field(default=None, min_length=1, max_length=MAX_LINES)
    events: list[StatedEvent] | None = Field(default=None, min_length=1, max_length=MAX_RECORDS)
    start: datetime.date | None = Field(default=None, description="Of the period in which events were kept.")
    end: datetime.date | None = None
    counts: CountFamily | None = Field(default=None, description="To fit. By default a test chooses.")
    tail_share: Annotated[Number, Field(ge=0, le=0.5)] | None = Field(
        default=None, description="Of each line's events, to fit its Pareto tail to. By default 0.1."
    )
    dependence: LineDependence = LineDependence()
    levels: Levels = Field(default=list(LEVELS))
    years: Count | None = Field(
        default=None, description="How many to simulate. By default a few seconds' worth."
    )


@dataclasses.dataclass(frozen=True)
class OperationalLossResult(OperationalLoss):
    """`by_line` and `evidence` follow `lines`, which are as stated or fitted."""

    lines: tuple[BusinessLine, ...]
    evidence: tuple[LineEvidence, ...]
    observed_years: float | None
    correlation: list[list[float]] | None


class OperationalLossStudy(StudyView):
    kind: Literal["operational_loss"]
    request: OperationalLossRequest
    result: OperationalLossResult | None


class _Inputs:
    """Reading them checks them."""

    def __init__(self, request: OperationalLossRequest) -> None:
        if (request.lines is None) == (request.events is None):
            raise InputError("Give either lines or events, but not both.", ("lines",))
        self.lines: list[BusinessLine] = []
        self.evidence: list[LineEvidence] = []
        self.warnings: list[str] = []
        self.correlation: list[list[float]] | None = None
        self.table = self._fit(request) if request.events else None
        for field in ("start", "end", "counts", "tail_share"):
            if request.lines and getattr(request, field) is not None:
                raise InputError(f"{field} is for fitting events, and cannot go with stated lines.", (field,))
        for place, line in enumerate(request.lines or ()):
            with located("lines", place):
                if any(line.name == earlier.name for earlier in self.lines):
                    raise InputError(f"Another line is named {line.name!r} too.", ("name",))
                self.lines.append(line.to_engine())
        with located("dependence"):
            self.joined = self._join(request.dependence)

    def _fit(self, request: OperationalLossRequest) -> EventTable:
        events = [LossEvent(event.date, event.amount, event.line) for event in request.events or ()]
        table = EventTable(events, request.start, request.end)
        self.warnings += table.warnings
        for index in range(len(table.names)):
            fitted = table.fit(
                index, request.counts, 0.1 if request.tail_share is None else request.tail_share
            )
            self.lines.append(fitted.line)
            self.evidence.append(fitted.evidence)
            self.warnings += fitted.warnings
        return table

    def _join(self, chosen: LineDependence) -> LineCopula | None:
        chosen.check()
        if chosen.family == "independent" or len(self.lines) == 1:
            return None
        if chosen.correlation is not None:
            matrix = correlation_matrix(chosen.correlation, len(self.lines))
        elif self.table:
            matrix, doubt = self.table.correlation(of_counts=chosen.family == "counts")
            self.warnings.append(doubt)
        else:
            raise InputError(
                "State a correlation between the lines, or make them independent.", ("correlation",)
            )
        self.correlation = matrix.tolist()
        dof = math.inf if chosen.family == "counts" else chosen.dof
        return join_lines(chosen.family, matrix, dof, chosen.tail_share, chosen.tail_correlation)


def plan(session: Session, request: OperationalLossRequest) -> Plan[OperationalLossRequest]:
    lines = _Inputs(request).lines
    years = request.years or default_years(lines)
    check_simulation(lines, years, request.levels)
    subject = lines[0].name if len(lines) == 1 else f"{len(lines)} business lines"
    return Plan(request.model_copy(update={"years": years}), f"Operational loss of {subject}")


def compute(
    database: Database, request: OperationalLossRequest, rng: np.random.Generator, progress: Progress
) -> OperationalLossResult:
    inputs = _Inputs(request)
    assert request.years is not None, "the plan pins the years"
    found = simulate_losses(
        inputs.lines, inputs.joined, years=request.years, rng=rng, levels=request.levels, progress=progress
    )
    doubts = inputs.joined.doubts(request.levels) if inputs.joined else ()
    found = dataclasses.replace(found, warnings=(*found.warnings, *inputs.warnings, *doubts))
    return OperationalLossResult(
        **vars(found),
        lines=tuple(inputs.lines),
        evidence=tuple(inputs.evidence),
        observed_years=inputs.table.years if inputs.table else None,
        correlation=inputs.correlation,
    )


KIND = StudyKind("operational_loss", OperationalLossRequest, OperationalLossStudy, plan, compute, "curate")
