"""A run's headline, with all that it was computed from."""

import math
from typing import Any

import orjson
from sqlalchemy import select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.cache import Cache
from stresscube.features.datasets.tables import DatasetRow
from stresscube.features.hypercubes import service as hypercubes
from stresscube.features.models.tables import ModelRow
from stresscube.features.portfolios.tables import PortfolioRevision
from stresscube.features.review.schemas import Compared, Figures, HorizonMove, Source
from stresscube.features.runs.schemas import RunResult
from stresscube.features.runs.tables import RunRow
from stresscube.jobs import lifecycle

# A result is mostly fans, which are slow to parse and not wanted here.
_headlines = Cache[dict[str, Any]](2000)
# Finding one means parsing all the positions.
_portfolio_names = Cache[str](2000)

# With fewer, under 20 paths lie beyond the 99% level, whichever levels the run itself asked for.
_FEWEST_PATHS = 2_000


def result_of(run: RunRow) -> RunResult:
    assert run.result is not None, "only a finished run has a result"
    return RunResult.model_validate_json(run.result)


def _caveats(run: RunRow) -> list[str]:
    """What the run's author chose, and whoever decides on its figures must be told."""
    caveats = []
    if run.portfolio_id is None:
        caveats.append("This run has no portfolio, so it shows no loss and tests no limit.")
    if run.paths < _FEWEST_PATHS:
        caveats.append(f"This run has only {run.paths:,} paths, too few to rest a decision on.")
    if run.dof is not None:
        caveats.append(f"This run replaces the model's copula by one with {run.dof:g} degrees of freedom.")
    return caveats


def _headline(run: RunRow) -> dict[str, Any]:
    result = orjson.loads(run.result or b"")
    result["warnings"] = [*_caveats(run), *result["warnings"]]
    years = result["rarity"] and result["rarity"]["long_run"]["waiting_years"]
    # Occurrences that come once in so many years, at random times.
    yearly = {"yearly_probability": -math.expm1(-1 / years) if years else None}
    return {field: result[field] for field in ("rarity", "median_loss", "risk", "warnings")} | yearly


def _portfolio_name(session: Session, run: RunRow) -> str:
    """As it was in the revision that the run used."""
    name = select(PortfolioRevision.body["name"].as_string())
    wanted = name.filter_by(owner_id=run.portfolio_id, number=run.portfolio_revision)
    key = (run.portfolio_id, run.portfolio_revision)
    return _portfolio_names.get(key, lambda: str(session.scalars(wanted).one()))


def source_of(session: Session, run: RunRow) -> Source:
    model = records.find(session, ModelRow, run.model_id)
    names = {
        "run_id": run.id,
        "dataset_id": model.dataset_id,
        "dataset_name": model.dataset_id and records.find(session, DatasetRow, model.dataset_id).name,
        "model_name": model.name,
        "today": model.today,
        "portfolio_name": run.portfolio_id and _portfolio_name(session, run),
    }
    return Source.model_validate(
        {field: getattr(run, field) for field in Source.model_fields.keys() - names} | names
    )


def figures(session: Session, run_id: str) -> Figures:
    run = lifecycle.find_done(session, RunRow, run_id)
    return Figures(source=source_of(session, run), **_headlines.get(run_id, lambda: _headline(run)))


def moves(result: RunResult) -> dict[str, HorizonMove]:
    ends = {"low": "0.05", "median": "0.5", "high": "0.95"}
    return {
        name: HorizonMove(unit=fan.unit, **{end: fan.quantiles[level][-1] for end, level in ends.items()})
        for name, fan in result.factors.items()
    }


def compared(session: Session, run_id: str) -> Compared:
    run = lifecycle.find_done(session, RunRow, run_id)
    result = result_of(run)
    return Compared(
        hypercube=hypercubes.get(session, run.hypercube_id, run.hypercube_revision),
        figures=figures(session, run_id),
        histogram=result.histogram,
        moves=moves(result),
    )
