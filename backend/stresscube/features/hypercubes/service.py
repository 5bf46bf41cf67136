from sqlalchemy import select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.cache import Cache
from stresscube.engine.errors import InputError
from stresscube.features.accounts.schemas import Actor
from stresscube.features.audit import service as audit
from stresscube.features.hypercubes.differences import difference
from stresscube.features.hypercubes.schemas import (
    Difference,
    Duplication,
    Hypercube,
    HypercubeBody,
    HypercubeFilter,
)
from stresscube.features.hypercubes.tables import HypercubeRevision, HypercubeRow
from stresscube.features.review.tables import ReviewRow
from stresscube.features.revisions.store import Store
from stresscube.features.runs.tables import RunRow

STORE = Store(HypercubeRow, HypercubeRevision, HypercubeBody, Hypercube)

# Every open editor asks for the same list after each change.
_pages = Cache[bytes](8)


def page(session: Session, query: HypercubeFilter) -> bytes:
    """The JSON of a page of hypercubes, which names their authors."""
    key = (session.get_bind(), audit.last_change(session, "hypercube", "user"), *query.model_dump().values())
    return _pages.get(key, lambda: STORE.page(session, query).model_dump_json().encode())


def get(session: Session, id: str, number: int | None = None) -> Hypercube:
    """An earlier revision has the state that its last review left it in."""
    shown = STORE.get(session, id, number)
    if number is not None and number != session.get_one(HypercubeRow, id).revision:
        reviews = select(ReviewRow.state).filter_by(hypercube_id=id, revision=number)
        shown.state = session.scalar(reviews.order_by(ReviewRow.created_at.desc()).limit(1)) or "draft"
    return shown


def compare(session: Session, id: str, base: int | None, number: int | None) -> Difference:
    after = get(session, id, number)
    return difference(get(session, id, base or max(after.revision - 1, 1)), after)


def writers(session: Session, row: HypercubeRow, number: int) -> set[str]:
    """The ids of everyone who had a hand in this revision."""
    revisions = select(HypercubeRevision.author_id).filter_by(owner_id=row.id)
    return {*session.scalars(revisions.where(HypercubeRevision.number <= number)), *row.earlier_writers}


def _source(session: Session, id: str, number: int | None) -> tuple[HypercubeRow, HypercubeBody, int]:
    row = records.find(session, HypercubeRow, id)
    try:
        return row, *STORE.load(session, id, number)
    except InputError as error:
        raise InputError(str(error), ("revision",)) from None


def restore(session: Session, user: Actor, id: str, edited: int, number: int) -> Hypercube:
    _, body, _ = _source(session, id, number)
    return STORE.revise(session, user, id, edited, body, f"Restored from revision {number}")


def duplicate(session: Session, user: Actor, id: str, request: Duplication) -> Hypercube:
    row, body, number = _source(session, id, request.revision)
    named = body.model_copy(update={"name": request.name or records.default_name(f"Copy of {body.name}")})
    copy = STORE.create(session, user, named, f"Copied from revision {number} of “{body.name}”")
    records.fill(session, HypercubeRow, copy.id, earlier_writers=sorted(writers(session, row, number)))
    return copy


def delete(session: Session, id: str) -> None:
    row = records.lock(session, HypercubeRow, id)
    records.require_unused(session, row, RunRow, RunRow.hypercube_id == id)
    session.delete(row)
