"""The plots that show whether, and from where on, a tail is Pareto."""

from dataclasses import dataclass

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.marginals.pareto import fit_pareto
from stresscube.engine.validation.plots import Band, band

_Z = 1.959964
_FEWEST_FOR_MEAN, _FEWEST_FOR_SHAPE = 5, 15
_SHAPES = (-0.45, 2.0)


@dataclass(frozen=True)
class ShapePlot:
    """The Pareto shape fitted above each threshold, and the number of values that it rests on."""

    shape: Band
    exceedances: tuple[int, ...]


def _thresholds(values: Floats, fewest: int, most_share: float, count: int) -> Floats:
    """Ascending, each with at least `fewest` values strictly above it.

    Each lies midway between two values, since one on a rounded value would lengthen every excess.
    """
    ordered, most = np.sort(values)[::-1], int(most_share * len(values))
    if most < fewest:
        return np.zeros(0)
    below = np.unique(ordered[np.rint(np.geomspace(fewest, most, count)).astype(np.int64)])
    below, distinct = below[below < ordered[fewest - 1]], np.unique(values)
    return np.asarray((below + distinct[np.searchsorted(distinct, below, side="right")]) / 2)


def mean_excess(values: Floats) -> Band:
    """The mean excess over each threshold: a rising straight line where the upper tail is heavy Pareto."""
    thresholds = _thresholds(values, _FEWEST_FOR_MEAN, 0.5, 100)
    excesses = [values[values > threshold] - threshold for threshold in thresholds]
    means = np.array([excess.mean() for excess in excesses])
    reach = _Z * np.array([excess.std(ddof=1) / np.sqrt(len(excess)) for excess in excesses])
    return band(thresholds, means, means - reach, means + reach)


def shape_by_threshold(values: Floats) -> ShapePlot:
    """Not held to the bounds that a model's tail is, so that it shows what those bounds hide."""
    thresholds = _thresholds(values, _FEWEST_FOR_SHAPE, 0.25, 30)
    excesses = [values[values > threshold] - threshold for threshold in thresholds]
    shapes, _, errors, _ = np.reshape([fit_pareto(excess, *_SHAPES) for excess in excesses], (-1, 4)).T
    shape = band(thresholds, shapes, shapes - _Z * errors, shapes + _Z * errors)
    return ShapePlot(shape, tuple(map(len, excesses)))
