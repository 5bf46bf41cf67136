from typing import Annotated

from fastapi import Query, Response

from stresscube.features.accounts.access import Drafter, Reader, guarded_router
from stresscube.features.dependencies import Db, Paged
from stresscube.features.hypercubes import service
from stresscube.features.hypercubes.schemas import (
    Difference,
    Duplication,
    Hypercube,
    HypercubeBody,
    HypercubeFilter,
    Restoration,
)
from stresscube.features.revisions.headers import ChosenRevision, EditedRevision, tagged
from stresscube.features.revisions.schemas import RevisionSummary
from stresscube.web.schemas import Count, Page

router = guarded_router("/hypercubes")


@router.post("", status_code=201)
def create_hypercube(body: HypercubeBody, response: Response, database: Db, user: Drafter) -> Hypercube:
    with database.session() as session:
        return tagged(response, service.STORE.create(session, user, body))


@router.get("", response_model=Page[Hypercube])
def list_hypercubes(query: Annotated[HypercubeFilter, Query()], database: Db, _: Reader) -> Response:
    with database.session() as session:
        return Response(service.page(session, query), media_type="application/json")


@router.get("/{id}")
def get_hypercube(
    id: str, response: Response, database: Db, _: Reader, revision: ChosenRevision = None
) -> Hypercube:
    with database.session() as session:
        return tagged(response, service.get(session, id, revision))


@router.put("/{id}")
def revise_hypercube(
    id: str, body: HypercubeBody, edited: EditedRevision, response: Response, database: Db, user: Drafter
) -> Hypercube:
    """Make a new revision. 412 if someone else made one since the one in If-Match; 409 in review."""
    with database.session() as session:
        return tagged(response, service.STORE.revise(session, user, id, edited, body))


@router.delete("/{id}", status_code=204)
def delete_hypercube(id: str, database: Db, _: Drafter) -> None:
    """409 while a run made from it exists, and for good once it has had a decision."""
    with database.session() as session:
        service.delete(session, id)


@router.get("/{id}/revisions")
def list_hypercube_revisions(id: str, paging: Paged, database: Db, _: Reader) -> Page[RevisionSummary]:
    with database.session() as session:
        return service.STORE.history(session, id, paging)


@router.get("/{id}/difference")
def compare_hypercube_revisions(
    id: str,
    database: Db,
    _: Reader,
    revision: ChosenRevision = None,
    base: Annotated[Count | None, Query(description="By default, the revision before.")] = None,
) -> Difference:
    with database.session() as session:
        return service.compare(session, id, base, revision)


@router.post("/{id}/restore")
def restore_hypercube(
    id: str, body: Restoration, edited: EditedRevision, response: Response, database: Db, user: Drafter
) -> Hypercube:
    """Make a new revision that repeats an earlier one."""
    with database.session() as session:
        return tagged(response, service.restore(session, user, id, edited, body.revision))


@router.post("/{id}/duplicate", status_code=201)
def duplicate_hypercube(
    id: str, response: Response, database: Db, user: Drafter, body: Duplication | None = None
) -> Hypercube:
    """A new draft. Those who wrote the original count as its writers too."""
    with database.session() as session:
        return tagged(response, service.duplicate(session, user, id, body or Duplication()))
