from sqlalchemy import select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.engine.errors import InputError, located
from stresscube.errors import ConflictError
from stresscube.features.accounts.actors import person
from stresscube.features.accounts.schemas import Actor
from stresscube.features.hypercubes.schemas import Hypercube
from stresscube.features.hypercubes.tables import HypercubeRow
from stresscube.features.models.tables import ModelRow
from stresscube.features.portfolios.tables import PortfolioRow
from stresscube.features.review.schemas import Refused, Rerun
from stresscube.features.revisions.store import advance
from stresscube.features.runs.schemas import RunRequest, RunSummary
from stresscube.features.runs.service import request_run
from stresscube.features.runs.tables import RunRow
from stresscube.features.workshops import scenarios
from stresscube.features.workshops.schemas import NewWorkshop, Workshop, WorkshopBody, WorkshopSummary
from stresscube.features.workshops.tables import MemberRow, WorkshopRow
from stresscube.jobs.tables import UNFINISHED


def _check(session: Session, body: WorkshopBody) -> None:
    if body.model_id:
        records.referenced(session, ModelRow, body.model_id, "model_id")
    if body.portfolio_id:
        records.referenced(session, PortfolioRow, body.portfolio_id, "portfolio_id")


def create(session: Session, user: Actor, body: NewWorkshop) -> Workshop:
    _check(session, body)
    columns = body.model_dump(exclude={"hypercube_ids"}) | {"name": body.name or "Untitled workshop"}
    row = records.add(session, WorkshopRow(author_id=user.id, revision=1, **columns))
    records.note(session, row, "created")
    for place, id in enumerate(body.hypercube_ids):
        with located("hypercube_ids"):
            records.referenced(session, HypercubeRow, id, place)
        include(session, row.id, id)
    return get(session, row.id)


def revise(session: Session, id: str, edited: int, body: WorkshopBody) -> Workshop:
    row = advance(session, WorkshopRow, id, edited)
    _check(session, body)
    records.fill(session, WorkshopRow, id, **body.model_dump() | {"name": body.name or row.name})
    return get(session, id)


def include(session: Session, id: str, hypercube_id: str) -> None:
    row, hypercube = records.lock(session, WorkshopRow, id), records.find(session, HypercubeRow, hypercube_id)
    if session.get(MemberRow, (id, hypercube_id)) is None:
        session.add(MemberRow(workshop_id=id, hypercube_id=hypercube_id))
        records.note(session, row, "hypercube_added", hypercube=hypercube.name, id=hypercube_id)


def exclude(session: Session, id: str, hypercube_id: str) -> None:
    row, hypercube = records.lock(session, WorkshopRow, id), records.find(session, HypercubeRow, hypercube_id)
    if member := session.get(MemberRow, (id, hypercube_id)):
        session.delete(member)
        records.note(session, row, "hypercube_removed", hypercube=hypercube.name, id=hypercube_id)


def summary(session: Session, row: WorkshopRow) -> WorkshopSummary:
    members = select(MemberRow.hypercube_id).filter_by(workshop_id=row.id).order_by(MemberRow.created_at)
    return WorkshopSummary(
        **records.columns(row),
        author=person(session, row.author_id),
        hypercube_ids=list(session.scalars(members)),
    )


def get(session: Session, id: str, as_approved: bool = False) -> Workshop:
    workshop = summary(session, records.find(session, WorkshopRow, id))
    members = [scenarios.scenario(session, workshop, each, as_approved) for each in workshop.hypercube_ids]
    by_economists, by_model = scenarios.weighted(members)
    return Workshop(**dict(workshop), scenarios=members, by_economists=by_economists, by_model=by_model)


def _under_way(session: Session, workshop: Workshop, hypercube: Hypercube) -> RunRow | None:
    held = session.get_one(PortfolioRow, workshop.portfolio_id) if workshop.portfolio_id else None
    same = select(RunRow).filter_by(
        model_id=workshop.model_id,
        hypercube_id=hypercube.id,
        hypercube_revision=hypercube.revision,
        portfolio_id=workshop.portfolio_id,
        portfolio_revision=held.revision if held else None,
        dof=None,
    )
    return session.scalar(same.where(RunRow.status.in_(UNFINISHED)).limit(1))


def run_outdated(session: Session, user: Actor, id: str) -> Rerun:
    """Asking twice, or two people at once, starts nothing twice."""
    records.lock(session, WorkshopRow, id)
    workshop, started = get(session, id), Rerun(runs=[], refused=[])
    if workshop.model_id is None:
        raise ConflictError(f"The workshop “{workshop.name}” has no model. Choose one first.")
    for scenario in workshop.scenarios:
        hypercube = scenario.hypercube
        if hypercube.state in scenarios.CLOSED or (scenario.figures and not scenario.outdated):
            continue
        request = RunRequest(
            model_id=workshop.model_id, portfolio_id=workshop.portfolio_id, hypercube_id=hypercube.id
        )
        try:
            run = _under_way(session, workshop, hypercube) or request_run(session, user, request)
            started.runs.append(RunSummary.model_validate(run))
        except InputError as error:
            started.refused.append(Refused(hypercube_id=hypercube.id, name=hypercube.name, reason=str(error)))
    return started
