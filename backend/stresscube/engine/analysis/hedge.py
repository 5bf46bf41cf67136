"""The trades that minimise ES under a hypercube: the linear programme of Rockafellar and Uryasev (2000)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pydantic
from scipy import optimize

from stresscube.engine.arrays import Floats
from stresscube.engine.errors import InputError, located
from stresscube.engine.model import Model
from stresscube.engine.portfolio.positions import Portfolio, Position
from stresscube.engine.portfolio.positions.base import STRICT, Amount
from stresscube.engine.portfolio.risk import Losses, check_range, measure_losses
from stresscube.engine.portfolio.valuation import Valuation
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.run import UNSTRESSED_PATHS, check_run
from stresscube.engine.scenarios.conditions import resolve
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.hypercube import Hypercube
from stresscube.engine.scenarios.simulation import Scenarios, simulate
from stresscube.engine.threads import serial_blas

MAX_INSTRUMENTS, MAX_PATHS = 100, 200_000
_IDLE = 1e-6
"""A toll on each unit traded, as a share of its typical gain, so that what does nothing is left alone."""


@pydantic.dataclasses.dataclass(frozen=True, config=STRICT)
class Instrument:
    """Between `at_least` and `at_most` times `position` may be added, at the model's price."""

    position: Position
    at_least: Amount
    at_most: Amount


@dataclass(frozen=True)
class Trade:
    multiple: float
    position: Position
    """The instrument's, times the multiple."""
    at_bound: bool


@dataclass(frozen=True)
class Hedge:
    """All four `Losses` are measured on paths that the search never saw."""

    level: float
    trades: tuple[Trade, ...]
    before: Losses
    after: Losses
    unstressed_before: Losses
    unstressed_after: Losses
    fitted_es: float
    """On the search's own paths, which flatter it."""
    warnings: tuple[str, ...]


def check_hedge(
    model: Model,
    hypercube: Hypercube,
    portfolio: Portfolio,
    instruments: Sequence[Instrument],
    *,
    level: float = 0.99,
    paths: int = 50_000,
) -> Portfolio:
    """Returns the portfolio with one of each instrument."""
    if not 0.5 <= level < 1:
        raise InputError(
            f"A hedge's level lies from 0.5 to below 1, such as 0.99, not {level:g}.", ("level",)
        )
    if not 1 <= len(instruments) <= MAX_INSTRUMENTS:
        raise InputError(f"A hedge takes 1 to {MAX_INSTRUMENTS} instruments.", ("instruments",))
    if paths > MAX_PATHS:
        raise InputError(f"A hedge takes at most {MAX_PATHS:,} paths, not {paths:,}.", ("paths",))
    for place, instrument in enumerate(instruments):
        with located("instruments", place, subject=f"Instrument {place + 1}"):
            _check_instrument(model, instrument)
    whole = Portfolio((*portfolio.positions, *(instrument.position for instrument in instruments)))
    check_run(model, hypercube, whole, paths)
    return whole


def _check_instrument(model: Model, instrument: Instrument) -> None:
    if instrument.at_least > instrument.at_most:
        raise InputError("at_least is above at_most.", ("at_least",))
    for bound in ("at_least", "at_most"):
        try:
            instrument.position.times(getattr(instrument, bound))
        except InputError:
            raise InputError("So many would be too large an amount.", (bound,)) from None
    with located("position"):
        instrument.position.check(model)


def hedge(
    model: Model,
    hypercube: Hypercube,
    portfolio: Portfolio,
    instruments: Sequence[Instrument],
    *,
    level: float = 0.99,
    paths: int = 50_000,
    rng: np.random.Generator,
    progress: Progress = no_progress,
) -> Hedge:
    whole = check_hedge(model, hypercube, portfolio, instruments, level=level, paths=paths)
    horizon, held = hypercube.horizon, Valuation(model, portfolio, hypercube.horizon)
    keep, effort = Valuation(model, whole, horizon).earlier, Effort.for_paths(paths)

    def draw(story: Hypercube, count: int, start: float) -> Scenarios:
        moving = [name for name in whole.factors if story.affects is None or name in story.affects]
        conditions = resolve(model, replace(story, affects=tuple(moving)))
        return simulate(
            model, conditions, count, effort, rng.spawn(1)[0], part(progress, start, start + 0.3), keep
        )

    def compare(scenarios: Scenarios) -> tuple[Losses, Losses]:
        before, doubts = held.losses_and_warnings(scenarios)
        added, more = traded.losses_and_warnings(scenarios)
        doubts = tuple(dict.fromkeys(scenarios.warnings + doubts + more))
        return (
            measure_losses(before, [level], scenarios.groups),
            measure_losses(before + added, [level], scenarios.groups, doubts=doubts),
        )

    with serial_blas:
        seen = draw(hypercube, paths, 0)
        units = np.array(
            [Valuation(model, Portfolio((i.position,)), horizon).losses(seen) for i in instruments]
        )
        bounds = np.array([(instrument.at_least, instrument.at_most) for instrument in instruments], float)
        multiples, fitted = least_es(held.losses(seen), units, bounds, level, part(progress, 0.3, 0.4))
        trades = tuple(
            Trade(multiple, own.position.times(multiple), multiple in (own.at_least, own.at_most))
            for own, multiple in zip(instruments, multiples.tolist(), strict=True)
        )
        traded = Valuation(model, Portfolio(tuple(trade.position for trade in trades)), horizon)
        stressed = unstressed = compare(draw(hypercube, paths, 0.4))
        if hypercube != Hypercube(horizon):
            unstressed = compare(draw(Hypercube(horizon), min(paths, UNSTRESSED_PATHS), 0.7))
    warnings = (*stressed[1].warnings, *_remarks(stressed, unstressed, fitted))
    return Hedge(level, trades, *stressed, *unstressed, fitted, warnings)


