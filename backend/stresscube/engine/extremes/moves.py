"""A factor's one-step moves in one direction, and their maxima over calendar blocks."""

import datetime
from dataclasses import dataclass
from typing import Literal

import numpy as np

from stresscube.engine.arrays import Dates, Floats, Integers
from stresscube.engine.errors import InputError
from stresscube.engine.fitting.steps import count_steps_per_year, frequency_of
from stresscube.engine.history import History
from stresscube.engine.scenarios.summary import UNITS
from stresscube.engine.scenarios.summary import MoveUnit as MoveUnit

Direction = Literal["fall", "rise"]
SIGNS: dict[Direction, int] = {"fall": -1, "rise": 1}

_LONGEST_STEP = {"daily": 7, "weekly": 13, "monthly": 45, "quarterly": 135}
"""In days. A move across a longer gap is that of several steps."""
_FEWEST_STEPS_PER_BLOCK = 4


@dataclass(frozen=True, eq=False)
class BlockMaxima:
    """`blocks` are counted from 1970."""

    blocks: Integers
    sizes: Floats
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Moves:
    """`sizes` are positive in the chosen direction: simple per cent for a price, basis points for a rate."""

    factor: str
    dates: Dates
    sizes: Floats
    unit: MoveUnit
    steps_per_year: float
    notes: tuple[str, ...]

    def maxima(self, blocks_per_year: float) -> BlockMaxima:
        if blocks_per_year not in (1, 2, 3, 4, 6, 12):
            raise InputError(
                "A dataset is cut into whole months, so a year has 1, 2, 3, 4, 6 or 12 blocks.",
                ("blocks_per_year",),
            )
        if self.steps_per_year < _FEWEST_STEPS_PER_BLOCK * blocks_per_year:
            raise InputError(
                f"{self.factor} has {self.steps_per_year:.0f} steps a year, and a block needs at least "
                f"{_FEWEST_STEPS_PER_BLOCK}. Use fewer blocks a year.",
                ("blocks_per_year",),
            )
        numbers = self.dates.astype("datetime64[M]").astype(np.int64) // int(12 / blocks_per_year)
        blocks, starts, counts = np.unique(numbers, return_index=True, return_counts=True)
        full = counts >= self.steps_per_year / blocks_per_year / 2
        notes = self.notes
        if not full.all():
            notes += (f"{self.factor}: blocks left out as less than half full: {np.sum(~full)}.",)
        return BlockMaxima(blocks[full], np.maximum.reduceat(self.sizes, starts)[full], notes)


def factor_moves(
    history: History,
    factor: str,
    direction: Direction,
    start: datetime.date | None = None,
    end: datetime.date | None = None,
) -> Moves:
    column = history.index(factor)
    levels, is_price = history.levels[:, column], history.kinds[column] == "price"
    seen = ~np.isnan(levels)
    seen &= history.dates >= np.datetime64(start or datetime.date.min)
    seen &= history.dates <= np.datetime64(end or datetime.date.max)
    dates, levels = history.dates[seen], levels[seen]
    frequency = frequency_of(dates)
    if frequency is None:
        raise InputError(f"{factor} has too few observations in this period, or fewer than one a quarter.")
    adjacent = np.diff(dates).astype(np.int64) <= _LONGEST_STEP[frequency]
    positive = np.minimum(levels[1:], levels[:-1]) > 0 if is_price else np.ones_like(adjacent)
    notes = tuple(
        f"{factor}: moves left out because {reason}: {np.sum(~kept):,}."
        for kept, reason in (
            (adjacent, "they span a gap in the data"),
            (positive, "a price is not above zero"),
        )
        if not kept.all()
    )
    used = adjacent & positive
    if not used.any():
        raise InputError(f"{factor} has no move from one positive price to the next.")
    changes = 100 * np.diff(levels)[used] / (levels[:-1][used] if is_price else 1.0)
    # Rounding error would otherwise turn a tie with the threshold into a tiny excess.
    sizes = np.round(SIGNS[direction] * changes, 10)
    unit = UNITS[history.kinds[column]]
    return Moves(factor, dates[1:][used], sizes, unit, count_steps_per_year(dates, frequency), notes)
