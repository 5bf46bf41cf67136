import datetime
from typing import Literal

from pydantic import Field

from stresscube.engine.fitting import FitOptions, FitReport, Note
from stresscube.engine.fitting.options import CopulaName
from stresscube.engine.fitting.steps import Frequency
from stresscube.engine.history import Kind
from stresscube.jobs.schemas import JobView
from stresscube.web.schemas import Id, Name, Paging, View


class FitRequest(FitOptions):
    name: Name | None = None
    dataset_id: Id


class RefitRequest(FitOptions):
    """An option that is left out stays as it was. Null resets one that the data can choose."""

    name: Name | None = None
    dataset_id: Id | None = Field(
        default=None,
        description="By default, the newest version of the model's data. On other data `end` is lifted.",
    )


class ModelFilter(Paging):
    dataset_id: Id | None = None


class ModelFactor(View):
    name: str
    kind: Kind
    level: float
    unit: Literal["percent", "bp"]
    annual_volatility: float = Field(description="At today's variances and betas, over a year, in `unit`.")
    parameters: dict[str, float] = Field(description="Of the next step's mean and of the GARCH recursion.")


class ModelCopula(View):
    family: Literal[CopulaName, "pieced"]
    dof: float | None
    title: str | None = Field(default=None, description="In words, for a copula of the library.")


class ModelSummary(JobView):
    """What only a fit can tell is null until `status` is done."""

    dataset_id: str | None = Field(description="Null for an imported model, like `options` and `frequency`.")
    refit_of: str | None = Field(description="The model whose options this one started from.")
    today: datetime.date | None
    frequency: Frequency | None
    steps_per_year: float | None
    factor_count: int | None
    copula: ModelCopula | None


class Model(ModelSummary):
    options: FitOptions | None
    factors: list[ModelFactor]
    notes: list[Note]
    report: FitReport | None


class Calendar(View):
    dates: list[datetime.date] | None = Field(description="Of steps 1, 2, …; null if the model has no today.")
