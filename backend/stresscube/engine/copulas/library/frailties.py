"""The positive random numbers that mixtures are built on, as logs, since they span hundreds of decades."""

import numpy as np
from scipy import special

from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.library.base import to_exponentials

_HUGE_COUNT = 30.0
"""Beyond this log a Poisson count is its mean, to seven digits."""


def log_stable(alpha: float, noise: Floats) -> Floats:
    """With Laplace transform exp(-t^alpha), from two normals [point, 2], by Kanter's representation."""
    angle = np.pi * np.clip(special.ndtr(noise[:, 0]), 1e-300, 1.0)
    # The largest values come from angles next to pi, whose distance from it would round away.
    sine = np.sin(np.pi * np.maximum(special.ndtr(-np.abs(noise[:, 0])), 1e-300))
    power = (1 - alpha) / alpha
    rest = special.xlogy(power, np.sin((1 - alpha) * angle) / to_exponentials(noise[:, 1]))
    return np.asarray(np.log(np.sin(alpha * angle)) - np.log(sine) / alpha + rest)


def log_tilted_stable(alpha: float, mass: Floats, rng: np.random.Generator) -> Floats:
    """With Laplace transform exp(-mass·((1 + t)^alpha - 1)): a sum of pieces, each found by rejection."""
    left = np.maximum(np.ceil(mass), 1.0)
    log_scale, total = np.log(mass / left) / alpha, np.full(len(mass), -np.inf)
    while len(rows := np.flatnonzero(left)):
        piece = log_scale[rows] + log_stable(alpha, rng.standard_normal((len(rows), 2)))
        taken = piece < np.log(rng.standard_exponential(len(rows)))
        total[rows[taken]] = np.logaddexp(total[rows[taken]], piece[taken])
        left[rows[taken]] -= 1
    return total


def log_gamma(shape: Floats, rng: np.random.Generator) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(
            np.log(rng.standard_gamma(shape + 1)) - rng.standard_exponential(len(shape)) / shape
        )


def log_count(least: Floats, shape: Floats, log_odds: Floats, rng: np.random.Generator) -> Floats:
    """`least` plus a negative binomial count, which is a Poisson count with a gamma mean."""
    log_mean = log_gamma(shape, rng) + log_odds
    counts = rng.poisson(np.exp(np.minimum(log_mean, _HUGE_COUNT)))
    return np.where(log_mean < _HUGE_COUNT, np.log(least + counts), log_mean)


def log_one_minus_exp(x: Floats) -> Floats:
    """log(1 - exp(-x)), exact for small and large x."""
    with np.errstate(divide="ignore"):
        return np.where(x < np.log(2), np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))
