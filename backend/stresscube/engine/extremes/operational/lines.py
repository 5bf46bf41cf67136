"""How often a business line loses, and how much."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import special, stats

from stresscube.engine.arrays import Floats, Integers
from stresscube.engine.errors import InputError, require_finite
from stresscube.engine.extremes.laws import check_shape_and_scale
from stresscube.engine.marginals.pareto import bend, unbend

CountFamily = Literal["poisson", "negative_binomial"]

_MOST_EVENTS, _LEAST_SIZE = 1e5, 0.05
_MAX_MU, _MAX_SIGMA = 40.0, 8.0
"""With these no loss comes near the end of floating point."""


@dataclass(frozen=True)
class EventCounts:
    """Events a year. The negative binomial's variance is mean + mean²/size."""

    family: CountFamily
    mean: float
    size: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.mean <= _MOST_EVENTS:
            raise InputError(f"The mean count must be above 0 and at most {_MOST_EVENTS:,.0f}.", ("mean",))
        if (self.size is None) != (self.family == "poisson"):
            raise InputError(
                "A negative binomial count needs a size, and a Poisson count has none.", ("size",)
            )
        if self.size is not None and not _LEAST_SIZE <= self.size <= 1e9:
            raise InputError(f"The size must lie between {_LEAST_SIZE:g} and a billion.", ("size",))

    def quantiles(self, uniforms: Floats) -> Integers:
        law: Any = stats.poisson(self.mean)
        if self.size is not None:
            law = stats.nbinom(self.size, self.size / (self.size + self.mean))
        most = int(law.ppf(min(float(uniforms.max()), 1 - 1e-15)))
        return np.searchsorted(law.cdf(np.arange(most)), uniforms).astype(np.int64)


@dataclass(frozen=True)
class SeverityTail:
    """A generalised Pareto law above `threshold`, with `probability` or else what the lognormal has there."""

    threshold: float
    scale: float
    shape: float
    probability: float | None = None

    def __post_init__(self) -> None:
        check_shape_and_scale(self.shape, self.scale)
        require_finite(threshold=self.threshold)
        if self.threshold <= 0:
            raise InputError("The tail's threshold must be above zero.", ("threshold",))
        if self.probability is not None and not 0 < self.probability < 1:
            raise InputError("The tail's probability must lie between 0 and 1.", ("probability",))


@dataclass(frozen=True)
class Severity:
    """One event's loss: its log is normal with mean `mu` and deviation `sigma`, up to the tail if any."""

    mu: float
    sigma: float
    tail: SeverityTail | None = None

    def __post_init__(self) -> None:
        if not abs(self.mu) <= _MAX_MU:
            raise InputError(f"mu is the mean of the log loss, within ±{_MAX_MU:g}.", ("mu",))
        if not 0 < self.sigma <= _MAX_SIGMA:
            raise InputError(f"sigma must be above 0 and at most {_MAX_SIGMA:g}.", ("sigma",))
        if self.tail and not (self._body_end > -6 and self._tail_share > 0):
            raise InputError(
                "The threshold is so far from the lognormal's losses that the body or the tail is empty. "
                "Check that mu is a log, and the threshold an amount.",
                ("tail", "threshold"),
            )

    @property
    def has_mean(self) -> bool:
        return self.tail is None or self.tail.shape < 1

    @property
    def _body_end(self) -> float:
        return (math.log(self.tail.threshold) - self.mu) / self.sigma if self.tail else math.inf

    @property
    def _tail_share(self) -> float:
        return (self.tail and self.tail.probability) or float(special.ndtr(-self._body_end))

    @property
    def _body_weight(self) -> float:
        return (1 - self._tail_share) / float(special.ndtr(self._body_end))

    def level(self, chances: Floats) -> Floats:
        """The loss that an event passes with each chance."""
        share = self._tail_share
        beyond = special.ndtr(-self._body_end) + np.maximum(chances - share, 0) / self._body_weight
        sizes: Floats = np.exp(self.mu - self.sigma * special.ndtri(np.minimum(beyond, 1.0)))
        if self.tail:
            far = chances < share
            sizes[far] = self.tail.threshold + self.tail.scale * bend(
                np.log(share / chances[far]), self.tail.shape
            )
        return sizes

    def mean_above(self, cap: float) -> float:
        """E[max(loss − cap, 0)], if the loss `has_mean`."""
        start, end = (math.log(cap) - self.mu) / self.sigma if cap else -math.inf, self._body_end
        total = 0.0
        if start < end:
            moment = float(special.ndtr(self.sigma - start) - special.ndtr(self.sigma - end))
            if start < self.sigma:
                moment = float(special.ndtr(end - self.sigma) - special.ndtr(start - self.sigma))
            share = float(special.ndtr(-start) - special.ndtr(-end))
            total = self._body_weight * (math.exp(self.mu + self.sigma**2 / 2) * moment - cap * share)
        if tail := self.tail:
            excess = max(cap - tail.threshold, 0.0)
            chance = self._tail_share * math.exp(-float(unbend(excess / tail.scale, tail.shape)))
            total += chance * (
                (tail.scale + tail.shape * excess) / (1 - tail.shape) + max(tail.threshold - cap, 0)
            )
        return total


@dataclass(frozen=True)
class BusinessLine:
    name: str
    counts: EventCounts
    severity: Severity
