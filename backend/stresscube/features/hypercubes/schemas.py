import dataclasses
from typing import Literal, Self

from pydantic import Field

from stresscube.engine.scenarios import hypercube as engine
from stresscube.features.revisions.schemas import RevisedBody, RevisedView
from stresscube.intake.limits import MAX_FACTORS
from stresscube.web.schemas import Body, Count, FactorName, Name, Number, Paging, Prose, View

State = Literal["draft", "in_review", "approved", "rejected", "retired"]


class Point(Body):
    """The move since today at `step`. With both bounds it is a band."""

    step: Count
    equals: Number | None = None
    at_most: Number | None = None
    at_least: Number | None = None
    counts: bool = Field(default=True, description="If false, the point shapes the paths but not the rarity.")


class CoreFactor(Body):
    factor: FactorName
    unit: engine.Unit
    between: engine.Between = "free"
    points: list[Point] = Field(max_length=2 * engine.MAX_HORIZON)

    def to_engine(self) -> engine.CoreFactor:
        points = tuple(engine.Point(**dict(point)) for point in self.points)
        return engine.CoreFactor(self.factor, self.unit, points, self.between)


class HypercubeBody(RevisedBody):
    story: Prose | None = None
    assumptions: Prose | None = None
    management_actions: Prose | None = None
    probability: float | None = Field(
        default=None, strict=True, ge=0, le=1, description="The economists' own chance of it within a year."
    )
    horizon: Count = Field(description=f"In steps, at most {engine.MAX_HORIZON}.")
    core: list[CoreFactor] = Field(default=[], max_length=MAX_FACTORS)
    affects: list[FactorName] | None = Field(
        default=None,
        max_length=MAX_FACTORS,
        description="If given, factors that are neither listed here nor core stand still.",
    )
    reference: list[CoreFactor] = Field(
        default=[],
        max_length=MAX_FACTORS,
        description="Published paths to show beside the fans. They condition nothing.",
    )

    def to_engine(self) -> engine.Hypercube:
        affects = None if self.affects is None else tuple(self.affects)
        return engine.Hypercube(self.horizon, tuple(core.to_engine() for core in self.core), affects)

    @classmethod
    def from_engine(cls, hypercube: engine.Hypercube, name: str | None, story: str | None) -> Self:
        return cls(name=name, story=story, **dataclasses.asdict(hypercube))


class Hypercube(RevisedView):
    state: State = Field(description="Of this revision.")
    approved_revision: int | None = Field(description="The one that stands approved, whatever came after.")
    story: str | None
    assumptions: str | None = None
    management_actions: str | None = None
    probability: float | None = None
    horizon: int
    core: list[CoreFactor]
    affects: list[str] | None
    reference: list[CoreFactor] = Field(default=[])


class HypercubeFilter(Paging):
    state: State | None = None


class Restoration(Body):
    revision: Count


class Duplication(Body):
    name: Name | None = None
    revision: Count | None = Field(default=None, description="By default, the latest.")


class Passage(View):
    change: Literal["kept", "added", "removed"]
    text: str


class TextChange(View):
    field: Literal["name", "story", "assumptions", "management_actions"]
    passages: list[Passage] = Field(
        description="Those not added make the old text; those not removed, the new."
    )


class PointChange(View):
    step: int
    before: Point | None
    after: Point | None


class FactorChange(View):
    factor: str
    before: CoreFactor | None = Field(description="Null if the factor was added.")
    after: CoreFactor | None = Field(description="Null if it was removed.")
    points: list[PointChange] = Field(description="Only those that differ; all, if the unit does.")


class Difference(View):
    before: Hypercube
    after: Hypercube
    texts: list[TextChange]
    factors: list[FactorChange]
    others: list[Literal["horizon", "probability", "affects", "reference"]] = Field(
        description="The further fields that differ."
    )
