"""Puts the chosen factors on one calendar. No level is ever filled in, so no zero change is invented."""

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from stresscube.engine.arrays import Dates, Flags, Floats, Integers
from stresscube.engine.errors import InputError, require_type
from stresscube.engine.fitting.checks import check_options
from stresscube.engine.fitting.options import FitOptions
from stresscube.engine.fitting.results import Note
from stresscube.engine.fitting.series import Series, modelled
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
from stresscube.engine.wording import listed

MIN_CHANGES = 20
"""With fewer, even a constant volatility is uncertain by a third."""

HOLIDAY_STEPS = 3
"""A market's holiday may skip this many steps. Anything longer is a gap in the data."""
_RARE_SHARE = 0.02
_MOST_NAMED = 30

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Column:
    """A series on the calendar: change t runs from date `starts[t]` to date `ends[t]`."""

    series: Series
    starts: Integers
    ends: Integers

    def only(self, kept: Flags) -> "Column":
        return Column(self.series.only(kept), self.starts[kept], self.ends[kept])

    def place(self, values: Floats, dates: int, single_steps: bool = False) -> Floats:
        """One value per change, spread over the calendar with NaN elsewhere.

        Only `single_steps` can be compared between factors: a change over a holiday covers other days too.
        """
        placed = np.full(dates, np.nan)
        placed[self.ends] = np.where(self.ends - self.starts == 1, values, np.nan) if single_steps else values
        return placed


@dataclass(frozen=True, eq=False)
class Panel:
    dates: Dates
    frequency: Frequency
    steps_per_year: float
    columns: tuple[Column, ...]
    notes: tuple[Note, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.series.name for column in self.columns)

    def date(self, row: int) -> datetime.date:
        day: datetime.date = self.dates[row].item()
        return day


def build_panel(history: History, options: FitOptions) -> Panel:
    require_type("history", history, History)
    require_type("options", options, FitOptions)
    history = _select(history, options)
    notes = list(_non_positive_notes(history))
    is_price = np.array(history.kinds) == "price"
    history = replace(history, levels=np.where(is_price & (history.levels <= 0), np.nan, history.levels))
    frequency, step_notes = _choose_frequency(history, options.frequency)
    observed, history = history, resample(history, frequency)
    notes += step_notes or _thinning_notes(observed, history, frequency)
    if frequency == "daily" and not (shared := _shared_days(history)).all():
        history = history.on(shared)
        message = (
            f"{np.sum(~shared):,} dates on which half the factors or more have no value are not steps. "
            "A move on such a date counts towards the next step."
        )
        notes.append(Note(None, "info", message))
    columns = tuple(_for_each(history, lambda index: _column(history, index, frequency)))
    for index, column in enumerate(columns):
        notes += _calendar_notes(column, history, index)
    steps_per_year = count_steps_per_year(history.dates, frequency)
    return Panel(history.dates, frequency, steps_per_year, columns, tuple(notes))


def _for_each(history: History, find: Callable[[int], Found]) -> list[Found]:
    """One refusal names every factor at fault, so that they need not be discovered one fit at a time."""
    found, faults = [], {}
    for index, name in enumerate(history.names):
        try:
            found.append(find(index))
        except InputError as error:
            faults[name] = error
    if not faults:
        return found
    first, *others = faults
    also = f" Nor can these be fitted: {listed(others, _MOST_NAMED)}." if others else ""
    raise InputError(f"{faults[first]}{also}", faults[first].location)


def _select(history: History, options: FitOptions) -> History:
    if not len(history.dates):
        raise InputError("The history has no dates, so there is nothing to fit.")
    check_options(options, history.names, *history.dates[[0, -1]].tolist())
    start, end = options.start or datetime.date.min, options.end or datetime.date.max
    rows = (history.dates >= np.datetime64(start)) & (history.dates <= np.datetime64(end))
    chosen = history.on(rows).of(options.factors or history.names)
    if (infinite := np.isinf(chosen.levels).any(axis=0)).any():
        raise InputError(f"{chosen.names[infinite.argmax()]} has an infinite value.")
    return chosen


def _non_positive_notes(history: History) -> Iterator[Note]:
    for name, kind, levels in zip(history.names, history.kinds, history.levels.T, strict=True):
        dates = history.dates[levels <= 0]
        if kind != "price" or not len(dates):
            continue
        if len(dates) > max(1, _RARE_SHARE * np.sum(~np.isnan(levels))):
            raise InputError(
                f"{name} is at or below zero on {len(dates):,} dates, so it cannot be a price. "
                "Set its kind to rate.",
                ("factors",),
            )
        when = f"{dates[0]}" if len(dates) == 1 else f"{len(dates):,} dates, the first {dates[0]}"
        yield Note(name, "warning", f"The price was at or below zero on {when}, which the fit leaves out.")


