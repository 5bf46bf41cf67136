"""The approved set: its figures now, at the last meeting, and on a new model or portfolio."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.db import now
from stresscube.engine.errors import InputError
from stresscube.features.accounts.actors import person
from stresscube.features.accounts.schemas import Actor
from stresscube.features.hypercubes import service as hypercubes
from stresscube.features.models import service as models
from stresscube.features.portfolios.tables import PortfolioRow
from stresscube.features.review import service
from stresscube.features.review.figures import figures
from stresscube.features.review.schemas import (
    Approved,
    Awaiting,
    Committee,
    Meeting,
    NewMeeting,
    Refused,
    Rerun,
    RerunRequest,
    ReviewState,
)
from stresscube.features.review.tables import MarkRow, MeetingRow, RerunRow, ReviewRow
from stresscube.features.runs.schemas import RunRequest, RunSummary
from stresscube.features.runs.service import request_run
from stresscube.features.runs.tables import RunRow
from stresscube.jobs.tables import UNFINISHED


def reviews_in(session: Session, state: ReviewState) -> list[ReviewRow]:
    """Oldest first."""
    return list(session.scalars(select(ReviewRow).filter_by(state=state).order_by(ReviewRow.created_at)))


def _reruns(session: Session, review: ReviewRow) -> list[RunRow]:
    wanted = (
        select(RunRow).join(RerunRow, RerunRow.run_id == RunRow.id).where(RerunRow.review_id == review.id)
    )
    return list(session.scalars(wanted.order_by(RerunRow.created_at.desc())))


def _standing(session: Session, review: ReviewRow, reruns: list[RunRow]) -> RunRow:
    return next((run for run in reruns if run.done), None) or records.find(session, RunRow, review.run_id)


def standing_run(session: Session, review: ReviewRow) -> RunRow:
    return _standing(session, review, _reruns(session, review))


def _approved(session: Session, user: Actor, review: ReviewRow, meeting: MeetingRow | None) -> Approved:
    mark = session.get(MarkRow, (meeting.id, review.hypercube_id)) if meeting else None
    reruns = _reruns(session, review)
    newest = next(iter(reruns), None)
    return Approved(
        hypercube=hypercubes.get(session, review.hypercube_id, review.revision),
        review=service.show(session, user, review),
        figures=figures(session, _standing(session, review, reruns).id),
        at_approval=figures(session, review.run_id),
        at_meeting=figures(session, mark.run_id) if mark else None,
        rerun=RunSummary.model_validate(newest) if newest and not newest.done else None,
    )


def home(session: Session, user: Actor, meeting_id: str | None) -> Committee:
    meeting = (
        records.referenced(session, MeetingRow, meeting_id, "meeting_id")
        if meeting_id
        else session.scalar(select(MeetingRow).order_by(MeetingRow.created_at.desc()).limit(1))
    )
    awaiting = [
        Awaiting(
            hypercube=hypercubes.get(session, review.hypercube_id, review.revision),
            review=service.show(session, user, review),
            figures=figures(session, review.run_id),
        )
        for review in reviews_in(session, "in_review")
    ]
    return Committee(
        awaiting=awaiting,
        approved=[_approved(session, user, review, meeting) for review in reviews_in(session, "approved")],
        meeting=show_meeting(session, meeting) if meeting else None,
    )


def show_meeting(session: Session, row: MeetingRow) -> Meeting:
    return Meeting(**records.columns(row), author=person(session, row.author_id))


def record_meeting(session: Session, user: Actor, body: NewMeeting) -> Meeting:
    name = body.name or f"Meeting of {now():%Y-%m-%d}"
    row = records.add(session, MeetingRow(name=name, author_id=user.id, minutes=body.minutes))
    session.add_all(
        [
            MarkRow(
                meeting_id=row.id, hypercube_id=review.hypercube_id, run_id=standing_run(session, review).id
            )
            for review in reviews_in(session, "approved")
        ]
    )
    return show_meeting(session, row)


def _again(session: Session, user: Actor, review: ReviewRow, request: RerunRequest) -> RunRow:
    """The seed stays, so that figures move with the model and the portfolio, and little by chance."""
    submitted, standing = records.find(session, RunRow, review.run_id), standing_run(session, review)
    same = {field: getattr(submitted, field) for field in RunRequest.model_fields}
    new = {
        "name": review.name,
        "model_id": request.model_id or standing.model_id,
        "portfolio_id": request.portfolio_id or standing.portfolio_id,
        "portfolio_revision": None,
        "paths": request.paths or submitted.paths,
    }
    run = request_run(session, user, RunRequest.model_validate(same | new))
    # Runs that have been overtaken can be deleted again, unless a meeting saw them.
    spent = [
        old.id for old in _reruns(session, review) if old is not standing and old.status not in UNFINISHED
    ]
    session.execute(delete(RerunRow).where(RerunRow.run_id.in_(spent)))
    session.add(RerunRow(run_id=run.id, review_id=review.id))
    records.note(session, run, "created", rerun_of_review=review.id)
    return run


def rerun(session: Session, user: Actor, request: RerunRequest) -> Rerun:
    if request.model_id:
        models.load(session, request.model_id)
    if request.portfolio_id:
        records.referenced(session, PortfolioRow, request.portfolio_id, "portfolio_id")
    started = Rerun(runs=[], refused=[])
    for review in reviews_in(session, "approved"):
        try:
            started.runs.append(RunSummary.model_validate(_again(session, user, review, request)))
        except InputError as error:
            started.refused.append(
                Refused(hypercube_id=review.hypercube_id, name=review.name, reason=str(error))
            )
    return started
