from typing import Annotated

from fastapi import Query, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from stresscube import records
from stresscube.engine.document import FactorDocument, ModelDocument
from stresscube.engine.scenarios.hypercube import MAX_HORIZON
from stresscube.engine.validation.factor import FactorEvidence
from stresscube.engine.validation.joint import JointEvidence
from stresscube.engine.validation.screening import Screening
from stresscube.features.accounts.access import Curator, Reader, guarded_router
from stresscube.features.datasets.schemas import Series
from stresscube.features.dependencies import Db, Jobs, Wait
from stresscube.features.models import evidence, service, timeline
from stresscube.features.models.schemas import (
    Calendar,
    FitRequest,
    Model,
    ModelFilter,
    ModelSummary,
    RefitRequest,
)
from stresscube.features.models.tables import ModelRow
from stresscube.intake.limits import MAX_FACTORS
from stresscube.jobs import lifecycle
from stresscube.web.downloads import attachment
from stresscube.web.schemas import Count, Name, Page, Rename

router = guarded_router("/models")


class ModelImport(ModelDocument):
    """Stated parameters, or what GET /models/{id}/export gave."""

    name: Name | None = None
    factors: list[FactorDocument] = Field(min_length=1, max_length=MAX_FACTORS)


@router.post("", status_code=202)
def fit_model(body: FitRequest, jobs: Jobs, user: Curator) -> Model:
    with jobs.session() as session:
        return Model.model_validate(service.request_fit(session, user, body))


@router.post("/import", status_code=201)
def import_model(body: ModelImport, database: Db, user: Curator) -> Model:
    with database.session() as session:
        return Model.model_validate(service.import_model(session, user, body.build(), body.name))


@router.post("/{id}/refit", status_code=202)
def refit_model(id: str, jobs: Jobs, user: Curator, body: RefitRequest | None = None) -> Model:
    """A new model with the same options, but for those given, on the newest version of the data."""
    with jobs.session() as session:
        return Model.model_validate(service.request_refit(session, user, id, body or RefitRequest()))


@router.get("")
def list_models(query: Annotated[ModelFilter, Query()], database: Db, _: Reader) -> Page[ModelSummary]:
    with database.session() as session:
        return records.page(session, ModelRow, query, ModelSummary.model_validate)


@router.get("/{id}")
async def get_model(id: str, database: Db, jobs: Jobs, _: Reader, wait: Wait = 0) -> Model:
    def read() -> Model:
        with database.session() as session:
            return Model.model_validate(records.find(session, ModelRow, id))

    await jobs.wait(id, wait)
    return await run_in_threadpool(read)


@router.patch("/{id}")
def rename_model(id: str, body: Rename, database: Db, _: Curator) -> Model:
    with database.session() as session:
        return Model.model_validate(records.rename(session, ModelRow, id, body.name))


@router.delete("/{id}", status_code=204)
def delete_model(id: str, jobs: Jobs, _: Curator) -> None:
    """409 while a run made from it exists."""
    with jobs.session() as session:
        service.delete(session, id)


@router.post("/{id}/cancel")
def cancel_model(id: str, jobs: Jobs, _: Curator) -> ModelSummary:
    """A job that has already ended stays as it is."""
    with jobs.session() as session:
        return ModelSummary.model_validate(lifecycle.cancel(session, ModelRow, id))


@router.get("/{id}/export", response_model=ModelDocument)
def export_model(id: str, database: Db, _: Reader) -> Response:
    """The whole model, as POST /models/import takes it."""
    with database.session() as session:
        row = lifecycle.find_done(session, ModelRow, id)
        content = service.export(session, id)
    return Response(content, media_type="application/json", headers=attachment(f"{row.name}.json"))


@router.get("/{id}/history")
def get_model_history(
    id: str, factor: str, database: Db, _: Reader, steps: Annotated[Count, Query()] = 60
) -> Series:
    """A factor's level today and at up to `steps` earlier steps. Empty for an imported model."""
    with database.session() as session:
        return timeline.past(session, id, factor, steps)


@router.get("/{id}/calendar")
def get_model_calendar(
    id: str, database: Db, _: Reader, steps: Annotated[int, Query(ge=1, le=MAX_HORIZON)] = 20
) -> Calendar:
    """The dates of the coming steps, with no regard to holidays."""
    with database.session() as session:
        return timeline.future(session, id, steps)


@router.get("/{id}/evidence")
def get_model_evidence(id: str, database: Db, _: Reader) -> Screening:
    """What is wrong with the fit, in words, and every factor's tests. 409 for an imported model."""
    return evidence.of_every_factor(database, id)


@router.get("/{id}/evidence/factor")
def get_factor_evidence(id: str, factor: str, database: Db, _: Reader) -> FactorEvidence:
    return evidence.of_factor(database, id, factor)


@router.get("/{id}/evidence/joint")
def get_joint_evidence(
    id: str,
    database: Db,
    _: Reader,
    factors: Annotated[list[str] | None, Query(description="Those to map; repeat the parameter.")] = None,
) -> JointEvidence | None:
    """How the factors move together, in the data and in the model. Null for a model of one factor."""
    return evidence.of_set(database, id, factors)
