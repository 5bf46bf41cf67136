"""A run's paths in the database, in chunks, so that no step holds a second copy of them all."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from stresscube.db import Database
from stresscube.engine.arrays import Singles
from stresscube.engine.portfolio.positions.base import Reading
from stresscube.engine.portfolio.valuation import ScenarioSet
from stresscube.errors import ConflictError, NotFoundError
from stresscube.features.runs.tables import RunRow, ScenarioChunk

_FORMAT = "<f4"
_MOVES_PER_CHUNK = 2**18


class Layout(NamedTuple):
    """A chunk has a row for each of `factors`, at the horizon, and then one for each of `earlier`."""

    horizon: int
    factors: list[str]
    earlier: list[Reading]
    held_still: list[str]
    group_sizes: list[int] | None
    """Of the runs of paths that depend on each other. None if all paths are independent."""


def why_pruned(run: RunRow) -> str:
    return (
        f"The paths of the run “{run.name}” were pruned on {run.pruned_at:%Y-%m-%d}. "
        f"To have them back, run it again with its seed, {run.seed}."
    )


def require_unpruned(run: RunRow) -> None:
    if run.pruned_at:
        raise ConflictError(why_pruned(run))


def layout_of(run: RunRow) -> Layout:
    require_unpruned(run)
    assert run.layout is not None, "only a finished run has scenarios"
    layout = Layout(factors=run.factors, **run.layout)
    return layout._replace(earlier=[(name, step) for name, step in layout.earlier])


def describe(scenarios: ScenarioSet) -> dict[str, Any]:
    """Values for the run's columns."""
    groups = scenarios.groups
    shared = groups is not None and groups[-1] < scenarios.paths - 1
    layout = {
        "horizon": scenarios.horizon,
        "earlier": list(scenarios.earlier),
        "held_still": list(scenarios.held_still),
        "group_sizes": np.bincount(groups).tolist() if groups is not None and shared else None,
    }
    return {"factors": list(scenarios.names), "layout": layout}


def write(session: Session, run_id: str, scenarios: ScenarioSet) -> None:
    parts = [scenarios.moves, *(moves[None] for moves in scenarios.earlier.values())]
    size, connection = max(1, _MOVES_PER_CHUNK // sum(map(len, parts))), session.connection()
    for first in range(0, scenarios.paths, size):
        chunk = np.concatenate([part[:, first : first + size] for part in parts], dtype=_FORMAT)
        connection.execute(
            insert(ScenarioChunk), {"run_id": run_id, "first_path": first, "moves": chunk.tobytes()}
        )


def read(database: Database, run: RunRow, layout: Layout) -> Iterator[Singles]:
    """Chunks of [row, path]. No connection is held between them, however slow the reader."""
    first = 0
    while first < run.paths:
        wanted = select(ScenarioChunk.moves).filter_by(run_id=run.id, first_path=first)
        with database.session() as session:
            content = session.scalar(wanted)
        if content is None:
            raise NotFoundError(
                f"The run “{run.name}” was deleted or pruned while its paths were being read."
            )
        chunk = np.frombuffer(content, _FORMAT).reshape(len(layout.factors) + len(layout.earlier), -1)
        first += chunk.shape[1]
        yield chunk


def load(database: Database, run: RunRow, layout: Layout, factors: Collection[str]) -> ScenarioSet:
    """The moves of those of `factors` that the run has."""
    stored = [*((name, layout.horizon) for name in layout.factors), *layout.earlier]
    rows = [row for row, (name, _) in enumerate(stored) if name in factors]
    moves, first = np.empty((len(rows), run.paths), np.float32), 0
    for chunk in read(database, run, layout):
        moves[:, first : first + chunk.shape[1]] = chunk[rows]
        first += chunk.shape[1]
    names, sizes = tuple(name for name in layout.factors if name in factors), layout.group_sizes
    return ScenarioSet(
        layout.horizon,
        names,
        moves[: len(names)],
        earlier={stored[row]: own for row, own in zip(rows[len(names) :], moves[len(names) :], strict=True)},
        held_still=tuple(layout.held_still),
        groups=np.arange(run.paths) if sizes is None else np.arange(len(sizes)).repeat(sizes),
    )
