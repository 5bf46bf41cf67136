"""Picks the drivers, and the few that each other factor follows.

A driver is added while it explains enough of the others' variance beyond the drivers before it. Every driver
that a core factor follows enlarges the sampler's problem, so a link needs to be both certain and material.
"""

from dataclasses import dataclass

import numpy as np

from stresscube.engine.arrays import Flags, Floats
from stresscube.engine.copulas.matrices import partial_out, repair
from stresscube.engine.fitting.means import choose_mean, unexpected_changes
from stresscube.engine.fitting.options import FitOptions
from stresscube.engine.fitting.panel import HOLIDAY_STEPS, MIN_CHANGES, Column, Panel
from stresscube.engine.fitting.volatilities import choose_volatility

MAX_DRIVERS = 5
MAX_FOLLOWED = 3

# A driver must explain a quarter of one factor's variance, and this share of the whole set's.
_MIN_GAIN, _MIN_GAIN_SHARE = 0.25, 0.01
# A link must explain this share of the follower's variance: alone, a correlation of 0.15.
_MIN_LINK = 0.0225
_MIN_T = 4.0
_MIN_NAMED_T = 2.0
# Following a driver costs a factor the dates that the driver lacks.
_MIN_COVER = 0.9
# With less variance of its own than this, a follower would have no shock to fit.
_MIN_OWN_SHARE = 1e-3
_CLIP = 5.0


@dataclass(frozen=True)
class Structure:
    """`followed[factor]` lists drivers by their index among the factors, in the order of `drivers`."""

    drivers: tuple[int, ...]
    followed: tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class _Evidence:
    """Each is [factor, candidate driver]. Clipping hides an identity, so `unclipped` is kept to find them."""

    correlation: Floats
    unclipped: Floats
    counts: Floats
    covered: Flags


def find_structure(panel: Panel, options: FitOptions) -> Structure:
    named = () if options.blocks or options.uses_library else options.drivers
    if named == () or (named is None and len(panel.columns) == 1):
        return Structure((), ((),) * len(panel.columns))
    evidence = _weigh(panel, options)
    if named is None:
        drivers = _pick(evidence, np.array([_may_drive(column, options) for column in panel.columns]))
    else:
        drivers = [panel.names.index(name) for name in named]
    followed = tuple(_follow(evidence, index, drivers, bool(named)) for index in range(len(panel.columns)))
    used = {driver for chosen in followed for driver in chosen}
    return Structure(tuple(driver for driver in drivers if named or driver in used), followed)


def _may_drive(column: Column, options: FitOptions) -> bool:
    """Drivers mend how a copula loses its grip as volatility climbs. A constant one needs no mending."""
    series = column.series
    return (options.marginal(series.name).volatility or choose_volatility(series)) != "constant"


def _weigh(panel: Panel, options: FitOptions) -> _Evidence:
    """Correlations over the dates that each pair shares, clipped so that no single day makes a link."""

    def scaled(column: Column) -> Floats:
        series = column.series
        mean = options.marginal(series.name).mean or choose_mean(series, panel.steps_per_year)
        surprises = unexpected_changes(series, mean)
        surprises = (surprises - surprises.mean()) / max(surprises.std(), 1e-6 * series.changes.std())
        return column.place(surprises, len(panel.dates), single_steps=True)

    changes = np.column_stack([scaled(column) for column in panel.columns])
    seen = (~np.isnan(changes)).astype(np.float64)
    changes, counts = np.nan_to_num(changes), seen.T @ seen

    def correlate(values: Floats) -> Floats:
        squares = (values**2).T @ seen
        correlation = values.T @ values / np.maximum(np.sqrt(squares * squares.T), 1e-300)
        correlation[counts < MIN_CHANGES] = 0.0
        np.fill_diagonal(correlation, 1.0)
        return np.asarray(correlation)

    lasts = np.array([column.ends[-1] for column in panel.columns])
    covered = (counts >= _MIN_COVER * np.diag(counts)[:, None]) & (counts >= MIN_CHANGES)
    covered &= lasts >= lasts[:, None] - HOLIDAY_STEPS
    return _Evidence(repair(correlate(np.clip(changes, -_CLIP, _CLIP))), correlate(changes), counts, covered)


def _links(gains: Floats, left: Floats, counts: Floats, named: bool = False) -> Flags:
    """Whether explaining `gains` of a factor's variance, of which `left` was unexplained, makes a link."""
    least, t = (0.0, _MIN_NAMED_T) if named else (_MIN_LINK, _MIN_T)
    return (
        (gains >= least) & (gains * (counts - 2) >= t**2 * (left - gains)) & (left - gains > _MIN_OWN_SHARE)
    )


def _pick(evidence: _Evidence, candidates: Flags) -> list[int]:
    left = evidence.correlation
    weights = 1 / np.sum(left**2 > 1 - _MIN_OWN_SHARE, axis=1)  # copies of a factor count once
    drivers: list[int] = []
    while len(drivers) < MAX_DRIVERS:
        own = np.maximum(np.diag(left), 1e-12)
        gains = left**2 / own
        usable = _links(gains, own[:, None], evidence.counts) & evidence.covered & (own > _MIN_OWN_SHARE)
        totals = candidates * (weights @ (gains * usable))
        if totals.max() < max(_MIN_GAIN, _MIN_GAIN_SHARE * len(left)):
            break
        # Two factors alone explain each other equally, and then the one listed first leads.
        drivers.append(int(np.argmax(totals >= totals.max() * (1 - 1e-9))))
        left = partial_out(left, drivers[-1])
    return drivers


def _follow(evidence: _Evidence, index: int, drivers: list[int], named: bool) -> tuple[int, ...]:
    """Forward selection. A driver, or a copy of one, may follow only the drivers before it."""
    same = evidence.correlation[index, drivers] ** 2 > 1 - _MIN_OWN_SHARE
    earlier = drivers[: int(same.argmax())] if same.any() else drivers
    candidates = [driver for driver in earlier if evidence.covered[index, driver]]
    rows = [*candidates, index]
    left, counts = evidence.correlation[np.ix_(rows, rows)], evidence.counts[index, candidates]
    unclipped = repair(evidence.unclipped[np.ix_(rows, rows)])
    chosen: set[int] = set()
    while candidates and (named or len(chosen) < MAX_FOLLOWED):
        own = np.maximum(np.diag(left)[:-1], 1e-12)
        gains = left[-1, :-1] ** 2 / own
        usable = _links(gains, left[-1, -1], counts, named) & (own > _MIN_OWN_SHARE)
        # A cross rate that followed both its legs would have no shock of its own, and could not be stressed.
        explained = unclipped[-1, :-1] ** 2 / np.maximum(np.diag(unclipped)[:-1], 1e-12)
        usable &= unclipped[-1, -1] - explained > _MIN_OWN_SHARE
        if not usable.any():
            break
        best = int(np.argmax(gains * usable))
        chosen.add(candidates[best])
        left, unclipped = partial_out(left, best), partial_out(unclipped, best)
    return tuple(driver for driver in drivers if driver in chosen)
