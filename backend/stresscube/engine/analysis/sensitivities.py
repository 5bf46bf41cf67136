"""The loss over a ladder of one factor's moves, or a grid of two factors' moves."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Annotated, Literal

import numpy as np
import pydantic

from stresscube.engine.analysis.conditional import losses_under
from stresscube.engine.errors import InputError, Location, located
from stresscube.engine.model import Model
from stresscube.engine.portfolio.positions import Portfolio
from stresscube.engine.portfolio.positions.base import STRICT, Amount, FactorName
from stresscube.engine.portfolio.risk import check_range
from stresscube.engine.portfolio.valuation import Valuation, slopes_of
from stresscube.engine.progress import Progress, no_progress
from stresscube.engine.run import MIN_PATHS, check_run
from stresscube.engine.scenarios.conditions import resolve
from stresscube.engine.scenarios.hypercube import MAX_HORIZON, CoreFactor, Hypercube, Point
from stresscube.engine.scenarios.summary import UNITS, MoveUnit
from stresscube.engine.threads import map_threads
from stresscube.engine.wording import signed_move

Others = Literal["still", "model"]
"""Whether the other factors stand still, or are filled in by the model."""

MAX_CELLS: dict[Others, int] = {"still": 50_000, "model": 450}
_USUAL_MOVES = {
    "percent": (-20.0, -10.0, -5.0, 0.0, 5.0, 10.0, 20.0),
    "bp": (-200.0, -100.0, -50.0, 0.0, 50.0, 100.0, 200.0),
}
_MODELLED_LADDERS = 10
_BLOCK = 1024
_MOST_WARNINGS = 5


@pydantic.dataclasses.dataclass(frozen=True, config=STRICT)
class Axis:
    """Moves are in per cent for a price and basis points for a rate."""

    factor: FactorName
    moves: Annotated[tuple[Amount, ...], pydantic.Field(min_length=1, max_length=101)] | None = None


@dataclass(frozen=True)
class Cell:
    """Filled in by the model: the median, 5% and 95% loss, or nothing if the moves are beyond the model."""

    loss: float | None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Scale:
    factor: str
    unit: MoveUnit
    moves: tuple[float, ...]


@dataclass(frozen=True)
class Ladder(Scale):
    slope: float
    """The loss for each per cent or basis point of a small move at once, with all else still."""
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Sensitivities:
    horizon: int
    others: Others
    ladders: tuple[Ladder, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class RiskMatrix:
    horizon: int
    others: Others
    rows: Scale
    columns: Scale
    cells: tuple[tuple[Cell, ...], ...]
    """[row][column]"""
    warnings: tuple[str, ...]


_Shock = tuple[tuple[Scale, float], ...]


def check_sensitivities(
    model: Model,
    portfolio: Portfolio,
    axes: Sequence[Axis] | None = None,
    *,
    horizon: int = 0,
    others: Others = "still",
) -> list[Scale]:
    _check_setting(model, portfolio, horizon, others)
    names = portfolio.factors[: _MODELLED_LADDERS if others == "model" else None]
    chosen = [Axis(name) for name in names] if axes is None else axes
    scales = [_scale(model, axis, ("axes", place)) for place, axis in enumerate(chosen)]
    _check_size(sum(len(scale.moves) for scale in scales), others, "axes")
    return scales


def sensitivities(
    model: Model,
    portfolio: Portfolio,
    axes: Sequence[Axis] | None = None,
    *,
    horizon: int = 0,
    others: Others = "still",
    rng: np.random.Generator,
    progress: Progress = no_progress,
) -> Sensitivities:
    """By default the portfolio's factors, worst first: only ten if the model fills in the others."""
    scales = check_sensitivities(model, portfolio, axes, horizon=horizon, others=others)
    valuation, slopes, notes = Valuation(model, portfolio, horizon), slopes_of(model, portfolio), []
    if axes is None:
        ranked = _worst_first(valuation, check_sensitivities(model, portfolio, horizon=horizon))
        if len(ranked) > len(scales):
            notes.append(
                f"These are the {len(scales)} of {len(ranked):,} factors that lose most on their own."
            )
        scales = ranked[: len(scales)]
    cells, warnings = _cells(valuation, _rungs(scales), others, rng, progress)
    each = iter(cells)
    ladders = tuple(
        Ladder(s.factor, s.unit, s.moves, slopes.get(s.factor, 0.0), tuple(next(each) for _ in s.moves))
        for s in scales
    )
    return Sensitivities(horizon, others, ladders, (*notes, *warnings))


def check_risk_matrix(
    model: Model,
    portfolio: Portfolio,
    rows: Axis,
    columns: Axis,
    *,
    horizon: int = 0,
    others: Others = "still",
) -> tuple[Scale, Scale]:
    _check_setting(model, portfolio, horizon, others)
    down, across = _scale(model, rows, ("rows",)), _scale(model, columns, ("columns",))
    if rows.factor == columns.factor:
        raise InputError("A risk matrix needs two different factors.", ("columns", "factor"))
    _check_size(len(down.moves) * len(across.moves), others, "columns")
    if others == "model":
        try:
            resolve(model, _hypercube(((down, 0.0), (across, 0.0)), horizon))
        except InputError as error:
            raise InputError(str(error), ("columns", "factor")) from None
    return down, across


