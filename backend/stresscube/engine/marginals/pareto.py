"""Generalised Pareto tails. A positive shape is a heavy tail, with moments only below 1/shape."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize

from stresscube.engine.arrays import Floats
from stresscube.engine.errors import InputError, require_finite

MAX_SHAPE = 0.4
"""The heaviest tail that a fit gives a shock. At 0.5 there is no variance, and close to it the variance
comes from moves far beyond any seen, so that rescaling would shrink all the others."""


def bend(x: Floats | float, shape: Floats | float) -> Floats:
    """(exp(shape·x) − 1) / shape, and x itself at shape 0."""
    flat = np.abs(shape) < 1e-100
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(flat, x, np.expm1(np.multiply(shape, x)) / np.where(flat, 1.0, shape))


def unbend(x: Floats | float, shape: float) -> Floats:
    """The inverse of `bend`, infinite beyond the end point."""
    if abs(shape) < 1e-100:
        return np.asarray(x, dtype=np.float64)
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(np.log1p(np.maximum(shape * x, -1.0)) / shape)


@dataclass(frozen=True)
class ParetoTail:
    """P(beyond `threshold` by more than x) = probability · (1 + shape·x/scale)^(−1/shape)."""

    threshold: float
    probability: float
    shape: float
    scale: float

    def __post_init__(self) -> None:
        require_finite(**vars(self))
        if not 0 < self.probability < 0.5:
            raise InputError("A tail's probability must lie between 0 and 0.5.", ("probability",))
        if not 0 <= self.shape < 0.5:
            raise InputError(
                f"A tail's shape must be at least 0, so that no move is impossible, and below 0.5, so that "
                f"there is a variance, not {self.shape:g}.",
                ("shape",),
            )
        if self.scale <= 0:
            raise InputError("A tail's scale must be above zero.", ("scale",))

    def log_tail(self, excess: Floats) -> Floats:
        return math.log(self.probability) - unbend(excess / self.scale, self.shape)

    def excess(self, log_p: Floats) -> Floats:
        """The inverse of `log_tail`."""
        with np.errstate(over="ignore"):
            return self.scale * bend(math.log(self.probability) - log_p, self.shape)

    def moments(self, direction: int) -> tuple[float, float]:
        """The tail's part of E[z] and E[z²]. `direction` is -1 for the lower tail and 1 for the upper."""
        first = direction * self.scale / (1 - self.shape)
        second = 2 * self.scale**2 / ((1 - self.shape) * (1 - 2 * self.shape))
        start = self.threshold
        return self.probability * (start + first), self.probability * (start**2 + 2 * start * first + second)


class ParetoFit(NamedTuple):
    shape: float
    scale: float
    shape_error: float
    scale_error: float


def fit_pareto(excesses: Floats, min_shape: float = 0.0, max_shape: float = MAX_SHAPE) -> ParetoFit:
    """Maximum likelihood with the shape held between two bounds, the lower above −0.5.

    Given shape/scale the best shape is known, which leaves a search in one bounded variable that cannot
    run off as a general optimiser does. The errors are asymptotic, and rough at a bound.
    """
    if len(excesses) < 2 or excesses.min() < 0 or not excesses.any():
        raise InputError("A Pareto tail needs at least two observations beyond its threshold.")
    unit = float(excesses.mean())
    sizes = excesses / unit
    largest = float(sizes.max())

    def profile(place: float) -> tuple[float, float, float]:
        """The mean negative log-likelihood, shape and scale. Every `place` keeps the data in the support."""
        ratio = math.expm1(place) / largest
        logs = float(np.log1p(ratio * sizes).sum()) / len(sizes)
        shape = min(max(logs, min_shape), max_shape)
        if not shape * ratio > 0:
            return 1.0, 0.0, 1.0
        return math.log(shape / ratio) + logs / shape + logs, shape, shape / ratio

    bounds = (-12.0 if min_shape < 0 else 0.0, 12.0 + 12.0 * max(max_shape, 0.0))
    found = optimize.minimize_scalar(
        lambda place: profile(place)[0], bounds=bounds, method="bounded", options={"xatol": 1e-5}
    )
    _, shape, scale = min(profile(float(found.x)), profile(0.0))
    count = len(sizes)
    return ParetoFit(
        shape, scale * unit, (1 + shape) / math.sqrt(count), scale * unit * math.sqrt(2 * (1 + shape) / count)
    )