def _own_frequency(history: History, index: int) -> Frequency:
    name, dates = history.names[index], history.dates[~np.isnan(history.levels[:, index])]
    require_changes(name, max(len(dates) - 1, 0))
    if (own := frequency_of(dates)) is None:
        raise InputError(f"{name} is observed less often than once a quarter, the longest step.")
    return own


def _choose_frequency(history: History, asked: Frequency | None) -> tuple[Frequency, list[Note]]:
    ranks = _for_each(history, lambda index: FREQUENCIES.index(_own_frequency(history, index)))
    longest, slowest = FREQUENCIES[max(ranks)], history.names[int(np.argmax(ranks))]
    if asked and FREQUENCIES.index(asked) < max(ranks):
        raise InputError(
            f"{slowest} is {longest}, so it has no {asked} changes. Take longer steps, or leave it out.",
            ("frequency",),
        )
    frequency = asked or longest
    if FREQUENCIES.index(frequency) == min(ranks):
        return frequency, []
    reason = "" if asked else f" because {slowest} is; leave it out for shorter ones"
    message = (
        f"Steps are {frequency}{reason}. Each takes a factor's last value in the period, and the last "
        "period may be incomplete."
    )
    return frequency, [Note(None, "info" if asked else "warning", message)]


def _thinning_notes(observed: History, kept: History, frequency: Frequency) -> Iterator[Note]:
    """Fortnightly data, say, counts as monthly, though no step was asked for."""
    before, after = (np.sum(~np.isnan(history.levels), axis=0) for history in (observed, kept))
    for index in np.flatnonzero(after < before):
        lost = before[index] - after[index]
        message = f"Steps are {frequency}, and each takes its last value, so {lost:,} others are not used."
        yield Note(kept.names[index], "warning" if lost > _RARE_SHARE * before[index] else "info", message)


def _shared_days(history: History) -> Flags:
    """Dates on which most factors have a value, not counting those that are in a gap or have not begun."""
    seen = ~np.isnan(history.levels)
    days = period_numbers(history.dates, "daily")[:, None].astype(np.float32)
    before = np.maximum.accumulate(np.where(seen, days, -np.inf))
    after = np.minimum.accumulate(np.where(seen, days, np.inf)[::-1])[::-1]
    return np.asarray(2 * seen.sum(axis=1) > (after - before <= HOLIDAY_DAYS).sum(axis=1))


def require_changes(name: str, count: int) -> None:
    if count < MIN_CHANGES:
        raise InputError(
            f"{name} is too short: it has {count} usable changes in the period fitted, and a fit needs at "
            f"least {MIN_CHANGES}. Leave it out, or fit a longer period.",
            ("factors",),
        )


def _column(history: History, index: int, frequency: Frequency) -> Column:
    name, kind = history.names[index], history.kinds[index]
    rows = np.flatnonzero(~np.isnan(history.levels[:, index]))
    spans = np.diff(period_numbers(history.dates[rows], frequency))
    kept = (spans <= HOLIDAY_DAYS) & (np.diff(rows) <= HOLIDAY_STEPS) if frequency == "daily" else spans == 1
    require_changes(name, int(kept.sum()))
    levels = history.levels[rows, index]
    column = Column(Series.from_levels(name, kind, levels), rows[:-1], rows[1:]).only(kept)
    if column.series.changes.std() <= 1e-12 * np.abs(modelled(levels, kind)).max():
        raise InputError(
            f"{name} is constant, or changes by the same amount at every step, so it has no risk to fit. "
            "Leave it out.",
            ("factors",),
        )
    return column


def _calendar_notes(column: Column, history: History, index: int) -> Iterator[Note]:
    name, dates = column.series.name, history.dates
    rows = np.flatnonzero(~np.isnan(history.levels[:, index]))
    if rows[0] > HOLIDAY_STEPS:
        yield Note(name, "info", f"Its history starts on {dates[rows[0]]}, later than that of the others.")
    if rows[-1] < len(dates) - 1:
        message = (
            f"Its last value is from {dates[rows[-1]]}, before today, {dates[-1]}. Scenarios start from that "
            "level and that date's volatility."
        )
        yield Note(name, "warning" if len(dates) - rows[-1] > HOLIDAY_STEPS else "info", message)
    if len(gaps := np.flatnonzero(~np.isin(rows[1:], column.ends))):
        longest = gaps[np.argmax(np.diff(dates[rows])[gaps])]
        message = (
            f"Changes across gaps in its data are left out: {len(gaps):,} in all, the longest from "
            f"{dates[rows[longest]]} to {dates[rows[longest + 1]]}."
        )
        yield Note(name, "warning" if len(gaps) > _RARE_SHARE * len(rows) else "info", message)
    if holidays := int(np.sum(column.ends - column.starts > 1)):
        message = (
            f"It has no value on some dates when others do. The changes across them ({holidays:,}) count for "
            "its own distribution, but not for the copula."
        )
        yield Note(name, "info", message)
