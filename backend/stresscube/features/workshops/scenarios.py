"""Which run speaks for each hypercube of a workshop, and the probability-weighted loss."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.features.hypercubes import service as hypercubes
from stresscube.features.hypercubes.schemas import Hypercube
from stresscube.features.portfolios.tables import PortfolioRow
from stresscube.features.review.committee import standing_run
from stresscube.features.review.figures import figures
from stresscube.features.review.tables import ReviewRow
from stresscube.features.runs.tables import RunRow
from stresscube.features.workshops.schemas import Scenario, Weighted, WorkshopSummary

CLOSED = ("rejected", "retired")


def _reviewed(session: Session, hypercube: Hypercube) -> list[RunRow]:
    reviews = select(ReviewRow).filter_by(hypercube_id=hypercube.id, revision=hypercube.revision)
    return [
        run
        for review in session.scalars(reviews).all()
        for run in (standing_run(session, review), records.find(session, RunRow, review.run_id))
    ]


def _candidates(session: Session, workshop: WorkshopSummary, hypercube: Hypercube) -> list[RunRow]:
    """The committee's run comes first, so that a later one with a kinder seed does not take its place."""
    setting = {
        field: id for field in ("model_id", "portfolio_id") if (id := getattr(workshop, field)) is not None
    }
    reviewed = _reviewed(session, hypercube)
    done = select(RunRow).filter_by(hypercube_id=hypercube.id, status="done", dof=None, **setting)
    done = done.where(RunRow.hypercube_revision <= hypercube.revision)
    return [
        *(run for run in reviewed if all(getattr(run, field) == id for field, id in setting.items())),
        *session.scalars(done.order_by(RunRow.hypercube_revision.desc(), RunRow.created_at.desc()).limit(1)),
    ]


def _is_outdated(session: Session, run: RunRow, hypercube: Hypercube) -> bool:
    """A new wording or probability changes no figure."""
    then, _ = hypercubes.STORE.load(session, hypercube.id, run.hypercube_revision)
    if any(getattr(then, field) != getattr(hypercube, field) for field in ("horizon", "core", "affects")):
        return True
    id = run.portfolio_id
    return id is not None and records.find(session, PortfolioRow, id).revision != run.portfolio_revision


def scenario(session: Session, workshop: WorkshopSummary, hypercube_id: str, as_approved: bool) -> Scenario:
    """`as_approved` takes the approved revision, if any, with the committee's run for want of another."""
    hypercube = hypercubes.get(session, hypercube_id)
    approved = hypercube.approved_revision if as_approved else None
    if approved:
        hypercube = hypercubes.get(session, hypercube_id, approved)
    runs = _candidates(session, workshop, hypercube)
    current = next((run for run in runs if not _is_outdated(session, run, hypercube)), None)
    run = current or next(iter(runs), None)
    reasons = {
        f"It is {hypercube.state}.": hypercube.state in CLOSED,
        "The workshop has no portfolio.": workshop.portfolio_id is None,
        "It has not been run on the workshop's model and portfolio.": run is None,
        "Its paths or the portfolio have changed since its last run.": current is None,
    }
    if approved and current is None and not (run and run.hypercube_revision == approved):
        run = _reviewed(session, hypercube)[0]
    return Scenario(
        hypercube=hypercube,
        figures=figures(session, run.id) if run else None,
        outdated=run is not None and _is_outdated(session, run, hypercube),
        left_out=next((reason for reason, holds in reasons.items() if holds), None),
    )


def _sum(terms: Sequence[tuple[float | None, float | None]]) -> Weighted | None:
    known = [(chance, loss) for chance, loss in terms if chance is not None and loss is not None]
    if not known:
        return None
    total = sum(chance * loss for chance, loss in known)
    return Weighted(loss=total, probability=sum(chance for chance, _ in known), scenarios=len(known))


def weighted(scenarios: Sequence[Scenario]) -> tuple[Weighted | None, Weighted | None]:
    """By the economists' chances and by the model's. It takes medians, as a heavy tail may have no mean."""
    counted = [(each.hypercube, each.figures) for each in scenarios if each.figures and not each.left_out]
    return (
        _sum([(hypercube.probability, own.median_loss) for hypercube, own in counted]),
        _sum([(own.yearly_probability, own.median_loss) for _, own in counted]),
    )
