"""Dependence measured on ranks, the same way for data and for a copula's own points."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from stresscube.engine.arrays import Flags, Floats
from stresscube.engine.copulas.kendall import kendall_tau
from stresscube.engine.copulas.library.estimation import empirical_cdf
from stresscube.engine.copulas.likelihood import pseudo_observations

LEVELS = (0.01, 0.02, 0.035, *(step / 20 for step in range(1, 20)), 0.965, 0.98, 0.99)
K_LEVELS = tuple(step / 40 for step in range(1, 41))
_K_POINTS = 4096


@dataclass(frozen=True)
class PairMeasures:
    """`quantile_dependence` is, at each of LEVELS, the chance that one is beyond it given that the other is.

    Beyond means below for levels up to one half, and above for the rest.
    """

    kendall: float
    spearman: float
    gini: float
    quantile_dependence: tuple[float, ...]


@dataclass(frozen=True)
class Measures:
    """`pairs` runs (0, 1), (0, 2)... `k_function` is P(C(U) <= w) at each w of K_LEVELS."""

    pairs: tuple[PairMeasures, ...]
    k_function: tuple[float, ...]


def measure(sample: Floats, opposed: Flags) -> Measures:
    """For a pair that is `opposed[first, second]`, quantile dependence has the second turned over."""
    u, tau, levels = pseudo_observations(sample), kendall_tau(sample), np.array(LEVELS)
    pairs = []
    for i, j in combinations(range(u.shape[1]), 2):
        first, second = u[:, i], u[:, j]
        pair = np.stack([first, 1 - second if opposed[i, j] else second])[:, :, None]
        beyond = np.where(levels <= 0.5, pair <= levels, pair > levels)
        together = beyond.all(axis=0).sum(axis=0) / np.maximum(beyond.sum(axis=1).mean(axis=0), 1)
        gini = 2 * np.mean(np.abs(first + second - 1) - np.abs(first - second))
        spearman = np.corrcoef(first, second)[0, 1]
        pairs.append(PairMeasures(float(tau[i, j]), float(spearman), float(gini), tuple(together.tolist())))
    count = min(len(u), _K_POINTS)
    # Each point is left out of its own count (Genest and Rivest 1993).
    below = (empirical_cdf(u[:count]) * count - 1) / (count - 1)
    return Measures(tuple(pairs), tuple(np.mean(below[:, None] <= np.add(K_LEVELS, 1e-9), axis=0).tolist()))
