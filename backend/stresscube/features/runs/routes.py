from typing import Annotated, Literal

from fastapi import Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from stresscube import records
from stresscube.features.accounts.access import Drafter, Reader, guarded_router
from stresscube.features.dependencies import Db, Jobs, Wait
from stresscube.features.runs import exports, scenario_sets, service, valuing
from stresscube.features.runs.previewer import Previewer
from stresscube.features.runs.schemas import (
    Preview,
    PreviewRequest,
    Run,
    RunFilter,
    RunRequest,
    RunSummary,
    ValuationRequest,
    Valued,
)
from stresscube.features.runs.tables import RunRow
from stresscube.jobs import lifecycle
from stresscube.web.csv import CsvResponse
from stresscube.web.downloads import with_stored
from stresscube.web.lanes import Lane
from stresscube.web.schemas import Page, Rename

router = guarded_router("/runs")
preview_router = guarded_router("/previews")

# The first answer after a drag never waits for a refined one.
_QUICK, _REFINED = Lane(2), Lane(2)
_VALUING = Lane(2)


@router.post("", status_code=202, response_model=Run)
def start_run(body: RunRequest, jobs: Jobs, user: Drafter) -> Response:
    with jobs.session() as session:
        return with_stored(
            RunSummary.model_validate(service.request_run(session, user, body)), 202, result=None
        )


@router.get("")
def list_runs(query: Annotated[RunFilter, Query()], database: Db, _: Reader) -> Page[RunSummary]:
    with database.session() as session:
        return records.page(session, RunRow, query, RunSummary.model_validate)


@router.get("/{id}", response_model=Run)
async def get_run(id: str, database: Db, jobs: Jobs, _: Reader, wait: Wait = 0) -> Response:
    def read() -> Response:
        with database.session() as session:
            row = records.find(session, RunRow, id)
            return with_stored(RunSummary.model_validate(row), result=row.result if row.done else None)

    await jobs.wait(id, wait)
    return await run_in_threadpool(read)


@router.patch("/{id}")
def rename_run(id: str, body: Rename, database: Db, _: Drafter) -> RunSummary:
    with database.session() as session:
        return RunSummary.model_validate(records.rename(session, RunRow, id, body.name))


@router.delete("/{id}", status_code=204)
def delete_run(id: str, jobs: Jobs, _: Drafter) -> None:
    """Its scenarios and studies go with it."""
    with jobs.session() as session:
        lifecycle.remove(session, RunRow, id)


@router.post("/{id}/cancel")
def cancel_run(id: str, jobs: Jobs, _: Drafter) -> RunSummary:
    """A job that has already ended stays as it is."""
    with jobs.session() as session:
        return RunSummary.model_validate(lifecycle.cancel(session, RunRow, id))


@router.get("/{id}/scenarios.csv", response_class=CsvResponse)
def download_scenarios(id: str, database: Db, _: Reader) -> CsvResponse:
    """A row per equally likely path, and a column per factor with its move at the horizon."""
    with database.session() as session:
        row = lifecycle.find_done(session, RunRow, id)
        lines = exports.scenarios_csv(database, row, scenario_sets.layout_of(row))
        return CsvResponse(lines, name=f"{row.name} scenarios")


@router.get("/{id}/condensed.csv", response_class=CsvResponse)
def download_condensed(
    id: str, database: Db, _: Reader, method: Literal["median", "mean"] = "median"
) -> CsvResponse:
    """One path per factor: a row per step, and a column per factor with its move since today."""
    with database.session() as session:
        row = lifecycle.find_done(session, RunRow, id)
        return CsvResponse(exports.condensed_csv(row, method), name=f"{row.name} {method}")


@router.post("/{id}/valuations")
async def value_on_run(id: str, body: ValuationRequest, request: Request, database: Db, _: Reader) -> Valued:
    """A portfolio or some positions on the run's stored scenarios. Nothing is simulated or stored."""
    return await _VALUING.run(request, lambda progress: valuing.details(database, id, body, progress))


@preview_router.post("", response_model=Preview)
async def preview_hypercube(body: PreviewRequest, request: Request, _: Reader) -> Response:
    """Answer at once and store nothing. The work stops if the client hangs up."""
    previewer: Previewer = request.app.state.previewer
    lane = _QUICK if body.quick else _REFINED
    content = await lane.run(request, lambda progress: previewer.answer(body, progress))
    return Response(content, media_type="application/json")
