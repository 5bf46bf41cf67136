"""Gathers what a report says, whatever form it then takes."""

import datetime
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.db import Database
from stresscube.features.accounts.schemas import Actor
from stresscube.features.comments import service as comments
from stresscube.features.comments.schemas import Comment
from stresscube.features.hypercubes import service as hypercubes
from stresscube.features.hypercubes.schemas import Hypercube
from stresscube.features.limits import usage
from stresscube.features.limits.schemas import Usage
from stresscube.features.models import service as models
from stresscube.features.models import timeline
from stresscube.features.models.tables import ModelRow
from stresscube.features.review import service as reviews
from stresscube.features.review.figures import figures, result_of
from stresscube.features.review.schemas import Figures, Review
from stresscube.features.review.tables import ReviewRow
from stresscube.features.runs import answers, scenario_sets, valuing
from stresscube.features.runs.schemas import LossDetails, Precedents, RunResult, ValuationRequest
from stresscube.features.runs.tables import RunRow
from stresscube.features.workshops import service as workshops
from stresscube.features.workshops.scenarios import CLOSED
from stresscube.features.workshops.schemas import Workshop
from stresscube.jobs import lifecycle
from stresscube.web.schemas import Paging

_ALL_COMMENTS = Paging.model_construct(limit=2**31 - 1, offset=0)


@dataclass(frozen=True)
class Chapter:
    """One run."""

    hypercube: Hypercube
    latest: Hypercube
    figures: Figures
    result: RunResult
    details: LossDetails | None
    precedents: Precedents | None
    usages: list[Usage]
    review: Review | None
    comments: list[Comment]
    levels: dict[str, float]
    """Each factor's, today."""
    step: str
    dates: list[datetime.date] | None
    model_doubts: list[str]


@dataclass(frozen=True)
class Pack:
    workshop: Workshop
    """With each hypercube as it stands approved, if it does."""
    latest: dict[str, Hypercube]
    chapters: dict[str, Chapter]
    """By hypercube, for those that have been run."""
    usages: list[Usage]
    """In the runs shown, and in the committee's runs with each portfolio as it is now."""


def _review(session: Session, user: Actor, hypercube: Hypercube) -> Review | None:
    row = session.scalar(select(ReviewRow).filter_by(hypercube_id=hypercube.id, revision=hypercube.revision))
    return reviews.show(session, user, row) if row else None


def _step(row: ModelRow) -> str:
    if 200 < (row.steps_per_year or 0) < 300:
        return "trading day"
    return {365: "day", 52: "week", 12: "month", 4: "quarter", 1: "year"}.get(
        round(row.steps_per_year or 0), "step"
    )


def chapter(database: Database, user: Actor, run_id: str, worded_as: Hypercube | None = None) -> Chapter:
    """`worded_as` is a later revision with the same paths."""
    with database.session() as session:
        run = lifecycle.find_done(session, RunRow, run_id)
        result = result_of(run)
    details = result.details
    gone = [scenario_sets.why_pruned(run)] if run.pruned_at else []
    if run.portfolio_id and details is None and not gone:
        details = valuing.details(database, run_id, ValuationRequest()).details
    usages = usage.of_run(database, run_id).items
    with database.session() as session:
        hypercube = worded_as or hypercubes.get(session, run.hypercube_id, run.hypercube_revision)
        drawn = hypercubes.STORE.load(session, run.hypercube_id, run.hypercube_revision)[0].to_engine()
        row, model = records.find(session, ModelRow, run.model_id), models.load(session, run.model_id)
        headline = figures(session, run_id)
        return Chapter(
            hypercube=hypercube,
            latest=hypercubes.get(session, hypercube.id),
            figures=headline.model_copy(update={"warnings": [*headline.warnings, *gone]}),
            result=result,
            details=details,
            precedents=answers.precedents(models.load_history(session, run.model_id), model, drawn),
            usages=usages,
            review=_review(session, user, hypercube),
            comments=comments.page(session, hypercube.id, _ALL_COMMENTS).items[::-1],
            levels={factor.name: factor.level for factor in model.factors},
            step=_step(row),
            dates=timeline.future(session, run.model_id, hypercube.horizon).dates,
            model_doubts=[
                f"{note['factor'] or 'The model'}: {note['message']}"
                for note in row.notes
                if note["severity"] == "warning"
            ],
        )


def pack(database: Database, user: Actor, workshop_id: str) -> Pack:
    with database.session() as session:
        workshop = workshops.get(session, workshop_id, as_approved=True)
        latest = {id: hypercubes.get(session, id) for id in workshop.hypercube_ids}
    chapters = {
        each.hypercube.id: chapter(
            database, user, each.figures.source.run_id, None if each.outdated else each.hypercube
        )
        for each in workshop.scenarios
        if each.figures
    }
    shown = [each for one in chapters.values() if one.hypercube.state not in CLOSED for each in one.usages]
    approved = usage.of_approved(database, workshop.portfolio_id).items
    cases = {
        (each.limit.id, each.hypercube_id, each.run_id, each.portfolio_revision): each
        for each in shown + approved
        if each.hypercube_id in workshop.hypercube_ids
    }
    return Pack(workshop, latest, chapters, list(cases.values()))
