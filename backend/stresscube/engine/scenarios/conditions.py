"""A hypercube read against a model: limits on each core factor's summed changes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stresscube.engine.errors import InputError, Location, require_type
from stresscube.engine.model import Factor, Model
from stresscube.engine.scenarios.hypercube import CoreFactor, Hypercube, Unit

MAX_CORE_FACTORS = 500
MAX_CORE_STEPS = 15_000
"""Core factors × horizon. The fans hold 5,000 whole paths of each core factor in memory."""

# Lets a bound stand on a straight line that passes through it, whatever the rounding.
_ROUNDING = 1e-12


class Limit(NamedTuple):
    """The sum of a factor's changes up to `step` lies between `low` and `high`, which may be equal."""

    step: int
    low: float
    high: float


Limits = dict[int, tuple[Limit, ...]]
"""By the factor's index in the model, in the order of the steps, at most one a step."""


@dataclass(frozen=True)
class Conditions:
    """Every path keeps to `paths`. The rarity is that of `event`. Only the factors in `moving` move."""

    horizon: int
    paths: Limits
    event: Limits
    moving: tuple[int, ...]

    @property
    def leave_nothing_open(self) -> bool:
        """Whether every step of every moving factor is fixed."""
        fixed = sum(low == high for limits in self.paths.values() for _, low, high in limits)
        return fixed == len(self.moving) * self.horizon


def resolve(model: Model, hypercube: Hypercube) -> Conditions:
    """Raises InputError if the hypercube does not suit the model."""
    require_type("model", model, Model)
    require_type("hypercube", hypercube, Hypercube)
    count = len(hypercube.core)
    if count > MAX_CORE_FACTORS or count * hypercube.horizon > MAX_CORE_STEPS:
        raise InputError(
            f"{count} core factors over {hypercube.horizon} steps are too many: the limits are "
            f"{MAX_CORE_FACTORS} core factors, and {MAX_CORE_STEPS:,} for core factors × steps.",
            ("core",),
        )
    paths: Limits = {}
    event: Limits = {}
    for place, core in enumerate(hypercube.core):
        index = model.index(core.factor, ("core", place, "factor"))
        drawn = _drawn_limits(model.factors[index], core, ("core", place))
        paths[index] = _merge(drawn)
        if core.between == "straight":
            paths[index] = _straighten(paths[index], core.factor, ("core", place, "points"))
        reached = [_reached(limit) for limit, point in zip(drawn, core.points, strict=True) if point.counts]
        if counted := _merge([limit for limit in reached if limit]):
            event[index] = counted
    _check_blocks(model, list(paths))
    moving = set(range(len(model.factors)))
    if hypercube.affects is not None:
        named = {model.index(name, ("affects", place)) for place, name in enumerate(hypercube.affects)}
        moving = named | set(paths)
    return Conditions(hypercube.horizon, paths, event, tuple(sorted(moving)))


def resolve_event(model: Model, hypercube: Hypercube) -> Limits:
    """For work that is about the rarity, and so needs one."""
    if event := resolve(model, hypercube).event:
        return event
    raise InputError(
        "No point of this hypercube counts towards its rarity, so it has no waiting time.", ("core",)
    )


def to_change(factor: Factor, unit: Unit, value: float) -> float:
    """A drawn value as a sum of changes: -inf for a price at or below zero."""
    if unit == "bp":
        return value / 100
    if factor.kind == "rate":
        return value - factor.level if unit == "level" else value
    if unit == "level":
        return math.log(value) - math.log(factor.level) if value > 0 else -math.inf
    simple = value / (100 if unit == "percent" else factor.level)
    return math.log1p(simple) if simple > -1 else -math.inf


def from_change(factor: Factor, unit: Unit, change: float) -> float:
    """The inverse of `to_change`."""
    if factor.kind == "rate":
        return {"bp": 100 * change, "level": factor.level + change}.get(unit, change)
    if unit == "level":
        return factor.level * math.exp(change)
    return math.expm1(change) * (100 if unit == "percent" else factor.level)


def _drawn_limits(factor: Factor, core: CoreFactor, location: Location) -> list[Limit]:
    if (factor.kind, core.unit) in (("rate", "percent"), ("price", "bp")):
        right = "bp" if factor.kind == "rate" else "percent"
        raise InputError(
            f"{factor.name} is a {factor.kind}, so its moves are in {right}, change or level, "
            f"not in {core.unit}.",
            (*location, "unit"),
        )
    limits = []
    for place, point in enumerate(core.points):
        ends = []
        for value in point.limits:
            ends.append(value if math.isinf(value) else to_change(factor, core.unit, value))
            if math.isfinite(value) and not math.isfinite(ends[-1]):
                fault = "takes the price to zero or below" if ends[-1] < 0 else "is too large"
                raise InputError(
                    f"{factor.name} at step {point.step}: a {core.unit} of {value:g} {fault} "
                    f"(today's level is {factor.level:g}).",
                    (*location, "points", place),
                )
        limits.append(Limit(point.step, *ends))
    return limits


def _merge(limits: list[Limit]) -> tuple[Limit, ...]:
    by_step: dict[int, Limit] = {}
    for limit in limits:
        other = by_step.get(limit.step, limit)
        by_step[limit.step] = Limit(limit.step, max(limit.low, other.low), min(limit.high, other.high))
    return tuple(sorted(by_step.values()))


def _straighten(limits: tuple[Limit, ...], name: str, location: Location) -> tuple[Limit, ...]:
    """Fix every step up to the last exact point."""
    steps, values = zip((0, 0.0), *((step, low) for step, low, high in limits if low == high), strict=True)
    line = np.interp(np.arange(steps[-1] + 1), steps, values).tolist()
    for step, low, high in limits:
        if step <= steps[-1] and not low - _ROUNDING <= line[step] <= high + _ROUNDING:
            raise InputError(
                f"{name} at step {step}: the bound contradicts the straight line between the exact points. "
                "Move it, or let the path be free.",
                location,
            )
    fixed = (Limit(step, line[step], line[step]) for step in range(1, steps[-1] + 1))
    return (*fixed, *(limit for limit in limits if limit.step > steps[-1]))


def _reached(limit: Limit) -> Limit | None:
    """What it takes to reach or pass a point."""
    step, low, high = limit
    if math.isinf(low) or math.isinf(high):
        return limit
    if high < 0:
        return Limit(step, -math.inf, high)
    return Limit(step, low, math.inf) if low > 0 else None


def _check_blocks(model: Model, core: list[int]) -> None:
    rows = model.copula.rows
    first_in_block: dict[int, int] = {}
    for place, index in enumerate(core):
        other = first_in_block.setdefault(rows[index], index)
        if other != index:
            raise InputError(
                f"{model.names[other]} and {model.names[index]} are in one block of the model, so one "
                "decides the other. Keep only one of them as a core factor.",
                ("core", place, "factor"),
            )
