"""The generalised extreme value (GEV) and Pareto laws, which differ from Gumbel's and the exponential
law only by a bend of the axis."""

from dataclasses import dataclass

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.errors import InputError, require_finite
from stresscube.engine.marginals.pareto import bend, unbend

MAX_STATED_SHAPE = 5.0
"""Beyond this, sampled values outgrow floating point."""


def gumbel_depth(chance: Floats | float) -> Floats:
    """The value that a standard Gumbel variable passes with this chance."""
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log(-np.log1p(-np.asarray(chance))))


def check_shape_and_scale(shape: float, scale: float) -> None:
    require_finite(shape=shape, scale=scale)
    if abs(shape) > MAX_STATED_SHAPE:
        limit = f"{MAX_STATED_SHAPE:g}"
        raise InputError(f"A shape must lie between −{limit} and {limit}, not {shape:g}.", ("shape",))
    if scale <= 0:
        raise InputError(f"A scale must be above zero, not {scale:g}.", ("scale",))


@dataclass(frozen=True)
class Gev:
    """P(a block's maximum ≤ x) = exp(−(1 + shape·(x − location)/scale)^(−1/shape))."""

    shape: float
    scale: float
    location: float

    def __post_init__(self) -> None:
        check_shape_and_scale(self.shape, self.scale)
        require_finite(location=self.location)

    def rate(self, x: Floats | float) -> Floats:
        """Minus the log of the distribution function."""
        with np.errstate(over="ignore"):
            return np.exp(-unbend((x - self.location) / self.scale, self.shape))

    def chance(self, x: Floats | float) -> Floats:
        """That a block's maximum passes x."""
        return -np.expm1(-self.rate(x))

    def level(self, chance: Floats | float) -> Floats:
        """The inverse of `chance`."""
        return self.location + self.scale * bend(gumbel_depth(chance), self.shape)
