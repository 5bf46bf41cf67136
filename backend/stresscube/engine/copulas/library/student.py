"""The Gaussian and t copulas as members of the library, to compare with and to piece a tail onto."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special, stats

from stresscube.engine import student
from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.library.base import EDGE, Columns, Copula
from stresscube.engine.copulas.likelihood import spherical_log_density

_CDF_POINTS = 9
"""2^9 quasi-random points put the distribution function within about 5e-4."""
_FURTHEST = 1e150


@dataclass(frozen=True, eq=False)
class Student(Copula):
    """Gaussian if `dof` is infinite."""

    correlation: Floats
    dof: float = math.inf

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", "Gaussian" if math.isinf(self.dof) else "Student t")

    @property
    def dimension(self) -> int:
        return len(self.correlation)

    @property
    def width(self) -> int:
        return self.dimension + math.isfinite(self.dof)

    def margin(self, columns: Columns) -> Copula:
        return Student(self.correlation[np.ix_(columns, columns)], self.dof)

    def _latent(self, scores: Floats) -> Floats:
        if math.isinf(self.dof):
            return scores
        sizes = student.tail_quantile(special.log_ndtr(-np.abs(scores)), self.dof)
        return np.asarray(np.sign(scores) * np.minimum(sizes, _FURTHEST))

    def normal_scores(self, latent: Floats) -> Floats:
        if math.isinf(self.dof):
            return latent
        return np.asarray(
            np.sign(latent) * np.minimum(-special.ndtri(special.stdtr(self.dof, -np.abs(latent))), EDGE)
        )

    def cdf(self, uniforms: Floats) -> Floats:
        """Genz's separation of variables, with the lowest limit first."""
        scores = self._scores(uniforms)
        orders, result = np.argsort(scores, axis=1), np.empty(len(scores))
        points = stats.qmc.Sobol(self.dimension, scramble=False).random_base2(_CDF_POINTS)
        points += 2.0 ** -(_CDF_POINTS + 1)
        radii = np.ones(len(points))
        if math.isfinite(self.dof):
            radii = np.sqrt(special.chdtri(self.dof, points[:, -1]) / self.dof)
        for order in np.unique(orders, axis=0):
            rows = (orders == order).all(axis=1)
            root = np.linalg.cholesky(self.correlation[np.ix_(order, order)])
            limits = self._latent(scores[np.ix_(rows, order)]).T[:, :, None] * radii
            drawn, chances = np.zeros_like(limits), np.empty_like(limits)
            for i in range(self.dimension):
                chances[i] = special.ndtr((limits[i] - np.tensordot(root[i, :i], drawn[:i], 1)) / root[i, i])
                if i + 1 < self.dimension:
                    drawn[i] = special.ndtri(np.maximum(chances[i] * points[:, i], 1e-300))
            # The first margin is known, which takes out most of the error.
            given_first = chances.prod(axis=0).sum(axis=1) / np.maximum(chances[0].sum(axis=1), 1e-300)
            result[rows] = special.ndtr(scores[rows, order[0]]) * given_first
        return result

    def log_partial(self, scores: Floats, columns: Columns) -> Floats:
        if len(columns) < self.dimension:
            return super().log_partial(scores, columns)
        # Ranks repeat in every column, and the t quantile is slow.
        distinct, places = np.unique(scores, return_inverse=True)
        return self.latent_log_density(self._latent(distinct)[places])

    def latent_log_density(self, latent: Floats) -> Floats:
        root = np.linalg.cholesky(self.correlation)
        distances = np.sum(linalg.solve_triangular(root, latent.T, lower=True) ** 2, axis=0)
        joint = spherical_log_density(distances, self.dimension, self.dof) - np.log(np.diag(root)).sum()
        return np.asarray(joint - spherical_log_density(latent**2, 1, self.dof).sum(axis=1))

    def from_normals(self, noise: Floats) -> Floats:
        return self.given_normals((), noise[:, :0], noise)

    def given_normals(self, given: Columns, values: Floats, noise: Floats) -> Floats:
        known, order = len(given), [*given, *self._others(given)]
        root = np.linalg.cholesky(self.correlation[np.ix_(order, order)])
        sources = self._latent(values) @ np.linalg.inv(root[:known, :known]).T
        fresh = noise[:, : self.dimension - known]
        if math.isfinite(self.dof):
            chi_square = _chi_square(self.dof + known, noise[:, -1])
            fresh = fresh * np.sqrt((self.dof + np.sum(sources**2, axis=1)) / chi_square)[:, None]
        scores = np.empty((len(noise), self.dimension))
        scores[:, order] = np.hstack(
            [values, self.normal_scores(np.hstack([sources, fresh]) @ root[known:].T)]
        )
        return scores

    def pair_tau(self, first: int, second: int) -> float:
        return 2 / math.pi * math.asin(self.correlation[first, second])

    def pair_tail(self, first: int, second: int, first_side: int, second_side: int) -> float:
        if math.isinf(self.dof):
            return 0.0
        rho = first_side * second_side * self.correlation[first, second]
        return 2 * float(special.stdtr(self.dof + 1, -math.sqrt((self.dof + 1) * (1 - rho) / (1 + rho))))


def _chi_square(dof: float, noise: Floats) -> Floats:
    """It falls as the normal rises. Joint extremes come from its least values, which need their own tail."""
    values, far = special.chdtri(dof, special.ndtr(noise)), noise > 4
    values[far] = 2 * special.gammaincinv(dof / 2, special.ndtr(-noise[far]))
    return np.asarray(values)
