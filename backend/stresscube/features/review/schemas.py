import datetime
from typing import Literal

from pydantic import Field

from stresscube.features.accounts.schemas import Person
from stresscube.features.hypercubes.schemas import Hypercube
from stresscube.features.runs.schemas import Histogram, Rarity, Risk, RunSummary
from stresscube.web.schemas import Body, Count, Id, Name, Prose, RecordView, View

ReviewState = Literal["in_review", "approved", "rejected", "retired"]
Verdict = Literal["approve", "reject"]


class Submission(Body):
    run_id: Id = Field(description="A finished run of the latest revision.")


class Decision(Body):
    decision: Verdict
    comment: Prose | None = None
    review_id: Id | None = Field(
        default=None, description="If given, 409 should another one await a decision."
    )


class Retirement(Body):
    comment: Prose | None = None


class Review(RecordView):
    """`created_at` is when it was submitted."""

    hypercube_id: str
    revision: int
    run_id: str
    state: ReviewState
    submitted_by: Person
    writers: list[Person]
    may_decide: bool = Field(description="Whether it awaits a decision that you may make.")
    decision: Verdict | None
    decided_by: Person | None
    token_issued_by: Person | None = Field(description="If the decision came with a token from someone else.")
    token_from_writer: bool = Field(description="Whether that issuer is among the writers.")
    decided_at: datetime.datetime | None
    comment: str | None
    retired_by: Person | None
    retired_at: datetime.datetime | None
    retirement: str | None = Field(description="Why it was retired.")


class Source(View):
    """All that a run's figures were computed from."""

    run_id: str
    finished_at: datetime.datetime
    hypercube_id: str
    hypercube_revision: int
    dataset_id: str | None
    dataset_name: str | None
    model_id: str
    model_name: str
    today: datetime.date | None
    dof: float | None
    portfolio_id: str | None
    portfolio_name: str | None
    portfolio_revision: int | None
    paths: int
    seed: int
    version: str


class Figures(View):
    """A run's headline."""

    source: Source
    rarity: Rarity | None
    yearly_probability: float | None = Field(
        description="The model's chance of it within a year, in the long run."
    )
    median_loss: float | None
    risk: list[Risk]
    warnings: list[str] = Field(description="The run's, and whether it lacks a portfolio or enough paths.")


class Awaiting(View):
    hypercube: Hypercube
    review: Review
    figures: Figures


class Approved(View):
    hypercube: Hypercube = Field(description="The approved revision, which need not be the latest.")
    review: Review
    figures: Figures = Field(description="From the latest rerun, or else from the submitted run.")
    at_approval: Figures
    at_meeting: Figures | None = Field(description="Null if it was approved since that meeting.")
    rerun: RunSummary | None = Field(description="A newer rerun that is under way, or that failed.")


class NewMeeting(Body):
    name: Name | None = None
    minutes: Prose | None = None


class Meeting(RecordView):
    author: Person
    minutes: str | None


class Committee(View):
    awaiting: list[Awaiting]
    approved: list[Approved]
    meeting: Meeting | None = Field(description="The one that `at_meeting` is of.")


class HorizonMove(View):
    """At the horizon."""

    unit: Literal["percent", "bp"]
    low: float = Field(description="The 5% quantile.")
    median: float
    high: float = Field(description="The 95% quantile.")


class Compared(View):
    hypercube: Hypercube
    figures: Figures
    histogram: Histogram | None
    moves: dict[str, HorizonMove]


class RerunRequest(Body):
    model_id: Id | None = Field(default=None, description="By default, each scenario keeps its own.")
    portfolio_id: Id | None = Field(default=None, description="Likewise, at its latest revision.")
    paths: Count | None = Field(default=None, description="By default, as submitted.")


class Refused(View):
    hypercube_id: str
    name: str
    reason: str


class Rerun(View):
    runs: list[RunSummary]
    refused: list[Refused] = Field(description="The scenarios that do not suit the model or the portfolio.")
