import datetime
from typing import Annotated, Literal

from pydantic import AliasChoices, Field

from stresscube.engine.portfolio.contributions import Contributions
from stresscube.engine.portfolio.risk import Exceedance
from stresscube.engine.portfolio.through_time import LossFan
from stresscube.features.hypercubes.schemas import HypercubeBody
from stresscube.features.portfolios.schemas import Positions
from stresscube.jobs.schemas import JobView
from stresscube.web.schemas import Body, Count, Dof, FactorName, Id, Name, Number, Paging, Seed, View

MAX_PREVIEW_PATHS = 100_000

Level = Annotated[float, Field(strict=True, gt=0, lt=1)]
Levels = Annotated[list[Level], Field(min_length=1, max_length=20)]
Thresholds = Annotated[
    list[Number], Field(max_length=100, description="Losses whose chance of being exceeded is wanted.")
]
# The engine calls it the median, which beside a factor's median would be unclear.
MedianLoss = Annotated[float, Field(validation_alias=AliasChoices("median_loss", "median"))]


class Question(Body):
    """What a run and a preview have in common."""

    model_id: Id
    portfolio_id: Id | None = Field(default=None, description="Without a portfolio there are no losses.")
    portfolio_revision: Count | None = Field(default=None, description="By default, the latest.")
    levels: Levels = Field(default=[0.95, 0.99])
    thresholds: Thresholds = Field(default=[])
    details: bool = Field(default=False, description="Add books, contributions and the linearised figure.")
    through_time: bool = Field(default=False, description="Add the loss at the steps before the horizon.")
    rarity: bool = True
    dof: Dof | None = None


class RunRequest(Question):
    name: Name | None = None
    hypercube_id: Id
    hypercube_revision: Count | None = Field(default=None, description="By default, the latest.")
    paths: Count = 50_000
    seed: Seed | None = Field(default=None, description="By default one is drawn, and the run names it.")
    unstressed: bool = Field(default=True, description="Also measure the losses with no conditions.")


class PreviewRequest(Question):
    hypercube: HypercubeBody
    quick: bool = Field(default=False, description="A rough first answer.")
    paths: Count | None = Field(
        default=None, le=MAX_PREVIEW_PATHS, description="By default 20,000, or 2,000 if quick."
    )
    seed: Seed = 0
    fans: list[FactorName] | None = Field(
        default=None, max_length=5_000, description="The factors to return; by default all."
    )


class ValuationRequest(Body):
    """Whatever is left out is the run's own."""

    portfolio_id: Id | None = None
    portfolio_revision: Count | None = None
    positions: Positions | None = Field(default=None, description="In place of a stored portfolio.")
    levels: Levels | None = None
    thresholds: Thresholds | None = None


class RunFilter(Paging):
    hypercube_id: Id | None = None
    model_id: Id | None = None
    portfolio_id: Id | None = None


class Chance(View):
    """For an event beyond reach the figures are null, and the last two fields give bounds."""

    probability: float | None
    relative_error: float | None
    waiting_years: float | None = Field(description="Only a long-run probability has one.")
    probability_below: float | None
    waiting_years_above: float | None


class Rarity(View):
    today: Chance
    long_run: Chance


class Risk(View):
    level: float
    var: float
    var_error: float
    es: float | None
    es_error: float | None
    median_shortfall: float


class Histogram(View):
    """`shares` of the paths lie between neighbouring `edges`, and the rest `below` or `above` them all."""

    edges: list[float]
    shares: list[float]
    below: float
    above: float


class Losses(View):
    median_loss: MedianLoss
    risk: list[Risk]
    histogram: Histogram
    exceedances: list[Exceedance]


class BookLosses(View):
    """A book on its own."""

    name: str | None = Field(description="Null for the positions that are in no book.")
    positions: int
    median_loss: MedianLoss
    risk: list[Risk]
    exceedances: list[Exceedance]


class LossDetails(View):
    books: list[BookLosses] = Field(description="Empty if no position names a book.")
    contributions: Contributions = Field(description="To ES at the highest level.")
    linearised: Losses = Field(description="From today's first derivatives alone.")


class Valued(Losses):
    details: LossDetails
    warnings: list[str]


class Fan(View):
    """A factor's move since today, one number per step from step 1."""

    unit: Literal["percent", "bp"]
    quantiles: dict[str, list[float]] = Field(description="For 0.01, 0.05, 0.25, 0.5, 0.75, 0.95 and 0.99.")
    mean: list[float] = Field(description="The mean of the modelled changes, cumulated.")


class Outcome(View):
    """Losses are positive, and measured at the horizon."""

    rarity: Rarity | None
    median_loss: float | None
    risk: list[Risk]
    histogram: Histogram | None
    exceedances: list[Exceedance]
    details: LossDetails | None
    through_time: LossFan | None
    factors: dict[str, Fan]
    held_still: list[str]
    warnings: list[str]


class RunResult(Outcome):
    unstressed: Losses | None


class Episode(View):
    start: datetime.date
    end: datetime.date
    moves: dict[str, float] = Field(description="In per cent for a price and in bp for a rate.")


class Precedents(View):
    """When history, from `first` to `last`, did as much as the hypercube."""

    first: datetime.date
    last: datetime.date
    windows: int
    matches: int
    episodes: list[Episode]


class Preview(Outcome):
    precedents: Precedents | None = Field(description="Null without history, or if no point counts.")


class RunSummary(JobView):
    model_id: str
    hypercube_id: str
    hypercube_revision: int
    portfolio_id: str | None
    portfolio_revision: int | None
    paths: int
    seed: int
    levels: list[float]
    thresholds: list[float]
    details: bool
    through_time: bool
    rarity: bool
    unstressed: bool
    dof: float | None
    pruned_at: datetime.datetime | None = Field(
        description="When its paths were deleted to save room. Its result stands, and its seed repeats it."
    )


class Run(RunSummary):
    result: RunResult | None
