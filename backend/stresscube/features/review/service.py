"""Every change of a hypercube's state. Each first locks the hypercube, as an edit does.

draft → in review → approved | rejected → retired,   in review → draft when withdrawn
"""

from sqlalchemy import select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.db import now
from stresscube.engine.errors import InputError
from stresscube.errors import ConflictError, ForbiddenError
from stresscube.features.accounts.actors import person, person_if_any
from stresscube.features.accounts.schemas import GRANTS, Actor
from stresscube.features.hypercubes import service as hypercubes
from stresscube.features.hypercubes.schemas import Hypercube
from stresscube.features.hypercubes.tables import HypercubeRow
from stresscube.features.review.schemas import Decision, Review, ReviewState
from stresscube.features.review.tables import ReviewRow
from stresscube.features.runs import pruning, scenario_sets
from stresscube.features.runs.tables import RunRow
from stresscube.jobs import lifecycle
from stresscube.web.schemas import Page, Paging

_IS = {
    "draft": "is a draft",
    "in_review": "is in review already",
    "approved": "has been approved",
    "rejected": "has been rejected",
    "retired": "has been retired",
}


def _reviews(session: Session, id: str, state: ReviewState) -> list[ReviewRow]:
    return list(session.scalars(select(ReviewRow).filter_by(hypercube_id=id, state=state)))


def _awaiting(session: Session, row: HypercubeRow) -> ReviewRow:
    if row.state != "in_review":
        raise ConflictError(f"“{row.name}” awaits no decision: it {_IS[row.state]}.")
    return _reviews(session, row.id, "in_review")[0]


def _record(
    session: Session, row: HypercubeRow, review: ReviewRow, verb: str, comment: str | None = None
) -> None:
    details = {"review_id": review.id, "revision": review.revision, "run_id": review.run_id}
    records.note(session, row, verb, **details | ({"comment": comment} if comment else {}))
    records.explained(session).add(review.id)


def _require_made_from(run: RunRow, row: HypercubeRow) -> None:
    if run.hypercube_id != row.id:
        raise InputError(f"The run “{run.name}” was made from another hypercube.", ("run_id",))
    if run.hypercube_revision != row.revision:
        raise InputError(
            f"The run was made from revision {run.hypercube_revision}, but the latest is {row.revision}. "
            "Run that, and submit the new run.",
            ("run_id",),
        )
    if not run.done:
        raise ConflictError(lifecycle.why_not_done(run))


def submit(session: Session, user: Actor, id: str, run_id: str) -> Hypercube:
    row = records.lock(session, HypercubeRow, id)
    if row.state != "draft":
        remedy = "" if row.state == "in_review" else " Edit it to start a new draft."
        raise ConflictError(f"“{row.name}” {_IS[row.state]}.{remedy}")
    run = records.referenced(session, RunRow, run_id, "run_id")
    pruning.lock(session, run_id)
    _require_made_from(run, row)
    scenario_sets.require_unpruned(run)
    review = ReviewRow(
        name=row.name, author_id=user.id, hypercube_id=id, revision=row.revision, run_id=run_id
    )
    row.state = "in_review"
    _record(session, row, records.add(session, review), "submitted")
    return hypercubes.get(session, id)


def withdraw(session: Session, id: str) -> Hypercube:
    row = records.lock(session, HypercubeRow, id)
    review = _awaiting(session, row)
    row.state = "draft"
    _record(session, row, review, "withdrawn")
    session.delete(review)
    return hypercubes.get(session, id)


def decide(session: Session, user: Actor, id: str, body: Decision) -> Hypercube:
    row = records.lock(session, HypercubeRow, id)
    review = _awaiting(session, row)
    if user.id in hypercubes.writers(session, row, review.revision):
        raise ForbiddenError("You wrote or edited this scenario, so someone else must decide on it.")
    if body.review_id not in (None, review.id):
        raise ConflictError(f"“{row.name}” was submitted anew since you read it. Read it again.")
    if body.decision == "approve":
        for earlier in _reviews(session, id, "approved"):
            _retire(session, user, row, earlier, f"Replaced by revision {review.revision}.")
        row.approved_revision = review.revision
    row.state = review.state = "approved" if body.decision == "approve" else "rejected"
    review.decision, review.comment = body.decision, body.comment
    review.decider_id, review.decided_at = user.id, now()
    review.issuer_id = user.issuer.id if user.issuer and user.issuer.id != user.id else None
    _record(session, row, review, review.state, body.comment)
    return hypercubes.get(session, id)


def _retire(session: Session, user: Actor, row: HypercubeRow, review: ReviewRow, why: str | None) -> None:
    review.state, review.retirer_id, review.retired_at, review.retirement = "retired", user.id, now(), why
    _record(session, row, review, "retired", why)


def retire(session: Session, user: Actor, id: str, why: str | None) -> Hypercube:
    """Ends the approval that stands, and a rejection of the latest revision. A newer draft goes on."""
    row = records.lock(session, HypercubeRow, id)
    rejected = [review for review in _reviews(session, id, "rejected") if review.revision == row.revision]
    ended = _reviews(session, id, "approved") + rejected
    if not ended:
        raise ConflictError(f"“{row.name}” has no decision to retire: it {_IS[row.state]}.")
    for review in ended:
        _retire(session, user, row, review, why)
    row.approved_revision = None
    if row.state in ("approved", "rejected"):
        row.state = "retired"
    return hypercubes.get(session, id)


def show(session: Session, user: Actor, review: ReviewRow) -> Review:
    writers = hypercubes.writers(session, session.get_one(HypercubeRow, review.hypercube_id), review.revision)
    open_to_role = review.state == "in_review" and "decide" in GRANTS[user.role]
    return Review(
        **records.columns(review),
        submitted_by=person(session, review.author_id),
        writers=sorted((person(session, id) for id in writers), key=lambda one: one.name),
        may_decide=open_to_role and user.id not in writers,
        decided_by=person_if_any(session, review.decider_id),
        token_issued_by=person_if_any(session, review.issuer_id),
        token_from_writer=review.issuer_id in writers,
        retired_by=person_if_any(session, review.retirer_id),
    )


def page(session: Session, user: Actor, id: str, paging: Paging) -> Page[Review]:
    records.find(session, HypercubeRow, id)
    return records.page(
        session, ReviewRow, paging, lambda row: show(session, user, row), ReviewRow.hypercube_id == id
    )