def least_es(
    losses: Floats, units: Floats, bounds: Floats, level: float, progress: Progress = no_progress
) -> tuple[Floats, float]:
    """The multiples of `units[instrument, path]`, within `bounds`, that minimise ES, and that ES.

    Only paths in the tail matter. So it is solved on the worst ones, adding more until none is missed.
    """
    check_range(losses)
    check_range(units)
    tail, scale = (1 - level) * len(losses), _typical(losses)
    scales = np.array([_typical(unit) for unit in units])
    plain, columns, limits = losses / scale, units / scales[:, None], bounds * scales[:, None] / scale
    multiples, active = np.clip(0.0, *limits.T), np.zeros(len(losses), bool)
    while True:
        worst = np.argsort(-(plain + multiples @ columns), kind="stable")
        if active[worst[: math.ceil(tail)]].all() and active.any():
            break
        active[worst[: math.ceil(1.5 * tail) + len(units)]] = True
        multiples = _solve(plain[active], columns[:, active], limits, tail)
        progress(active.mean())
    multiples = np.clip(multiples * scale / scales, *bounds.T) + 0.0
    for side in bounds.T:
        multiples = np.where(np.isclose(multiples, side, rtol=1e-9, atol=0), side, multiples)
    hedged = np.sort(losses + multiples @ units)[::-1]
    return multiples, float(np.clip(tail - np.arange(len(hedged)), 0, 1) @ hedged / tail)


def _typical(losses: Floats) -> float:
    return float(np.abs(losses).mean()) or 1.0


def _solve(losses: Floats, units: Floats, bounds: Floats, tail: float) -> Floats:
    """The dual, which has one row per instrument: the worst weighting of the paths, each weight at most 1.

    An instrument's weighted loss is met by buying at a bound, or within the toll by not trading at all.
    """
    count, paths = units.shape
    identity, rest = np.eye(count), np.clip(0.0, *bounds.T)
    result = optimize.linprog(
        -np.concatenate([losses, bounds[:, 0], -bounds[:, 1], rest]),
        A_eq=np.block([[units, -identity, identity, -identity], [np.ones(paths), np.zeros(3 * count)]]),
        b_eq=np.append(np.zeros(count), tail),
        bounds=[(0, 1)] * paths + [(0, None)] * (2 * count) + [(-_IDLE * tail, _IDLE * tail)] * count,
        options={"presolve": False},
    )
    if not result.success:
        raise InputError(
            "No hedge could be found, as the bounds or a few paths are far out of scale with the portfolio's "
            "losses. Narrow the bounds.",
            ("instruments",),
        )
    return np.asarray(result.eqlin.marginals[:count])


def _remarks(stressed: tuple[Losses, Losses], unstressed: tuple[Losses, Losses], fitted: float) -> list[str]:
    remarks, after = [], stressed[1].risk[0]
    if after.es is not None and after.es - fitted > 4 * (after.es_error or 0) + 1e-6 * abs(fitted):
        remarks.append(
            f"ES is {after.es:,.6g} on fresh paths but was {fitted:,.6g} in the search, so the hedge is "
            "partly fitted to noise. Use more paths or fewer instruments."
        )
    usual, hedged = (losses.risk[0] for losses in unstressed)
    if hedged.median_shortfall > usual.median_shortfall + 3 * (usual.var_error + hedged.var_error):
        remarks.append(
            "These trades add risk if the hypercube does not come true: they are partly a bet on it. "
            "Compare the unstressed figures."
        )
    return remarks
