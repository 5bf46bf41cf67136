"""Making an estimated correlation matrix usable."""

import math

import numpy as np

from stresscube.engine.arrays import Floats

MIN_EIGENVALUE = 1e-5
"""Far enough from zero for a factorisation in single precision, yet a copy still correlates 0.99999."""


def unit_diagonal(matrix: Floats) -> Floats:
    sizes = np.sqrt(np.diag(matrix))
    scaled = np.asarray((matrix + matrix.T) / 2 / np.outer(sizes, sizes))
    np.fill_diagonal(scaled, 1.0)
    return scaled


def repair(correlation: Floats) -> Floats:
    """The matrix itself if it is positive definite, otherwise with its low eigenvalues raised.

    The most negative eigenvalue shows how noisy the matrix is, and a tenth of its size is the floor:
    raising it merely to zero would claim that some mix of the factors has no risk at all.
    """
    values, vectors = np.linalg.eigh(correlation)
    if values[0] >= MIN_EIGENVALUE:
        return correlation
    floor = max(MIN_EIGENVALUE, -values[0] / 10)
    return unit_diagonal((vectors * np.maximum(values, floor)) @ vectors.T)


def from_kendall(tau: Floats) -> Floats:
    """The correlations of the elliptical copula with this Kendall's tau, repaired if need be."""
    correlation = np.sin(np.pi / 2 * tau)
    np.fill_diagonal(correlation, 1.0)
    return repair(correlation)


def count_components(correlation: Floats, observations: int) -> int:
    """The eigenvalues above the Marchenko-Pastur edge, the largest that noise alone would give."""
    edge = (1 + math.sqrt(len(correlation) / observations)) ** 2
    return max(1, int(np.sum(np.linalg.eigvalsh(correlation) > edge)))


def keep_components(correlation: Floats, count: int) -> Floats:
    """The correlations due to the largest principal components. The rest of each variance is its own."""
    values, vectors = np.linalg.eigh(correlation)
    common = (vectors[:, -count:] * np.maximum(values[-count:], 0.0)) @ vectors[:, -count:].T
    return unit_diagonal(common + np.diag(np.maximum(1 - np.diag(common), MIN_EIGENVALUE)))


def partial_out(covariance: Floats, index: int) -> Floats:
    """What is left after regression on one variable."""
    return np.asarray(covariance - np.outer(covariance[index], covariance[index]) / covariance[index, index])
