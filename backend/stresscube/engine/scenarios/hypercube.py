"""What an economist draws. A hypercube names factors, not a model, so it outlives a refit."""

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Literal, get_args

from stresscube.engine.errors import InputError, Location, require_type, tuple_of

Unit = Literal["percent", "bp", "change", "level"]
Between = Literal["free", "straight"]

MAX_HORIZON = 1300
"""Five years of trading days."""


@dataclass(frozen=True)
class Point:
    """The move since today at `step`: exact, bounded, or with both bounds in a band.

    A point that does not `count` shapes the paths but is left out of the rarity.
    """

    step: int
    equals: float | None = None
    _: KW_ONLY
    at_most: float | None = None
    at_least: float | None = None
    counts: bool = True

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest value allowed."""
        if self.equals is not None:
            return self.equals, self.equals
        return (
            -math.inf if self.at_least is None else self.at_least,
            math.inf if self.at_most is None else self.at_most,
        )


@dataclass(frozen=True)
class CoreFactor:
    """One factor's part of a story. `percent` is for a price and `bp` for a rate.

    `change` and `level` are in the factor's own unit. `between` its exact points a path is free or straight.
    """

    factor: str
    unit: Unit
    points: tuple[Point, ...]
    between: Between = "free"

    def __post_init__(self) -> None:
        require_type("factor", self.factor, str)
        object.__setattr__(self, "points", tuple_of("points", self.points, Point))
        for name, choices in (("unit", get_args(Unit)), ("between", get_args(Between))):
            if (value := getattr(self, name)) not in choices:
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.", (name,))


@dataclass(frozen=True)
class Hypercube:
    """A story of `horizon` steps. If `affects` is given, factors that are neither in it nor core stand still.

    Making one checks all that can be checked without a model.
    """

    horizon: int
    core: tuple[CoreFactor, ...] = ()
    affects: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "core", tuple_of("core", self.core, CoreFactor))
        if self.affects is not None:
            object.__setattr__(self, "affects", tuple_of("affects", self.affects, str))
        if not isinstance(self.horizon, Integral):
            raise InputError(f"The horizon must be a whole number, not {self.horizon!r}.", ("horizon",))
        if not 1 <= self.horizon <= MAX_HORIZON:
            raise InputError(
                f"The horizon must be between 1 and {MAX_HORIZON} steps, not {self.horizon}.", ("horizon",)
            )
        seen = set()
        for place, core in enumerate(self.core):
            if core.factor in seen:
                raise InputError(
                    f"{core.factor} is a core factor twice. Put all its points in one entry.",
                    ("core", place, "factor"),
                )
            seen.add(core.factor)
            _check_points(core, self.horizon, ("core", place, "points"))


def _check_points(core: CoreFactor, horizon: int, location: Location) -> None:
    if not core.points:
        raise InputError(f"{core.factor} has no points. Add one, or remove the factor.", location)
    allowed: dict[int, tuple[float, float]] = {}
    for place, point in enumerate(core.points):
        fault = _fault(point, core.unit, horizon)
        if not fault:
            (low, high), (old_low, old_high) = point.limits, allowed.get(point.step, point.limits)
            low, high = allowed[point.step] = max(low, old_low), min(high, old_high)
            if low > high:
                fault = f"the bounds contradict each other: no move is at least {low:g} and at most {high:g}"
        if fault:
            raise InputError(f"{core.factor} at step {point.step}: {fault}.", (*location, place))


def _fault(point: Point, unit: Unit, horizon: int) -> str | None:
    values = [value for value in (point.equals, point.at_most, point.at_least) if value is not None]
    if not isinstance(point.step, Integral):
        return "a step must be a whole number"
    if not 1 <= point.step <= horizon:
        return f"a step must be between 1 and the horizon, {horizon}"
    if not values:
        return "a point needs equals, at_most or at_least"
    if point.equals is not None and len(values) > 1:
        return "a point is either exact (equals) or bounded (at_most, at_least), not both"
    if not all(isinstance(value, Real) and math.isfinite(value) for value in values):
        return "the value must be a finite number"
    if unit == "percent" and min(values) <= -100:
        return f"a move of {min(values):g}% takes the price to zero or below"
    return None
