"""One crisis: what was known before it, and what happened."""

import datetime
from dataclasses import dataclass, field

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import FitOptions
from stresscube.engine.fitting.steps import Frequency
from stresscube.engine.history import History
from stresscube.engine.scenarios.crises import replay
from stresscube.engine.scenarios.hypercube import Hypercube
from stresscube.engine.scenarios.observed import STEP_DAYS, positions
from stresscube.engine.wording import listed

FEWEST_STEPS = 40


@dataclass(frozen=True)
class Period:
    """`start` is the last date that the model may see. With no `end`, the test's horizon applies."""

    start: datetime.date
    end: datetime.date | None = None


@dataclass(frozen=True)
class CrisisOptions:
    """Each fit uses up to `window` steps. `fit` holds the model's choices and the factors to test."""

    periods: tuple[Period, ...]
    core: tuple[str, ...]
    horizon: int = 20
    window: int = 2500
    fit: FitOptions = field(default_factory=FitOptions)
    paths: int = 10_000
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Episode:
    """`past` ends at the start, and `outcome` holds the summed change of each of its factors after that."""

    past: History
    end: datetime.date
    hypercube: Hypercube
    outcome: Floats
    notes: tuple[str, ...]


def cut_episode(history: History, frequency: Frequency, period: Period, options: CrisisOptions) -> Episode:
    """`history` is at the model's step."""
    places = positions(history.levels, history.kinds)
    seen, core = np.isfinite(places), [history.index(name) for name in options.core]
    rows = np.flatnonzero(seen[:, core].all(axis=1))
    before = int(np.searchsorted(history.dates[rows], np.datetime64(period.start), "right"))
    after = before + options.horizon
    if period.end is not None:
        after = int(np.searchsorted(history.dates[rows], np.datetime64(period.end), "right"))
    if before <= FEWEST_STEPS:
        raise InputError(f"The core factors have too little history up to {period.start} to fit a model.")
    if after > len(rows) or after <= before:
        raise InputError(f"The core factors' data does not cover the steps after {period.start}.")
    oldest, first, last = rows[[max(before - 1 - options.window, 0), before - 1, after - 1]]
    start, end = history.dates[[first, last]].tolist()
    replayed = replay(history, start, end, options.core, 365.25 / STEP_DAYS[frequency])
    changes = (seen[oldest:first] & seen[oldest + 1 : first + 1]).sum(axis=0)
    moved = np.nansum(np.abs(np.diff(places[oldest : first + 1], axis=0)), axis=0) > 0
    usable = seen[first] & seen[last] & (changes >= FEWEST_STEPS) & moved
    usable[core] = True
    if usable.sum() == len(core):
        raise InputError(f"No other factor has a history before {start}, and values then and on {end}.")
    past = history.of(np.array(history.names)[usable].tolist()).on(slice(oldest, first + 1))
    notes = list(replayed.notes)
    if (period.start - start).days > 2 * STEP_DAYS[frequency] + 4:
        notes.append(f"It starts on {start}, the core factors' last date up to {period.start}.")
    if left_out := np.array(history.names)[~usable].tolist():
        notes.append(f"Left out, for want of history or of a value on {start} or {end}: {listed(left_out)}.")
    return Episode(past, end, replayed.hypercube, (places[last] - places[first])[usable], tuple(notes))
