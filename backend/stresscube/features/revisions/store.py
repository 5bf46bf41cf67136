from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.engine.errors import InputError
from stresscube.errors import NotFoundError, StaleError
from stresscube.features.accounts.actors import person
from stresscube.features.accounts.schemas import Actor
from stresscube.features.accounts.tables import UserRow
from stresscube.features.revisions.schemas import RevisedBody, RevisedView, RevisionSummary
from stresscube.features.revisions.tables import Revised, Revision
from stresscube.web.schemas import Page, Paging

Sent = TypeVar("Sent", bound=RevisedBody)
Shown = TypeVar("Shown", bound=RevisedView)
Row = TypeVar("Row", bound=Revised)


def advance(session: Session, table: type[Row], id: str, edited: int) -> Row:
    """Locks the row and counts its revision up. Of edits made to the same revision, only one gets through."""
    row = records.find(session, table, id)
    counted = update(table).where(table.id == id, table.revision == edited).values(revision=edited + 1)
    advanced = session.scalar(counted.returning(table.id))
    session.expire(row)
    row = records.find(session, table, id)
    if not advanced:
        raise StaleError(
            f"You edited revision {edited} of “{row.name}”, but the latest is {row.revision}. "
            "Load it and make your change again."
        )
    return row


@dataclass(frozen=True)
class Store(Generic[Sent, Shown]):
    """The revisions of one kind of thing."""

    table: type[Revised]
    revisions: type[Revision]
    body: type[Sent]
    view: type[Shown]

    def create(self, session: Session, user: Actor, body: Sent, note: str | None = None) -> Shown:
        body.to_engine()
        name = body.name or f"Untitled {self.table.noun}"
        row = records.add(session, self.table(name=name, author_id=user.id, revision=1))
        return self._append(session, user, row, body, note)

    def revise(
        self, session: Session, user: Actor, id: str, edited: int, body: Sent, note: str | None = None
    ) -> Shown:
        """`edited` is the revision that the change was made to. Without a name, the old one stays."""
        records.find(session, self.table, id)
        body.to_engine()
        row = advance(session, self.table, id, edited)
        row.reopen()
        row.name = body.name or row.name
        return self._append(session, user, row, body, note)

    def get(self, session: Session, id: str, number: int | None = None) -> Shown:
        row = records.find(session, self.table, id)
        return self._show(session, row, self._revision(session, row, number))

    def page(self, session: Session, paging: Paging) -> Page[Shown]:
        def latest_revisions_and_authors(rows: Sequence[Revised]) -> list[object]:
            table, revisions = self.table, self.revisions
            latest = (table.id == revisions.owner_id) & (table.revision == revisions.number)
            wanted = select(revisions).join(table, latest).where(table.id.in_([row.id for row in rows]))
            found = session.scalars(wanted).all()
            authors = {row.author_id for row in rows} | {revision.author_id for revision in found}
            return [*found, *session.scalars(select(UserRow).where(UserRow.id.in_(authors)))]

        def show(row: Revised) -> Shown:
            return self._show(session, row, self._revision(session, row))

        return records.page(session, self.table, paging, show, along=latest_revisions_and_authors)

    def history(self, session: Session, id: str, paging: Paging) -> Page[RevisionSummary]:
        total, number = records.find(session, self.table, id).revision, self.revisions.number
        newest = total - paging.offset
        wanted = select(self.revisions).filter_by(owner_id=id).where(number <= newest)
        # One more than is shown, to compare the last with.
        found = session.scalars(wanted.order_by(number.desc()).limit(paging.limit + 1)).all()
        bodies = [self.body.model_validate(revision.body) for revision in found]
        items = [
            RevisionSummary(
                revision=revision.number,
                name=revision.body["name"],
                created_at=revision.created_at,
                author=person(session, revision.author_id),
                changed=[field for field, value in body if value != getattr(before, field)],
                note=revision.note,
            )
            for revision, body, before in zip(found, bodies, bodies[1:] + bodies[-1:], strict=True)
        ]
        return Page[RevisionSummary](items=items[: paging.limit], total=total)

    def load(self, session: Session, id: str, number: int | None = None) -> tuple[Sent, int]:
        """The body and number named by fields such as `portfolio_id` and `portfolio_revision`."""
        row = records.referenced(session, self.table, id, f"{self.table.noun}_id")
        try:
            revision = self._revision(session, row, number)
        except NotFoundError as error:
            raise InputError(str(error), (f"{self.table.noun}_revision",)) from None
        return self.body.model_validate(revision.body), revision.number

    def _revision(self, session: Session, row: Revised, number: int | None = None) -> Revision:
        revision = session.get(self.revisions, {"owner_id": row.id, "number": number or row.revision})
        if revision is None:
            raise NotFoundError(f"“{row.name}” has no revision {number}; its latest is {row.revision}.")
        records.hold(session, [revision])
        return revision

    def _append(self, session: Session, user: Actor, row: Revised, body: Sent, note: str | None) -> Shown:
        revision = self.revisions(
            owner_id=row.id,
            number=row.revision,
            author_id=user.id,
            note=note,
            body=body.model_dump(mode="json") | {"name": row.name},
        )
        session.add(revision)
        session.flush()
        details = {"revision": row.revision} | ({"note": note} if note else {})
        records.note(session, row, "revised" if row.revision > 1 else "created", **details)
        return self._show(session, row, revision)

    def _show(self, session: Session, row: Revised, revision: Revision) -> Shown:
        dated = {"revision": revision.number, "updated_at": revision.created_at}
        people = {"author": person(session, row.author_id), "updated_by": person(session, revision.author_id)}
        return self.view.model_validate(records.columns(row) | revision.body | dated | people)
