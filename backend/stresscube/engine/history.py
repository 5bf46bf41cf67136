"""Observed levels of risk factors."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from stresscube.engine.arrays import Dates, Flags, Floats
from stresscube.engine.errors import InputError, Location, tuple_of

Kind = Literal["price", "rate"]
"""A price changes by log returns. A rate, in per cent, changes by differences and may be negative."""

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True, eq=False)
class History:
    """`levels[date, factor]` on ascending `dates`, NaN where nothing was observed.

    Lists and pandas objects will do for any of the four. A time of day is dropped.
    """

    dates: Dates
    names: tuple[str, ...]
    kinds: tuple[Kind, ...]
    levels: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "dates", _days(self.dates))
        object.__setattr__(self, "names", tuple_of("names", self.names, str))
        object.__setattr__(self, "kinds", tuple_of("kinds", self.kinds, str))
        try:
            object.__setattr__(self, "levels", np.asarray(self.levels, dtype=np.float64))
        except (TypeError, ValueError):
            raise InputError("The levels of a history must be a table of numbers.", ("levels",)) from None
        for place, kind in enumerate(self.kinds):
            if kind not in get_args(Kind):
                raise InputError(f"A factor's kind is 'price' or 'rate', not {kind!r}.", ("kinds", place))
        if self.levels.shape != (len(self.dates), len(self.names)) or len(self.kinds) != len(self.names):
            raise InputError("A history needs one level per date and factor, and one kind per factor.")
        if len(set(self.names)) != len(self.names):
            raise InputError("Each factor of a history needs a name of its own.")
        if np.any(self.dates[1:] <= self.dates[:-1]):
            raise InputError("The dates of a history must ascend, with none repeated.")

    def index(self, name: str, location: Location = ()) -> int:
        if name not in self.names:
            raise InputError(f"The data has no factor named {name!r}.", location)
        return self.names.index(name)

    def of(self, names: Sequence[str]) -> "History":
        """These factors alone, in this order."""
        columns = [self.index(name) for name in names]
        kinds = tuple(self.kinds[column] for column in columns)
        return History(self.dates, tuple(names), kinds, self.levels[:, columns])

    def on(self, rows: Flags | slice) -> "History":
        """These dates alone."""
        return replace(self, dates=self.dates[rows], levels=self.levels[rows])


def _days(dates: ArrayLike) -> Dates:
    given = np.asarray(dates)
    if given.dtype == object and given.ndim == 1:
        # NumPy would take a time with a zone to UTC, where it may be another day.
        given = np.array([str(day.date() if isinstance(day, datetime.datetime) else day) for day in given])
    # It would also read 20240131, as a number or as text, as a count of days or years.
    if given.ndim == 1 and (given.dtype.kind == "M" or all(_ISO_DATE.match(str(day)) for day in given)):
        with suppress(ValueError):
            days = given.astype("datetime64[D]", copy=False)
            if not np.isnat(days).any():
                return days
    raise InputError("The dates of a history must be a list of dates, such as 2024-01-31.", ("dates",))
