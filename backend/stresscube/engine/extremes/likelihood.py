"""Maximum likelihood for the GEV and the generalised Pareto law, with profile-likelihood intervals.

Let x be the values less an origin, and y = log(1 + ratio·x) / ratio. Then y is exponential for Pareto
excesses and Gumbel for GEV maxima, with a scale `width`, and shape = ratio·width. For one ratio the
likelihood has a single peak. That leaves a search along one bounded line, on which the data never leaves
the support, where a general optimiser can run off to absurd values.

A figure's profile-likelihood interval is its range over the parameters whose likelihood is within 1.92 of
the peak. The edge of that region is traced once, and serves every figure.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from stresscube.engine.arrays import Floats
from stresscube.engine.errors import InputError
from stresscube.engine.marginals.pareto import bend, unbend
from stresscube.engine.progress import Progress, no_progress

MIN_SHAPE = -0.95
"""Below −1 the likelihood is infinite wherever the end point meets the largest value."""
MAX_SHAPE = 3.0
"""No loss has a heavier tail, but a small or tied sample's likelihood can rise towards one without end."""
FEWEST_VALUES = 10

_DROP = 1.920729
"""Half the 95% point of chi-squared with one degree of freedom."""
_PLACES = np.concatenate([np.arange(-20.0, 12.0, 0.5), np.arange(12.0, 61.0, 2.0)])
_PLACE_NODES, _WIDTH_NODES = 41, 25
_REGULAR_SHAPE = -0.5
"""At or below this the estimates are not asymptotically normal."""


class Parameters(NamedTuple):
    """One law or many. A Pareto law's location is its threshold."""

    shape: Floats
    scale: Floats
    location: Floats

    def level(self, depth: float) -> Floats:
        """What is `depth` on the standard Gumbel or exponential scale."""
        return self.location + self.scale * bend(depth, self.shape)


@dataclass(frozen=True)
class ProfiledEstimate:
    """`low` to `high` is the 95% profile-likelihood interval. `high` is None if the data sets no limit."""

    value: float
    error: float | None
    low: float
    high: float | None


class _Slice:
    """The likelihood at one ratio, of values between 0 and 1."""

    def __init__(self, values: Floats, maxima: bool, place: float) -> None:
        self.maxima, self.count, self.ratio = maxima, len(values), math.expm1(place)
        self.bent = unbend(values, self.ratio)
        self.total = float(self.bent.sum())
        centre = math.log(self.total / self.count)
        bound = MAX_SHAPE if self.ratio > 0 else MIN_SHAPE
        self.widest = min(centre + 12, math.log(bound / self.ratio) if self.ratio else math.inf)
        self.narrowest = min(centre, self.widest) - 12
        self.centre = min(centre, self.widest)

    def log_rate(self, log_width: float) -> float:
        """The best log of −log P(maximum ≤ origin)."""
        if not self.maxima:
            return 0.0
        return math.log(self.count / float(np.exp(self.bent * -math.exp(-log_width)).sum()))

    def height(self, log_width: float) -> float:
        """The log-likelihood, but for a constant."""
        own = self.count * (self.log_rate(log_width) - log_width)
        return own - self.total * (math.exp(-log_width) + self.ratio)

    @cached_property
    def best(self) -> float:
        if not self.maxima:
            return self.centre
        return max(_peak(self.height, self.narrowest, self.widest), self.widest, key=self.height)

    @property
    def top(self) -> float:
        return self.height(self.best)


