"""Fitting a family to uniforms: by likelihood, or by distance from the empirical copula if it has none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize, special

from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.kendall import kendall_tau
from stresscube.engine.copulas.library.base import EDGE, Copula
from stresscube.engine.copulas.library.families import FAMILIES, FamilyName, Values, pair_matrix
from stresscube.engine.copulas.library.recipes import FamilyRecipe
from stresscube.engine.copulas.likelihood import DOF_GRID, MAX_FITTED_DOF
from stresscube.engine.copulas.matrices import from_kendall, repair
from stresscube.engine.errors import InputError

Rotation = Literal[0, 90, 180, 270]

MIN_OBSERVATIONS = 10
_WORST_LOG_DENSITY = -700.0
"""A point whose density underflows counts as this, so that the search can find its way back."""
_ROWS_AT_ONCE = 256


@dataclass(frozen=True)
class Fitted:
    """`log_likelihood` is None for a family with no density."""

    recipe: FamilyRecipe
    log_likelihood: float | None

    @property
    def copula(self) -> Copula:
        return self.recipe.build()

    @property
    def aic(self) -> float | None:
        return (
            None if self.log_likelihood is None else 2 * (len(self.recipe.parameters) - self.log_likelihood)
        )


def empirical_cdf(sample: Floats) -> Floats:
    """The share of the observations that are at or below each one in every coordinate."""
    shares = []
    for first in range(0, len(sample), _ROWS_AT_ONCE):
        below = np.ones((len(sample[first : first + _ROWS_AT_ONCE]), len(sample)), dtype=bool)
        for column in np.ascontiguousarray(sample.T):
            below &= column <= column[first : first + _ROWS_AT_ONCE, None]
        shares.append(np.count_nonzero(below, axis=1) / len(sample))
    return np.concatenate(shares)


def fit_family(name: FamilyName, uniforms: Floats, rotation: Rotation | None = 0) -> Fitted:
    """With no `rotation`, what moves against the rest is turned over, and the better tail is kept."""
    family, (count, size) = FAMILIES[name], uniforms.shape
    family.check_dimension(size)
    if count < MIN_OBSERVATIONS or not ((uniforms > 0) & (uniforms < 1)).all():
        raise InputError(f"A copula needs at least {MIN_OBSERVATIONS} points, all strictly between 0 and 1.")
    fits = []
    for flipped in _rotations(name, uniforms, rotation):
        order = _nesting(np.where(flipped, -uniforms, uniforms)) if name == "nested_gumbel" else None
        start = _start(name, np.where(flipped, -uniforms, uniforms))
        recipe = FamilyRecipe(family=name, dimension=size, parameters=start, flipped=flipped, order=order)
        fits.append(refit(recipe, uniforms))
    if len(fits) > 1 and fits[0].log_likelihood is None:
        return min(fits, key=lambda fit: distance(fit.copula, uniforms))
    return max(fits, key=lambda fit: fit.log_likelihood or 0.0)


def _start(name: FamilyName, sample: Floats) -> Values:
    size = sample.shape[1]
    if name != "marshall_olkin":
        return tuple(slot.start for slot in FAMILIES[name].slots(size))
    # On the diagonal no one weight changes anything, so a search stalls there. Equal weights have this tau.
    tau = float(np.clip(kendall_tau(sample)[np.triu_indices(size, 1)].mean(), 0.1, 1.0))
    return tuple([2 * tau / (1 + tau)] * size)


def check_rotation(name: FamilyName, dimension: int, rotation: Rotation | None) -> None:
    if rotation and not FAMILIES[name].rotates:
        raise InputError(f"The {FAMILIES[name].title} copula has no rotations.", ("rotation",))
    if rotation in (90, 270) and dimension > 2:
        raise InputError(f"A rotation by {rotation} degrees is for two factors or blocks.", ("rotation",))


def _rotations(name: FamilyName, uniforms: Floats, rotation: Rotation | None) -> list[tuple[bool, ...]]:
    """Which coordinates to turn over, for each rotation worth trying."""
    family, size = FAMILIES[name], uniforms.shape[1]
    check_rotation(name, size, rotation)
    if rotation in (90, 270):
        return [(rotation == 90, rotation == 270)]
    if rotation is not None or not family.rotates:
        return [(rotation == 180,) * size]
    leading = np.linalg.eigh(np.corrcoef(uniforms.T))[1][:, -1]
    against = tuple((leading * math.copysign(1, leading[0]) < 0).tolist())
    symmetric = name == "comonotone" or (name == "frank" and size == 2)
    return [against] if symmetric else [against, tuple(not flip for flip in against)]


def distance(copula: Copula, uniforms: Floats) -> float:
    """The Cramér-von Mises statistic: the summed squares of the gap to the empirical copula."""
    return float(np.sum((copula.cdf(uniforms) - empirical_cdf(uniforms)) ** 2))


def refit(start: FamilyRecipe, uniforms: Floats) -> Fitted:
    """Keeps the family, the rotation and the order, and searches from the parameters given."""
    scores, size = np.clip(special.ndtri(uniforms), -EDGE, EDGE), start.dimension
    has_density = start.build().has_density

    def build(values: Values) -> FamilyRecipe:
        return start.model_copy(update={"parameters": values})

    def log_likelihood(values: Values) -> float:
        return total_log_density(build(values).build(), scores)

    if start.family in ("t", "gaussian"):
        values = _elliptical(start.family, scores, log_likelihood)
    elif not start.parameters:
        values = ()
    elif has_density:
        values = _search(start, lambda values: -log_likelihood(values) / len(scores))
    else:
        # Unturned, the distribution function is one term instead of one for each corner.
        turned = np.where(start.flipped or (False,) * size, 1 - uniforms, uniforms)
        target, family = empirical_cdf(turned), FAMILIES[start.family]
        values = _search(start, lambda own: float(np.sum((family.make(size, own).cdf(turned) - target) ** 2)))
    return Fitted(build(values), log_likelihood(values) if has_density else None)


def total_log_density(copula: Copula, scores: Floats) -> float:
    return float(
        np.fmax(copula.log_partial(scores, tuple(range(copula.dimension))), _WORST_LOG_DENSITY).sum()
    )


def _elliptical(name: FamilyName, scores: Floats, log_likelihood: Callable[[Values], float]) -> Values:
    """As a model's own copula: correlations from Kendall's tau, then the likeliest degrees of freedom."""
    pairs = tuple(from_kendall(kendall_tau(scores))[np.triu_indices(scores.shape[1], 1)].tolist())
    if name == "gaussian":
        return pairs
    found = optimize.minimize_scalar(
        lambda inverse: -log_likelihood((*pairs, 1 / inverse)),
        bounds=(1 / MAX_FITTED_DOF, 1 / DOF_GRID[0]),
        options={"xatol": 1e-3},
    )
    return (*pairs, float(1 / found.x))


def _nesting(sample: Floats) -> tuple[int, ...]:
    """Each coordinate's place: the closest pair innermost, then whichever is closest to those inside."""
    tau = kendall_tau(sample)
    np.fill_diagonal(tau, -np.inf)
    inside = sorted(divmod(int(np.argmax(tau)), len(tau)))
    while len(inside) < len(tau):
        inside.append(int(np.argmax(tau[inside].mean(axis=0))))
    return tuple(np.argsort(inside).tolist())


