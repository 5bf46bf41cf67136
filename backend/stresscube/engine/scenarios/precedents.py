"""The dates on which history did as much as a hypercube asks."""

import datetime
from dataclasses import dataclass

import numpy as np

from stresscube.engine.fitting.steps import HOLIDAY_DAYS
from stresscube.engine.history import History
from stresscube.engine.model import Model
from stresscube.engine.scenarios.conditions import resolve
from stresscube.engine.scenarios.hypercube import Hypercube
from stresscube.engine.scenarios.observed import STEP_DAYS, at_step, positions, price_flags
from stresscube.engine.scenarios.summary import rounded, to_moves

# Lets a replayed crisis, whose points are rounded, find itself.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Episode:
    """The deepest of some overlapping windows. `moves` are at each factor's last counting point."""

    start: datetime.date
    end: datetime.date
    moves: dict[str, float]


@dataclass(frozen=True)
class Precedents:
    """Of `windows` starting dates between `first` and `last`, `matches` led to the event."""

    first: datetime.date
    last: datetime.date
    windows: int
    matches: int
    episodes: tuple[Episode, ...]


def find_precedents(history: History, model: Model, hypercube: Hypercube) -> Precedents | None:
    """Searches the dates up to the model's today on which all counting factors were observed.

    None if no point counts, or if the history is too short to hold a single window.
    """
    event = resolve(model, hypercube).event
    if not event:
        return None
    names, kinds = [model.names[i] for i in event], [model.factors[i].kind for i in event]
    known = history.dates <= np.datetime64(model.today or datetime.date.max)
    past, frequency = at_step(history.on(known), names, model.steps_per_year)
    places = positions(past.levels, kinds)
    complete = np.isfinite(places).all(axis=1)
    dates, places = past.dates[complete], places[complete]
    length = max(limits[-1].step for limits in event.values())
    # A window across a hole in the data would be longer than the hypercube.
    spans = (dates[length:] - dates[:-length]).astype(np.int64)
    starts = np.flatnonzero(spans <= 1.25 * STEP_DAYS[frequency] * length + HOLIDAY_DAYS)
    if not len(starts):
        return None
    depths = np.full(len(starts), np.inf)
    for column, limits in enumerate(event.values()):
        for step, low, high in limits:
            moves = places[starts + step, column] - places[starts, column]
            size = max(min(abs(low), abs(high)), 1e-6)
            depths = np.minimum(depths, np.minimum(moves - low, high - moves) / size)
    matched = np.flatnonzero(depths >= -_ROUNDING)
    last_steps = np.array([limits[-1].step for limits in event.values()])
    episodes = []
    for overlapping in np.split(matched, np.flatnonzero(np.diff(starts[matched]) >= length) + 1):
        if len(overlapping):
            start = starts[overlapping[depths[overlapping].argmax()]]
            changes = places[start + last_steps, np.arange(len(names))] - places[start]
            moved = rounded(to_moves(changes[:, None], price_flags(kinds)))[:, 0].tolist()
            ends = dates[start].item(), dates[start + length].item()
            episodes.append(Episode(*ends, dict(zip(names, moved, strict=True))))
    return Precedents(dates[0].item(), dates[-1].item(), len(starts), len(matched), tuple(episodes))
