from typing import Annotated, Literal

from pydantic import Field

from stresscube.features.accounts.schemas import Person
from stresscube.features.portfolios.schemas import Positions
from stresscube.features.revisions.schemas import Numbered
from stresscube.features.runs.schemas import Level
from stresscube.web.schemas import Body, Id, Name, Number, Paging, View

Measure = Literal["var", "es", "chance"]
Standing = Literal["within", "near", "breach", "unknown"]

NEAR = 0.9


class LimitBody(Body):
    name: Name | None = None
    portfolio_id: Id
    book: Name | None = Field(default=None, description="By default, the whole portfolio.")
    hypercube_id: Id | None = Field(
        default=None, description="By default it holds in each approved scenario."
    )
    measure: Measure
    level: Level | None = Field(default=None, description="For var and es. By default 0.99.")
    loss: Number | None = Field(default=None, description="For chance: the loss to be exceeded.")
    maximum: Annotated[
        float, Field(strict=True, ge=1e-12, le=1e18, description="An amount, or a probability.")
    ]


class Limit(Numbered):
    author: Person
    portfolio_id: str
    book: str | None
    hypercube_id: str | None
    measure: Measure
    level: float | None
    loss: float | None
    maximum: float
    near_from: float = Field(description=f"From this value, {NEAR:.0%} of `maximum`, its standing is near.")


class LimitFilter(Paging):
    portfolio_id: Id | None = None
    hypercube_id: Id | None = None


class Reading(View):
    standing: Standing = Field(description="unknown is never a pass.")
    value: float | None
    error: float | None = Field(description="The value's Monte Carlo standard error.")
    usage: float | None = Field(description="The value as a share of the limit.")
    note: str | None = Field(description="Why it is unknown, or what is doubtful about it.")


class Case(View):
    """One limit in one scenario."""

    limit: Limit
    hypercube_id: str
    hypercube_name: str
    hypercube_revision: int
    run_id: str
    portfolio_name: str
    portfolio_revision: int


class Usage(Case, Reading):
    pass


class Usages(View):
    """The most used first."""

    items: list[Usage]
    breaches: int
    unknown: int


class Trade(Body):
    portfolio_id: Id
    positions: Positions = Field(min_length=1, description="Added to the portfolio, each in its `book`.")


class Effect(Case):
    before: Reading
    after: Reading


class TradeCheck(View):
    verdict: Literal["breach", "unknown", "existing_breach", "within", "no_limits"] = Field(
        description="The first that holds. breach: it makes or worsens one. existing_breach: it worsens none."
    )
    effects: list[Effect]
