"""Fits every factor of a panel: the drivers in order, then the factors that follow them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from stresscube.engine.arrays import Flags, Floats
from stresscube.engine.fitting.betas import estimate_betas
from stresscube.engine.fitting.drivers import Structure
from stresscube.engine.fitting.exposures import Follower, estimate_exposures
from stresscube.engine.fitting.lags import Lag, find_lag
from stresscube.engine.fitting.marginal import Marginal, fit_marginal
from stresscube.engine.fitting.means import choose_mean, unexpected_changes
from stresscube.engine.fitting.options import FitOptions, MarginalOptions
from stresscube.engine.fitting.panel import Column, Panel, require_changes
from stresscube.engine.fitting.recursion import Filtered
from stresscube.engine.fitting.results import FactorReport, Note
from stresscube.engine.model import Factor
from stresscube.engine.progress import Progress, no_progress
from stresscube.engine.sharing import Stage, run_stage
from stresscube.engine.threads import use_threads

_SECONDS_A_FACTOR, _SECONDS_A_CHANGE = 0.008, 3e-6
_WILD_RESIDUAL = 15.0


@dataclass(frozen=True, eq=False)
class Fitted:
    """What the joint model needs of one factor's fit. `used` marks the changes of its column that went in."""

    factor: Factor
    used: Flags
    filtered: Filtered
    spillovers: Floats
    report: FactorReport
    notes: tuple[Note, ...]
    follower: Follower | None = None
    lag: Lag | None = None

    @property
    def late_drivers(self) -> list[str]:
        if not (self.follower and self.lag):
            return []
        return [self.follower.drivers[place] for place in np.flatnonzero(self.lag.additions)]


def fit_factors(panel: Panel, structure: Structure, options: FitOptions, progress: Progress) -> list[Fitted]:
    fitted: dict[int, Fitted] = {}

    def fit(index: int, _: Progress) -> Fitted:
        column = panel.columns[index]
        choices = options.marginal(column.series.name)
        if drivers := {driver: fitted[driver] for driver in structure.followed[index]}:
            return _fit_follower(column, drivers, panel, choices)
        marginal = fit_marginal(column.series, choices, panel.steps_per_year)
        return _summarise(marginal, column, np.ones(len(column.ends), bool), panel)

    for driver in structure.drivers:
        progress(0.0)
        fitted[driver] = fit(driver, no_progress)
    others = [index for index in range(len(panel.columns)) if index not in fitted]
    seconds = len(others) * (_SECONDS_A_FACTOR + _SECONDS_A_CHANGE * len(panel.dates))
    # These are many small array operations, so more threads would only queue for the interpreter.
    with use_threads(1):
        fitted.update(zip(others, run_stage(Stage("factors", fit, others, seconds), progress), strict=True))
    followers = {index: found.follower for index, found in fitted.items() if found.follower}
    for index, exposures in zip(followers, estimate_exposures(list(followers.values())), strict=True):
        fitted[index] = replace(fitted[index], report=replace(fitted[index].report, exposures=exposures))
    return [fitted[index] for index in range(len(panel.columns))]


def _fit_follower(
    column: Column, drivers: Mapping[int, Fitted], panel: Panel, options: MarginalOptions
) -> Fitted:
    surprises = np.array([_surprises(panel, index, driver, column) for index, driver in drivers.items()])
    known = ~np.isnan(surprises).any(axis=0)
    require_changes(column.series.name, int(known.sum()))
    column, surprises = column.only(known), surprises[:, known]
    mean = options.mean or choose_mean(column.series, panel.steps_per_year)
    changes = unexpected_changes(column.series, mean)
    betas = estimate_betas(changes, surprises)
    driven, lag = betas.driven(surprises), None
    # A mean that looks back already carries a late response.
    memoryless = mean in ("zero", "constant")
    if panel.frequency == "daily" and memoryless and (lag := find_lag(changes, surprises, betas)):
        own = changes - driven
        driven = driven + (1 - lag.own_share**0.5) * (own - own.mean())
        betas = betas._replace(long_run=betas.long_run + lag.additions)
    names = [driver.factor.name for driver in drivers.values()]
    series = replace(column.series, driven=driven, surprises=dict(zip(names, surprises, strict=True)))
    marginal = fit_marginal(series, options, panel.steps_per_year)
    return replace(_summarise(marginal, column, known, panel), follower=Follower.of(marginal, betas), lag=lag)


def _surprises(panel: Panel, index: int, driver: Fitted, column: Column) -> Floats:
    """The driver's surprise over each of the column's changes, or NaN if it was not seen at both ends."""
    own, totals = panel.columns[index].only(driver.used), np.zeros((2, len(panel.dates)))
    totals[0, own.ends] = own.series.changes - driver.filtered.means[:-1]
    totals[1, own.ends] = own.ends - own.starts
    totals = np.cumsum(totals, axis=1)
    surprises, spans = totals[:, column.ends] - totals[:, column.starts]
    whole = (spans == column.ends - column.starts) & np.isin(column.ends, own.ends)
    return np.where(whole, surprises, np.nan)


def _summarise(marginal: Marginal, column: Column, used: Flags, panel: Panel) -> Fitted:
    series = marginal.series
    variance = float(series.changes.var())
    report = FactorReport(
        name=series.name,
        observations=len(column.ends),
        first=panel.date(column.starts[0]),
        last=panel.date(column.ends[-1]),
        annual_volatility=sqrt(variance * panel.steps_per_year),
        choices=marginal.choices,
        parameters=marginal.parameters,
        persistence=marginal.persistence,
        converged=marginal.estimate.converged,
        exposures=(),
        explained=1 - float(series.own_changes.var()) / variance,
    )
    notes = (*marginal.notes, *_wild_move(marginal, column, panel))
    return Fitted(marginal.factor, used, marginal.filtered, marginal.dynamics.variance[4:], report, notes)


def _wild_move(marginal: Marginal, column: Column, panel: Panel) -> Iterator[Note]:
    sizes = np.abs(marginal.filtered.residuals)
    if sizes.max() > _WILD_RESIDUAL:
        day = panel.date(column.ends[sizes.argmax()])
        apart = " beyond its drivers'" if marginal.series.surprises else ""
        message = (
            f"Its move on {day} was {sizes.max():.0f} standard deviations{apart}. It is kept and weighs on "
            "the fit: check that it is not a split or an error."
        )
        yield Note(marginal.series.name, "warning", message)
