"""A portfolio on the dates that all its factors share. All valuation in a backtest goes through here."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stresscube.engine.arrays import Flags, Floats, Integers, Singles
from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.errors import InputError, located
from stresscube.engine.fitting.steps import (
    FREQUENCIES,
    HOLIDAY_DAYS,
    Frequency,
    count_steps_per_year,
    frequency_of,
    period_numbers,
    resample,
)
from stresscube.engine.history import History
from stresscube.engine.marginals.innovations import NormalInnovations
from stresscube.engine.marginals.mean import ConstantMean
from stresscube.engine.marginals.volatility import Volatility
from stresscube.engine.model import Factor, Model
from stresscube.engine.portfolio.positions import Portfolio
from stresscube.engine.portfolio.valuation import ScenarioSet, Valuation
from stresscube.engine.scenarios.observed import positions, price_flags
from stresscube.engine.scenarios.summary import to_moves

_BUMP = 1e-3


@dataclass(frozen=True, eq=False)
class Book:
    """Step t runs from row `starts[t]` of the history to the next, and `changes` is [factor, step].

    "Day t" is the moment before step t, when only the steps before it are known.
    """

    portfolio: Portfolio
    history: History
    frequency: Frequency
    steps_per_year: float
    starts: Integers
    changes: Floats
    is_price: Flags
    notes: tuple[str, ...]

    def losses(self, day: int, totals: Floats | Singles, steps: int) -> Floats:
        """Of the portfolio as it stands on `day`, if `totals[factor, path]` came about over `steps`."""
        market = _market(self.history, self.starts[day], self.steps_per_year)
        scenarios = ScenarioSet(steps, self.history.names, to_moves(totals.astype(np.float64), self.is_price))
        valuation = Valuation(market, self.portfolio, steps)
        if valuation.earlier:
            raise InputError(
                "A backtest cannot price an option that expires before its horizon.", ("portfolio",)
            )
        return valuation.losses_at(np.array(valuation.rows_of(scenarios)))

    def slopes(self, day: int) -> Floats:
        """The loss per unit of each factor's change, for small changes."""
        bumps = _BUMP * np.eye(len(self.changes))
        up, down = self.losses(day, np.hstack([bumps, -bumps]), 1).reshape(2, -1)
        return np.asarray((up - down) / (2 * _BUMP))

    def outcome(self, day: int, steps: int) -> float:
        totals = self.changes[:, day : day + steps].sum(axis=1, keepdims=True)
        return float(self.losses(day, totals, steps)[0])


def open_book(history: History, portfolio: Portfolio, frequency: Frequency | None) -> Book:
    own = _own_factors(history, portfolio)
    own, frequency = _at_frequency(own, frequency)
    places = positions(own.levels, own.kinds)
    shared = np.asarray(np.isfinite(places).all(axis=1))
    if shared.sum() < 2:
        raise InputError("The portfolio's factors have fewer than two dates in common.", ("portfolio",))
    common = own.on(shared)
    spans = np.diff(period_numbers(common.dates, frequency))
    starts = np.flatnonzero(spans <= (HOLIDAY_DAYS if frequency == "daily" else 1))
    if not len(starts):
        raise InputError("The portfolio's factors have no consecutive dates in common.", ("portfolio",))
    steps_per_year = count_steps_per_year(common.dates, frequency)
    with located("portfolio"):
        portfolio.check(_market(common, -1, steps_per_year))
    changes = np.ascontiguousarray(np.diff(places[shared], axis=0)[starts].T)
    notes = tuple(_notes(own, places, shared, len(spans) - len(starts)))
    return Book(portfolio, common, frequency, steps_per_year, starts, changes, price_flags(own.kinds), notes)


def _own_factors(history: History, portfolio: Portfolio) -> History:
    if not portfolio.positions:
        raise InputError("The portfolio has no positions, so there is nothing to test.", ("portfolio",))
    try:
        return history.of(sorted(portfolio.factors, key=history.index))
    except InputError as error:
        raise InputError(f"{error} The portfolio needs it.", ("portfolio",)) from None


def _at_frequency(history: History, asked: Frequency | None) -> tuple[History, Frequency]:
    own: list[Frequency] = []
    for name, levels in zip(history.names, history.levels.T, strict=True):
        if (found := frequency_of(history.dates[~np.isnan(levels)])) is None:
            raise InputError(f"{name} is observed less often than once a quarter.", ("portfolio",))
        own.append(found)
    slowest = max(own, key=FREQUENCIES.index)
    if asked and FREQUENCIES.index(asked) < FREQUENCIES.index(slowest):
        name = history.names[own.index(slowest)]
        raise InputError(f"{name} is {slowest}, so it has no {asked} changes.", ("fit", "frequency"))
    return resample(history, asked or slowest), asked or slowest


def _market(history: History, row: int, steps_per_year: float) -> Model:
    """One date's levels in the form that a portfolio reads them. Its dynamics mean nothing."""
    factors = tuple(
        Factor(name, kind, level, ConstantMean(), Volatility.constant(1.0), NormalInnovations())
        for name, kind, level in zip(history.names, history.kinds, history.levels[row].tolist(), strict=True)
    )
    return Model(steps_per_year, factors, EllipticalCopula(np.eye(1), blocks=(0,) * len(factors)))


def _notes(history: History, places: Floats, shared: Flags, gaps: int) -> Iterator[str]:
    for name, unusable in zip(history.names, (np.isnan(places) & ~np.isnan(history.levels)).T, strict=True):
        if len(dates := history.dates[unusable]):
            when = f"{dates[0]}" if len(dates) == 1 else f"{len(dates):,} dates from {dates[0]}"
            yield f"{name} was at or below zero on {when}, which the backtest passes over."
    first, last = np.flatnonzero(shared)[[0, -1]]
    if first or last < len(shared) - 1:
        yield f"The portfolio's factors share the dates from {history.dates[first]} to {history.dates[last]}."
    if skipped := int(np.sum(~shared[first:last])):
        yield f"On {skipped:,} dates not every factor has a value. Those moves are part of the next step."
    if gaps:
        yield f"Moves across gaps in the data are neither fitted nor tested: {gaps:,} in all."