class Search:
    """A family's parameters as a point in a box, every one of which gives a copula."""

    def __init__(self, recipe: FamilyRecipe) -> None:
        slots = FAMILIES[recipe.family].slots(recipe.dimension)
        self._low, self._high = np.array([[slot.low, slot.high] for slot in slots]).reshape(-1, 2).T
        self._nested = recipe.family == "nested_gumbel"
        self._triangle = recipe.family == "husler_reiss" and recipe.dimension == 3
        self._pairs = sum(slot.low < 0 for slot in slots)
        """The leading parameters are this many correlations, which are searched as they are."""
        self._size, rest = recipe.dimension, slice(self._pairs, None)
        self.start = np.append(recipe.parameters[: self._pairs], np.log(recipe.parameters[rest]))
        lows, highs = np.log(self._low[rest]).tolist(), np.log(self._high[rest]).tolist()
        self.bounds: list[tuple[float, float]] = [(-0.9999, 0.9999)] * self._pairs
        self.bounds += zip(lows, highs, strict=True)
        if self._nested:
            self.start = -np.diff(self.start, append=0.0)
        if self._triangle:
            a, b, c = 1 / np.array(recipe.parameters)
            self.start[2], self.bounds[2] = (a * a + b * b - c * c) / (2 * a * b), (-0.995, 0.995)

    def values(self, point: Floats) -> Values:
        values = np.exp(np.cumsum(point[::-1])[::-1] if self._nested else point)
        if self._pairs:
            matrix = repair(pair_matrix(self._size, tuple(point[: self._pairs])))
            values[: self._pairs] = matrix[np.triu_indices(self._size, 1)]
        if self._triangle:
            a, b = 1 / values[:2]
            values[2] = 1 / math.sqrt(a * a + b * b - 2 * a * b * point[2])
        return tuple(np.clip(values, self._low, self._high).tolist())


def _search(start: FamilyRecipe, cost: Callable[[Values], float]) -> Values:
    search = Search(start)

    def at(point: Floats) -> float:
        return cost(search.values(point))

    found = optimize.minimize(
        at,
        search.start,
        method="SLSQP",
        bounds=search.bounds,
        options={"ftol": 1e-8, "maxiter": 300},
    )
    if not found.success:
        title = FAMILIES[start.family].title
        raise InputError(f"The fit of the {title} copula did not converge.")
    return search.values(found.x)
