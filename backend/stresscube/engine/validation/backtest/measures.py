"""VaR and ES of a distribution, as [(VaR, ES), level]."""

import numpy as np
from scipy import special

from stresscube.engine.arrays import Floats
from stresscube.engine.marginals.pareto import bend, fit_pareto
from stresscube.engine.portfolio.risk import quantile

TAIL_SHARE = 0.1
# Wide enough to leave the estimate free, as the literature does, while ES still exists.
_SHAPES = (-0.45, 0.9)


def normal_risk(deviation: float, levels: Floats) -> Floats:
    z = special.ndtri(levels)
    return deviation * np.array([z, np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / (1 - levels)])


def sample_risk(losses: Floats, levels: Floats) -> Floats:
    """As a run measures them: the loss quantile, and the mean of the worst share."""
    ordered = np.sort(losses)
    var = np.array([quantile(ordered, level) for level in levels])
    return np.array([var, var + np.maximum(ordered - var[:, None], 0).mean(axis=1) / (1 - levels)])


class TailedSample:
    """A sample whose largest tenth is replaced by a fitted generalised Pareto tail."""

    def __init__(self, values: Floats) -> None:
        self._ordered = ordered = np.sort(values)
        self._threshold = float(ordered[-round(TAIL_SHARE * len(ordered)) - 1])
        excesses = ordered[ordered > self._threshold] - self._threshold
        self._share = len(excesses) / len(ordered)
        self._shape, self._scale, _, _ = fit_pareto(excesses, *_SHAPES)

    def _quantile(self, beyond: Floats) -> Floats:
        return self._threshold + self._scale * bend(np.log(self._share / beyond), self._shape)

    def risk(self, levels: Floats) -> Floats:
        var = self._quantile(1 - levels)
        es = (var + self._scale - self._shape * self._threshold) / (1 - self._shape)
        if (in_tail := 1 - levels <= self._share).all():
            return np.array([var, es])
        return np.where(in_tail, [var, es], sample_risk(self._ordered, levels))

    def draw(self, size: tuple[int, int], rng: np.random.Generator) -> Floats:
        values = self._ordered[rng.integers(len(self._ordered), size=size)]
        in_tail = values > self._threshold
        values[in_tail] = self._quantile(self._share * (1 - rng.random(int(in_tail.sum()))))
        return values