def risk_matrix(
    model: Model,
    portfolio: Portfolio,
    rows: Axis,
    columns: Axis,
    *,
    horizon: int = 0,
    others: Others = "still",
    rng: np.random.Generator,
    progress: Progress = no_progress,
) -> RiskMatrix:
    down, across = check_risk_matrix(model, portfolio, rows, columns, horizon=horizon, others=others)
    shocks = [((down, first), (across, second)) for first, second in product(down.moves, across.moves)]
    cells, warnings = _cells(Valuation(model, portfolio, horizon), shocks, others, rng, progress)
    width = len(across.moves)
    grid = tuple(tuple(cells[start : start + width]) for start in range(0, len(cells), width))
    return RiskMatrix(horizon, others, down, across, grid, warnings)


def _check_setting(model: Model, portfolio: Portfolio, horizon: int, others: Others) -> None:
    if not (least := int(others == "model")) <= horizon <= MAX_HORIZON:
        why = " for the model to fill in the other factors" if least else ""
        raise InputError(
            f"The horizon must be {least} to {MAX_HORIZON} steps{why}, not {horizon}.", ("horizon",)
        )
    if others == "model":
        check_run(model, Hypercube(horizon), None, MIN_PATHS)
    with located("portfolio"):
        portfolio.check(model)


def _check_size(cells: int, others: Others, field: str) -> None:
    if cells > MAX_CELLS[others]:
        raise InputError(f"{cells:,} cells are too many: the limit is {MAX_CELLS[others]:,}.", (field,))


def _scale(model: Model, axis: Axis, location: Location) -> Scale:
    unit = UNITS[model.factors[model.index(axis.factor, (*location, "factor"))].kind]
    moves = axis.moves or _USUAL_MOVES[unit]
    if unit == "percent" and min(moves) <= -100:
        message = f"A move of {min(moves):g}% takes {axis.factor} to zero or below."
        raise InputError(message, (*location, "moves", moves.index(min(moves))))
    return Scale(axis.factor, unit, moves)


def _rungs(scales: Sequence[Scale]) -> list[_Shock]:
    return [((scale, move),) for scale in scales for move in scale.moves]


def _worst_first(valuation: Valuation, scales: Sequence[Scale]) -> list[Scale]:
    cells = iter(_still(valuation, _rungs(scales))[0])
    return sorted(scales, key=lambda scale: -max(next(cells).loss or 0.0 for _ in scale.moves))


def _hypercube(shock: _Shock, horizon: int) -> Hypercube:
    return Hypercube(
        horizon, tuple(CoreFactor(s.factor, s.unit, (Point(horizon, move),)) for s, move in shock)
    )


def _cells(
    valuation: Valuation,
    shocks: Sequence[_Shock],
    others: Others,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[list[Cell], tuple[str, ...]]:
    if others == "still":
        return _still(valuation, shocks)
    # The same random numbers in every cell keep the differences between cells smooth.
    seed = rng.integers(2**63)

    def cell(shock: _Shock) -> tuple[Cell, list[str]]:
        hypercube = _hypercube(shock, valuation.horizon)
        losses, warnings = losses_under(valuation, hypercube, np.random.default_rng(seed))
        where = " and ".join(signed_move(s.factor, move, s.unit) for s, move in shock)
        notes = [f"At {where}: {text}" for text in warnings]
        if losses is None:
            return Cell(None), notes
        check_range(losses)
        return Cell(*np.quantile(losses, [0.5, 0.05, 0.95]).tolist()), notes

    results = map_threads(cell, shocks, progress)
    warnings = [text for _, notes in results for text in notes]
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        warnings[_MOST_WARNINGS:] = [f"Other cells have {more:,} more warnings."]
    return [own for own, _ in results], tuple(warnings)


def _still(valuation: Valuation, shocks: Sequence[_Shock]) -> tuple[list[Cell], tuple[str, ...]]:
    """An option that expires on the way meets its factor on the straight path."""
    names = np.array([name for name, _ in valuation.readings], dtype=object)
    shares = np.array([step / valuation.horizon if step else 1.0 for _, step in valuation.readings])
    cells = []
    doubts: dict[str, int] = {}
    for start in range(0, len(shocks), _BLOCK):
        block = shocks[start : start + _BLOCK]
        moves = np.zeros((len(names), len(block)))
        for column, shock in enumerate(block):
            for scale, move in shock:
                own = names == scale.factor
                if scale.unit == "percent":
                    moves[own, column] = 100 * np.expm1(shares[own] * np.log1p(move / 100))
                else:
                    moves[own, column] = shares[own] * move
        losses = valuation.losses_at(moves)
        check_range(losses)
        cells += [Cell(loss + 0.0) for loss in losses.tolist()]
        doubts |= valuation.doubts(moves)
    return cells, tuple(f"In some cells {text}." for text in doubts)
