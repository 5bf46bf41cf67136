"""Makes a story milder or harsher until it has a chosen waiting time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stresscube.engine.errors import InputError, require_type
from stresscube.engine.model import Factor, Model
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.scenarios.conditions import Limit, from_change, resolve, resolve_event, to_change
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.hypercube import Hypercube, Unit
from stresscube.engine.scenarios.rarity.chance import Chance, long_run_estimate, rarity_warnings
from stresscube.engine.scenarios.rarity.estimate import REACH

_PATHS = 40_000
_DOUBLINGS = 12
_ROUGH_ROUNDS, _FINE_ROUNDS = 4, 2
_NEAR = 1.5
"""The slope is read from a bracket whose ends are within about this many factors of e of the aim."""
_ROUNDING = 5e-4
"""Scaled values are rounded to as few digits as change the move by no more than this share."""


@dataclass(frozen=True)
class Scaled:
    hypercube: Hypercube
    multiplier: float
    """On every point's move: on the log change of a price, on the difference of a rate."""
    long_run: Chance
    """Of the scaled hypercube, measured afresh."""
    warnings: tuple[str, ...]


def scale_to_waiting_time(
    model: Model,
    hypercube: Hypercube,
    waiting_years: float,
    *,
    rng: np.random.Generator,
    progress: Progress = no_progress,
) -> Scaled:
    """The same story with every move multiplied alike, to have this waiting time in the long run."""
    require_type("rng", rng, np.random.Generator)
    event, horizon_years = resolve_event(model, hypercube), hypercube.horizon / model.steps_per_year
    if not horizon_years < waiting_years < horizon_years / REACH / 1e3:
        raise InputError(
            f"The waiting time must be longer than the horizon, {horizon_years:.2g} years, and shorter "
            f"than {horizon_years / REACH / 1e3:.1g} years.",
            ("waiting_years",),
        )
    rough, fine = Effort.for_paths(0, quick=True), Effort.for_paths(_PATHS)

    def surplus(log_multiplier: float, effort: Effort, progress: Progress) -> float:
        """The log of how much too likely the scaled story is."""
        m = math.exp(log_multiplier)
        limits = {i: tuple(Limit(step, m * low, m * high) for step, low, high in event[i]) for i in event}
        return math.log(
            long_run_estimate(model, limits, effort, rng, progress).value * waiting_years / horizon_years
        )

    root, slope = _rough_root(lambda x: surplus(x, rough, part(progress, 0.1, 0.1)), waiting_years)
    for done in range(_FINE_ROUNDS):
        stage = part(progress, (done + 1) / (_FINE_ROUNDS + 2), (done + 2) / (_FINE_ROUNDS + 2))
        root -= float(np.clip(surplus(root, fine, stage) / slope, -0.3, 0.3))
    scaled = _scaled(model, hypercube, math.exp(root))
    estimate = long_run_estimate(model, resolve_event(model, scaled), fine, rng, part(progress, 0.75, 1))
    chance = Chance.of(estimate, horizon_years)
    warnings = rarity_warnings(model, event, {"The waiting time": chance})
    found = horizon_years / estimate.value
    if abs(math.log(found / waiting_years)) > 0.03 + 4 * estimate.relative_error:
        warnings.append(
            f"Scaling came no nearer to {waiting_years:g} years than {found:.3g}. Try it once more."
        )
    return Scaled(scaled, math.exp(root), chance, tuple(warnings))


def _rough_root(surplus: Callable[[float], float], years: float) -> tuple[float, float]:
    """A root of the noisy, falling function, and its slope there."""
    x, y = 0.0, surplus(0.0)
    for _ in range(_DOUBLINGS):
        next_x = x + math.copysign(math.log(2), y)
        next_y = surplus(next_x)
        if (y >= 0) != (next_y >= 0):
            break
        x, y = next_x, next_y
    else:
        reason = "is likelier than that however far" if y >= 0 else "is rarer than that however little"
        raise InputError(
            f"This story cannot be scaled to once in {years:g} years: it {reason} its factors move.",
            ("waiting_years",),
        )
    (low, above), (high, below) = sorted([(x, y), (next_x, next_y)])
    for _ in range(_ROUGH_ROUNDS):
        if above - below < 2 * _NEAR:
            break
        middle = (low + high) / 2
        value = surplus(middle)
        low, above, high, below = (middle, value, high, below) if value >= 0 else (low, above, middle, value)
    slope = (below - above) / (high - low)
    return low - above / slope, slope


def _scaled(model: Model, hypercube: Hypercube, multiplier: float) -> Hypercube:
    def with_rounding(rounding: float) -> Hypercube:
        cores = []
        for core in hypercube.core:
            factor, points = model.factors[model.index(core.factor)], []
            for point in core.points:
                equals, at_most, at_least = (
                    None if value is None else _scaled_value(factor, core.unit, value, multiplier, rounding)
                    for value in (point.equals, point.at_most, point.at_least)
                )
                points.append(replace(point, equals=equals, at_most=at_most, at_least=at_least))
            cores.append(replace(core, points=tuple(points)))
        scaled = replace(hypercube, core=tuple(cores))
        resolve(model, scaled)
        return scaled

    try:
        return with_rounding(_ROUNDING)
    except InputError:
        # Rounding can cross the edges of a narrow band, or push a straight line through a bound.
        return with_rounding(0.0)


def _scaled_value(factor: Factor, unit: Unit, value: float, multiplier: float, rounding: float) -> float:
    change = multiplier * to_change(factor, unit, value)
    exact = from_change(factor, unit, change)
    candidates = (float(f"{exact:.{digits}g}") for digits in range(2, 12))
    return next(
        (c for c in candidates if abs(to_change(factor, unit, c) - change) <= rounding * abs(change)), exact
    )