class TailFit:
    """Of block maxima, or with a `threshold` of the values above it."""

    def __init__(self, values: Floats, threshold: float | None = None, progress: Progress = no_progress):
        check_values(values)
        self._maxima, self._progress = threshold is None, progress
        self._origin = float(values.min()) if threshold is None else threshold
        self._unit = float(values.max()) - self._origin
        self._values = (values - self._origin) / self._unit
        self._place = self._find_place()
        peak = self._slice(self._place)
        self._floor = peak.top - _DROP
        self._peak = np.array([self._place, peak.best, peak.log_rate(peak.best)])
        self.best = self._parameters(self._peak)
        self.shape, self.scale, self.location = map(float, self.best)

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if self.shape < MIN_SHAPE + 1e-6:
            found.append(f"The values end abruptly, so the shape is held at its lowest, {MIN_SHAPE:g}.")
        if self.shape <= _REGULAR_SHAPE:
            found.append("At a shape of −0.5 or less there are no standard errors, and intervals are rough.")
        if self.shape < 0 and self._edge.shape.max() < 0:
            end = self.location - self.scale / self.shape
            found.append(f"The shape is negative, so the fit says that no value can pass {end:,.4g}.")
        if self._is_open:
            found.append(f"The data does not rule out a shape of {MAX_SHAPE:g}, so intervals are open above.")
        if len(self._values) < 25:
            found.append(f"The fit rests on only {len(self._values)} values. Mind the intervals.")
        return tuple(found)

    def estimate(self, figure: Callable[[Parameters], Floats]) -> ProfiledEstimate:
        value, reached = float(figure(self.best)), figure(self._edge)
        high, error = max(float(reached.max()), value), None
        if self._covariance is not None:
            steps = 1e-6 * np.eye(3)[: len(self._covariance)]
            ahead, behind = (figure(self._parameters((self._peak + way * steps).T)) for way in (1, -1))
            if np.isfinite(ahead + behind).all():
                slopes = (ahead - behind) / 2e-6
                error = math.sqrt(slopes @ self._covariance @ slopes)
        limited = math.isfinite(high) and not self._is_open
        return ProfiledEstimate(value, error, min(float(reached.min()), value), high if limited else None)

    def estimates(self) -> dict[str, ProfiledEstimate]:
        """Of the parameters."""
        names = Parameters._fields[: 3 if self._maxima else 2]
        return {name: self.estimate(attrgetter(name)) for name in names}

    def _slice(self, place: float) -> _Slice:
        return _Slice(self._values, self._maxima, place)

    def _find_place(self) -> float:
        """The highest peak with a shape below the bound: any rise towards the bound is no estimate."""
        tops, free = np.empty(len(_PLACES)), np.empty(len(_PLACES), dtype=bool)
        for index, place in enumerate(_PLACES):
            self._progress(0.5 * index / len(_PLACES))
            own = self._slice(place)
            tops[index], free[index] = own.top, own.ratio * math.exp(own.best) < MAX_SHAPE - 1e-4
        peaks = np.flatnonzero((tops[1:-1] >= np.maximum(tops[:-2], tops[2:])) & free[:-2]) + 1
        for index in peaks[np.argsort(-tops[peaks])]:
            place = _peak(lambda place: self._slice(place).top, _PLACES[index - 1], _PLACES[index + 1])
            own = self._slice(place)
            if own.ratio * math.exp(own.best) < MAX_SHAPE - 1e-4:
                return place
        raise InputError(
            f"There is no believable fit: the likelihood keeps rising up to a shape of {MAX_SHAPE:g}. "
            "Look for many equal values or for a wrong one, or use more data."
        )

    def _parameters(self, point: Floats) -> Parameters:
        """From the place, the log width and the log rate."""
        width = np.exp(point[1])
        shape, scale = np.expm1(point[0]) * width, self._unit * width
        return Parameters(
            shape, scale * np.exp(shape * point[2]), self._origin + scale * bend(point[2], shape)
        )

    @cached_property
    def _edge(self) -> Parameters:
        points = []
        ends = (
            self._last_place(_PLACES[self._place > _PLACES][::-1]),
            self._last_place(_PLACES[self._place < _PLACES]),
        )
        for index, place in enumerate(_nodes(*ends, _PLACE_NODES)):
            self._progress(0.5 + 0.5 * index / _PLACE_NODES)
            own = self._slice(place)
            widths = [_fall(own.height, self._floor, own.best, end) for end in (own.narrowest, own.widest)]
            for width in _nodes(widths[0], widths[1], _WIDTH_NODES if self._maxima else 2):
                spare = max(own.height(width) - self._floor, 0.0) / own.count
                shifts = _rate_shifts(spare) if self._maxima else (0.0,)
                points += [(place, width, own.log_rate(width) + shift) for shift in shifts]
        return self._parameters(np.array(points).T)

    @property
    def _is_open(self) -> bool:
        return bool(self._edge.shape.max() > MAX_SHAPE - 1e-4)

    def _last_place(self, outwards: Floats) -> float:
        inside = self._place
        for place in outwards:
            if self._slice(place).top < self._floor:
                return _fall(lambda place: self._slice(place).top, self._floor, inside, place)
            inside = place
        return inside

    @cached_property
    def _covariance(self) -> Floats | None:
        """The inverse of the observed information."""
        if self.shape <= _REGULAR_SHAPE:
            return None

        def height(point: Floats) -> float:
            own = self._slice(point[0])
            shift = point[2] - own.log_rate(point[1])
            return float(own.height(point[1]) + own.count * (shift - math.expm1(shift)))

        def curvature(first: Floats, second: Floats) -> float:
            same = height(self._peak + first + second) + height(self._peak - first - second)
            return (height(self._peak + first - second) + height(self._peak - first + second) - same) / 4e-6

        steps = 1e-3 * np.eye(3)[: 3 if self._maxima else 2]
        information = np.array([[curvature(first, second) for first in steps] for second in steps])
        return (
            np.linalg.inv(information).astype(np.float64) if np.linalg.eigvalsh(information)[0] > 0 else None
        )


def check_values(values: Floats) -> None:
    if len(values) < FEWEST_VALUES:
        raise InputError(f"A fit needs at least {FEWEST_VALUES} extreme values, and there are {len(values)}.")
    if not np.isfinite(values).all():
        raise InputError("Every value must be a finite number.")
    if len(np.unique(values)) < 4:
        raise InputError("The extreme values are nearly all equal, so they show no tail to fit.")


def _peak(height: Callable[[float], float], low: float, high: float) -> float:
    found = optimize.minimize_scalar(
        lambda x: -height(x), bounds=(low, high), method="bounded", options={"xatol": 1e-7}
    )
    return float(found.x)


def _fall(height: Callable[[float], float], floor: float, start: float, end: float) -> float:
    """Where the height falls to `floor` on the way from `start` to `end`."""
    if height(start) <= floor:
        return start
    if height(end) >= floor:
        return end
    return float(optimize.brentq(lambda x: height(x) - floor, start, end, xtol=1e-7))


def _nodes(low: float, high: float, count: int) -> Floats:
    """Crowded at the ends, so that they lie evenly around an ellipse."""
    return np.asarray(low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2)


def _rate_shifts(spare: float) -> tuple[float, ...]:
    """The two roots of exp(shift) − 1 − shift = spare."""
    if spare < 1e-6:
        return -math.sqrt(2 * spare), math.sqrt(2 * spare)
    return tuple(math.log(-special.lambertw(-math.exp(-1 - spare), branch).real) for branch in (0, -1))
