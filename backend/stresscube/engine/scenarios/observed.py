"""History in the terms of a hypercube: at a model's step, as sums of changes."""

import math
from collections.abc import Sequence

import numpy as np

from stresscube.engine.arrays import Flags, Floats
from stresscube.engine.fitting.steps import FREQUENCIES, Frequency, frequency_of, resample
from stresscube.engine.history import History, Kind

STEP_DAYS: dict[Frequency, float] = dict(zip(FREQUENCIES, (1.45, 7.0, 30.4, 91.3), strict=True))
"""Calendar days in a step, on average."""


def at_step(
    history: History, names: Sequence[str], steps_per_year: float | None
) -> tuple[History, Frequency]:
    """These factors, at the frequency nearest to `steps_per_year`, or else at the data's own."""
    frequency = frequency_of(history.dates) or "quarterly"
    if steps_per_year is not None:
        days = 365.25 / steps_per_year
        frequency = min(FREQUENCIES, key=lambda name: abs(math.log(STEP_DAYS[name] / days)))
    return resample(history.of(names), frequency), frequency


def positions(levels: Floats, kinds: Sequence[Kind]) -> Floats:
    """Log prices and plain rates, whose differences are the changes. NaN for a price at or below zero."""
    is_price = price_flags(kinds)
    return np.where(is_price, np.log(np.where(is_price & (levels > 0), levels, np.nan)), levels)


def price_flags(kinds: Sequence[Kind]) -> Flags:
    return np.array([kind == "price" for kind in kinds])
