"""A backtest's request, checked and cut into chunks of dates that can be worked in any order."""

import datetime
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from stresscube.engine.arrays import Integers
from stresscube.engine.errors import InputError, Location, located
from stresscube.engine.fitting import FitOptions
from stresscube.engine.fitting.checks import check_options
from stresscube.engine.history import History
from stresscube.engine.portfolio.positions import Portfolio
from stresscube.engine.portfolio.risk import check_levels
from stresscube.engine.validation.backtest.book import open_book
from stresscube.engine.validation.backtest.method import Method, Setting
from stresscube.engine.validation.backtest.methods import METHODS

MAX_LEVELS = 10
_CHUNK_STEPS = 250
_INTERVALS = (1, 5, 20, 60, 125, 250)
_FITTING_SECONDS = 8.0
_SECONDS_A_FORECAST = 5e-4


@dataclass(frozen=True)
class BacktestOptions:
    """Each forecast uses the `window` steps before it. `start` and `end` bound the dates tested.

    `compare` names further methods to show beside `method`. `fit` holds the choices of the method "model";
    its `frequency` sets the step for all. With no `refit_every`, a method refits as often as is quick.
    """

    window: int = 1000
    levels: tuple[float, ...] = (0.95, 0.99)
    method: str = "model"
    compare: tuple[str, ...] = ()
    horizon: int = 1
    start: datetime.date | None = None
    end: datetime.date | None = None
    refit_every: int | None = None
    fit: FitOptions = field(default_factory=FitOptions)
    seed: int = 0


class Chunk(NamedTuple):
    """One method's forecasts for `Plan.days[first:end]`."""

    method: str
    first: int
    end: int


@dataclass(frozen=True, eq=False)
class Plan:
    """The same input gives the same plan. `refit_every` has an entry per method, in the order asked."""

    setting: Setting
    days: Integers
    refit_every: dict[str, int]
    chunks: tuple[Chunk, ...]

    @property
    def seconds(self) -> float:
        """A rough guess at the time on one core."""
        days = len(self.days)
        return sum(
            _fitting_seconds(METHODS[name], self.setting, days) / interval + days * _SECONDS_A_FORECAST
            for name, interval in self.refit_every.items()
        )


def plan_backtest(history: History, portfolio: Portfolio, options: BacktestOptions) -> Plan:
    """Quick. Raises InputError for whatever can be found wrong without fitting."""
    _check_numbers(options)
    book = open_book(history, portfolio, options.fit.frequency)
    _check_fit(options.fit, book.history.names)
    _check_method(options.method, options.window, len(book.changes), ("method",))
    for place, name in enumerate(options.compare):
        _check_method(name, options.window, len(book.changes), ("compare", place))
    if "model" in (options.method, *options.compare):
        with located("fit"):
            check_options(options.fit, book.history.names, *book.history.dates[[0, -1]].tolist())
    setting = Setting(
        book, options.window, options.horizon, np.array(options.levels), options.seed, options.fit
    )
    days = _days(setting, options)
    refit_every = {
        name: options.refit_every or _affordable(METHODS[name], setting, len(days))
        for name in (options.method, *options.compare)
    }
    chunks = []
    for name, interval in refit_every.items():
        size = interval * math.ceil(_CHUNK_STEPS / interval)
        chunks += [Chunk(name, first, min(first + size, len(days))) for first in range(0, len(days), size)]
    return Plan(setting, days, refit_every, tuple(chunks))


def _check_numbers(options: BacktestOptions) -> None:
    check_levels(options.levels)
    if not 1 <= len(options.levels) <= MAX_LEVELS:
        raise InputError(f"A backtest takes 1 to {MAX_LEVELS} levels.", ("levels",))
    if options.horizon < 1 or 0 < options.window < 2 * options.horizon:
        raise InputError(
            f"The horizon must be at least 1 step and at most half the window, not {options.horizon}.",
            ("horizon",),
        )
    if options.refit_every is not None and options.refit_every < 1:
        raise InputError("Refits must be at least 1 step apart.", ("refit_every",))
    if options.seed < 0:
        raise InputError("The seed cannot be negative.", ("seed",))


def _check_fit(options: FitOptions, names: tuple[str, ...]) -> None:
    for name in ("factors", "start", "end"):
        if getattr(options, name) is not None:
            raise InputError(f"A backtest chooses the {name} of each fit itself.", ("fit", name))
    for name in (*options.overrides, *(options.drivers or ()), *sum(options.blocks, ())):
        if name not in names:
            raise InputError(f"A backtest fits the portfolio's factors, and {name!r} is not one.", ("fit",))


def _check_method(name: str, window: int, factors: int, location: Location) -> None:
    if name not in METHODS:
        raise InputError(f"There is no method {name!r}. Choose from {', '.join(METHODS)}.", location)
    method = METHODS[name]
    if window < method.fewest_steps:
        raise InputError(
            f"The method {name!r} needs a window of at least {method.fewest_steps} steps, not {window}.",
            ("window",),
        )
    if method.most_factors and factors > method.most_factors:
        raise InputError(
            f"{method.label} can fit at most {method.most_factors} factors, and the portfolio has {factors}. "
            "Choose another method, such as 'ccc'.",
            location,
        )


def _days(setting: Setting, options: BacktestOptions) -> Integers:
    """Those with a whole window before them and an unbroken horizon after."""
    book, horizon = setting.book, setting.horizon
    if len(book.starts) < setting.window + horizon:
        raise InputError(
            f"The portfolio's factors share {len(book.starts):,} steps, which leaves none to test after a "
            f"window of {setting.window:,} and a horizon of {horizon}. Shorten the window.",
            ("window",),
        )
    days = np.arange(setting.window, len(book.starts) - horizon + 1)
    ends = book.starts[days + horizon - 1] + 1
    kept = ends - book.starts[days] == horizon
    kept &= book.history.dates[ends] >= np.datetime64(options.start or datetime.date.min)
    kept &= book.history.dates[ends] <= np.datetime64(options.end or datetime.date.max)
    if not kept.any():
        first, last = book.history.dates[ends[[0, -1]]]
        raise InputError(f"No date is left to test. The data allows {first} to {last}.", ("start",))
    return np.asarray(days[kept])


def _fitting_seconds(method: Method, setting: Setting, refits: int) -> float:
    return refits * method.cost * (len(setting.book.changes) + 1)


def _affordable(method: Method, setting: Setting, days: int) -> int:
    """The shortest round interval that keeps the fits quick, but never more than a quarter of the window."""
    seconds = _fitting_seconds(method, setting, days)
    allowed = [interval for interval in _INTERVALS if 4 * interval <= setting.window]
    return next((interval for interval in allowed if seconds / interval <= _FITTING_SECONDS), allowed[-1])
