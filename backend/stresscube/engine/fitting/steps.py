"""The length of a step: finding a history's own, and resampling it to a longer one."""

from typing import Literal, get_args

import numpy as np

from stresscube.engine.arrays import Dates, Integers
from stresscube.engine.history import History

Frequency = Literal["daily", "weekly", "monthly", "quarterly"]
FREQUENCIES: tuple[Frequency, ...] = get_args(Frequency)
"""From the shortest step to the longest."""

HOLIDAY_DAYS = 10
"""A market's holiday may last this long. Anything longer is a gap in the data."""

_LONGEST_SPACING: dict[Frequency, int] = {"daily": 4, "weekly": 10, "monthly": 45, "quarterly": 135}
_DAYS_PER_YEAR = 365.25
_PERIODS_PER_YEAR = {"weekly": _DAYS_PER_YEAR / 7, "monthly": 12.0, "quarterly": 4.0}


def frequency_of(dates: Dates) -> Frequency | None:
    """From the usual spacing of the dates. None if there is but one, or it is longer than a quarter."""
    if len(dates) < 2:
        return None
    spacing = np.median(np.diff(dates).astype(np.int64))
    return next((name for name, longest in _LONGEST_SPACING.items() if spacing <= longest), None)


def period_numbers(dates: Dates, frequency: Frequency) -> Integers:
    """The day, week (Monday to Sunday), month or quarter of each date, counted from 1970."""
    if frequency in ("daily", "weekly"):
        days = dates.astype("datetime64[D]").astype(np.int64)
        return days if frequency == "daily" else (days + 3) // 7
    months = dates.astype("datetime64[M]").astype(np.int64)
    return months if frequency == "monthly" else months // 3


def resample(history: History, frequency: Frequency) -> History:
    """Each factor's last observation in each period, dated on the last day observed in that period.

    Nothing is filled in: a factor with no observation in a period is NaN there, and a period with no
    observation at all is left out.
    """
    seen = ~np.isnan(history.levels)
    used = seen.any(axis=1)
    dates, levels, seen = history.dates[used], history.levels[used], seen[used]
    if frequency != "daily" and len(dates):
        periods = period_numbers(dates, frequency)
        starts = np.flatnonzero(np.diff(periods, prepend=periods[0] - 1))
        latest = np.maximum.reduceat(np.where(seen, np.arange(len(dates))[:, None], -1), starts)
        levels = np.where(latest >= 0, np.take_along_axis(levels, latest, axis=0), np.nan)
        dates = dates[latest.max(axis=1)]
    return History(dates, history.names, history.kinds, levels)


def count_steps_per_year(dates: Dates, frequency: Frequency) -> float:
    """Trading days are counted from the dates, leaving out stretches when all the data is missing."""
    if frequency != "daily":
        return _PERIODS_PER_YEAR[frequency]
    spacings = np.diff(dates).astype(np.int64)
    return round(float(_DAYS_PER_YEAR / spacings[spacings <= _LONGEST_SPACING["weekly"]].mean()), 1)
