"""The likelihood of an elliptical copula, on the normal scores of ranks."""

import math

import numpy as np
from scipy import interpolate, linalg, special, stats

from stresscube.engine import student
from stresscube.engine.arrays import Floats, Integers
from stresscube.engine.copulas.matrices import partial_out, repair, unit_diagonal

DOF_GRID = (2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 13.0, 17.0, 22.0, 30.0, 50.0, 100.0, math.inf)
MAX_FITTED_DOF = 100.0

# A large set is scored in groups, since the errors of a huge matrix would pass for heavy tails.
_GROUP = 40
_MAX_PATTERNS = 50
# A factor that the rest of its group all but determines would swamp the likelihood.
_MIN_OWN_VARIANCE = 0.005
_SCORE_STEP = 0.002
_FIXED_POINT_STEPS = 200


def pseudo_observations(sample: Floats) -> Floats:
    """[date, factor]: ranks over n + 1. Tied values share their average rank, and NaN stays."""
    ranks = stats.rankdata(sample, axis=0, nan_policy="omit")
    return np.asarray(ranks / (np.sum(~np.isnan(sample), axis=0) + 1))


def normal_scores(sample: Floats) -> Floats:
    return np.asarray(special.ndtri(pseudo_observations(sample)))


class CopulaSample:
    """Scores with gaps, arranged so that the likelihood is quick for any degrees of freedom."""

    def __init__(self, scores: Floats, correlation: Floats) -> None:
        seen = ~np.isnan(scores)
        steps = np.rint(np.nan_to_num(scores) / _SCORE_STEP).astype(np.int64)
        reach = int(np.abs(steps).max())
        self._log_tails = special.log_ndtr(-_SCORE_STEP * np.arange(reach + 1))
        self._places: Integers = steps + reach
        self._complete = seen.all(axis=1)
        self._pieces: list[tuple[Integers, Integers]] = []
        for group in np.array_split(np.arange(len(correlation)), math.ceil(len(correlation) / _GROUP)):
            members = _distinct(correlation, group)
            keys = seen[:, members] @ (1 << np.arange(len(members)))
            patterns, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
            for place in np.argsort(-counts, kind="stable")[:_MAX_PATTERNS]:
                if len(present := members[seen[firsts[place], members]]) > 1:
                    self._pieces.append((present, self._places[np.ix_(keys == patterns[place], present)]))

    @property
    def informative(self) -> bool:
        """Whether any two distinct factors share a date."""
        return bool(self._pieces)

    def _latent(self, dof: float) -> Floats:
        upper = student.tail_quantile(self._log_tails, dof)
        return np.concatenate([-upper[:0:-1], upper])

    def log_likelihood(self, correlation: Floats, dof: float) -> float:
        latent = self._latent(dof)
        margins = spherical_log_density(latent**2, 1, dof)
        total = 0.0
        for members, places in self._pieces:
            root = np.linalg.cholesky(correlation[np.ix_(members, members)])
            distances = np.sum(linalg.solve_triangular(root, latent[places].T, lower=True) ** 2, axis=0)
            total += spherical_log_density(distances, len(members), dof).sum() - margins[places].sum()
            total -= len(places) * np.log(np.diag(root)).sum()
        return float(total)

    def fixed_point(self, start: Floats, dof: float) -> Floats:
        """The correlations that the likelihood's fixed-point iteration reaches, on dates with no gap."""
        latent, correlation = self._latent(dof)[self._places[self._complete]], start
        for _ in range(_FIXED_POINT_STEPS):
            distances = np.sum(latent @ np.linalg.inv(correlation) * latent, axis=1)
            weighted = latent / np.sqrt(1 + distances / dof)[:, None]
            previous, correlation = correlation, repair(unit_diagonal(weighted.T @ weighted))
            if np.abs(correlation - previous).max() < 1e-6:
                break
        return correlation


def _distinct(correlation: Floats, group: Integers) -> Integers:
    left, kept = correlation[np.ix_(group, group)], []
    for place in range(len(group)):
        if left[place, place] > _MIN_OWN_VARIANCE:
            kept.append(place)
            left = partial_out(left, place)
    return group[kept]


def spherical_log_density(distances: Floats, size: int, dof: float) -> Floats:
    """Of a spherical t or normal in `size` dimensions, at squared distances from its centre."""
    if math.isinf(dof):
        return -(distances + size * math.log(2 * math.pi)) / 2
    constant = math.lgamma((dof + size) / 2) - math.lgamma(dof / 2) - size / 2 * math.log(dof * math.pi)
    return np.asarray(constant - (dof + size) / 2 * np.log1p(distances / dof))


def best_dof(log_likelihoods: list[float]) -> float:
    """The peak of a curve through the log-likelihood at each of DOF_GRID, which is smooth in 1/dof."""
    curve = interpolate.CubicSpline(1 / np.array(DOF_GRID[::-1]), log_likelihoods[::-1])
    candidates = np.geomspace(DOF_GRID[0], MAX_FITTED_DOF, 2000)
    return round(float(candidates[np.argmax(curve(1 / candidates))]), 2)
