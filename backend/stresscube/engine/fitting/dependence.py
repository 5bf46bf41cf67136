"""Fits the copula to the factors' standardised residuals."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.blocking import Blocking, merge_blocks
from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.copulas.kendall import kendall_tau
from stresscube.engine.copulas.likelihood import (
    DOF_GRID,
    MAX_FITTED_DOF,
    CopulaSample,
    best_dof,
    normal_scores,
)
from stresscube.engine.copulas.matrices import count_components, keep_components, repair
from stresscube.engine.errors import InputError
from stresscube.engine.fitting.checks import block_members
from stresscube.engine.fitting.options import FitOptions
from stresscube.engine.fitting.panel import MIN_CHANGES
from stresscube.engine.fitting.results import CopulaReport, Note, ProfilePoint
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.threads import map_threads

_COLLINEAR = 0.999
_LARGE_REPAIR = 0.05
_LOOSE_BLOCK = 0.9
_MANY_FACTORS = 5


@dataclass(frozen=True, eq=False)
class Dependence:
    copula: EllipticalCopula
    report: CopulaReport
    notes: tuple[Note, ...]
    scores: Floats
    """[date, factor or block]"""


def fit_dependence(
    residuals: Floats, names: Sequence[str], options: FitOptions, progress: Progress = no_progress
) -> Dependence:
    """`residuals` is [date, factor], with NaN where a factor has none."""
    scores, blocking = normal_scores(residuals), None
    notes: list[Note] = []
    if options.blocks:
        blocking = merge_blocks(scores, block_members(names, options))
        notes += _block_notes(blocking, names)
        scores, names = (
            blocking.scores,
            [names[blocking.rows.index(row)] for row in sorted(set(blocking.rows))],
        )
    seen = (~np.isnan(scores)).astype(np.float64)
    shared = seen.T @ seen
    raw = np.where(
        shared >= MIN_CHANGES, np.sin(np.pi / 2 * kendall_tau(scores, part(progress, 0, 0.7))), 0.0
    )
    np.fill_diagonal(raw, 1.0)
    notes += _pair_notes(raw, shared, names)
    components = _choose_components(raw, int(np.median(np.diag(shared))), options)
    start = _reduce(raw, components)
    sample = CopulaSample(scores, start)
    if by_likelihood := options.copula_estimation == "likelihood":
        notes += _check_complete(scores)

    @cache
    def correlation(dof: float) -> Floats:
        return _reduce(sample.fixed_point(start, dof), components) if by_likelihood else start

    fitted, profile = _profile(sample, correlation, part(progress, 0.7, 1.0))
    best = math.inf if options.copula == "gaussian" else fitted or math.inf
    # Degrees of freedom set as a stress leave the correlations as they were fitted.
    matrix, dof = correlation(best), options.dof or best
    moved = 0.0 if components or by_likelihood else float(np.abs(start - raw).max())
    notes += _matrix_notes(raw, start, moved, components, names)
    notes += _dof_notes(fitted, options, len(names))
    copula = EllipticalCopula(matrix, dof, *((blocking.rows, blocking.signs) if blocking else ()))
    report = CopulaReport(options.copula_estimation, fitted, profile, moved, components)
    return Dependence(copula, report, tuple(notes), scores)


def _reduce(correlation: Floats, components: int | None) -> Floats:
    return repair(keep_components(correlation, components) if components else correlation)


def _profile(
    sample: CopulaSample, correlation: Callable[[float], Floats], progress: Progress
) -> tuple[float | None, tuple[ProfilePoint, ...]]:
    if not sample.informative:
        return None, ()
    values = map_threads(lambda dof: sample.log_likelihood(correlation(dof), dof), DOF_GRID, progress)
    dofs = (None if math.isinf(dof) else dof for dof in DOF_GRID)
    return best_dof(values), tuple(map(ProfilePoint, dofs, values))


def _choose_components(correlation: Floats, observations: int, options: FitOptions) -> int | None:
    count = len(correlation)
    if options.components is None:
        noisy = count >= _MANY_FACTORS and 2 * count > observations
        return count_components(correlation, observations) if noisy else None
    return options.components or None


def _check_complete(scores: Floats) -> Iterator[Note]:
    known = ~np.isnan(scores)
    complete, needed = int(known.all(axis=1).sum()), max(2 * scores.shape[1], MIN_CHANGES)
    if complete < needed:
        raise InputError(
            f"The copula's likelihood needs {needed} steps on which every factor has a change, and there are "
            f"{complete}. Estimate it by Kendall's tau instead.",
            ("copula_estimation",),
        )
    if complete < known.any(axis=1).sum():
        yield Note(None, "info", f"Correlations come from the {complete:,} steps that all factors share.")


def _block_notes(blocking: Blocking, names: Sequence[str]) -> Iterator[Note]:
    for name, sign, loading in zip(names, blocking.signs, blocking.loadings, strict=True):
        if sign < 0:
            yield Note(name, "info", "It moves against the first factor of its block, in the model too.")
        if loading < _LOOSE_BLOCK:
            message = (
                f"Its correlation with its block was only {loading:.2f}, but the model makes it perfect."
            )
            yield Note(name, "warning", message)


def _pair_notes(correlation: Floats, shared: Floats, names: Sequence[str]) -> Iterator[Note]:
    for index, name in enumerate(names):
        if len(twins := np.flatnonzero(np.abs(correlation[index, :index]) > _COLLINEAR)):
            message = f"It is collinear with {names[twins[0]]}. Leave one out, or put the two in a block."
            yield Note(name, "warning", message)
        if len(strangers := np.flatnonzero(shared[index, :index] < MIN_CHANGES)):
            more = f" and {len(strangers) - 1} more" if len(strangers) > 1 else ""
            message = (
                f"It shares fewer than {MIN_CHANGES} steps with {names[strangers[0]]}{more}, so their "
                "correlation is unknown and taken as zero."
            )
            yield Note(name, "warning", message)


def _matrix_notes(
    raw: Floats, repaired: Floats, moved: float, components: int | None, names: Sequence[str]
) -> Iterator[Note]:
    if components:
        share = np.linalg.eigvalsh(raw)[-components:].sum() / len(raw)
        message = (
            f"Correlations are those of {components} principal components, which carry {share:.0%} of the "
            "variance. The rest is each factor's own."
        )
        yield Note(None, "info", message)
    if moved:
        first, second = divmod(int(np.argmax(np.abs(repaired - raw))), len(raw))
        message = (
            f"The correlation matrix was not positive definite and has been repaired. The largest change is "
            f"{moved:.2g}, between {names[first]} and {names[second]}."
        )
        yield Note(None, "warning" if moved > _LARGE_REPAIR else "info", message)


def _dof_notes(fitted: float | None, options: FitOptions, count: int) -> Iterator[Note]:
    if options.dof:
        found = f"; the data suggests {fitted:.3g}" if fitted else ""
        yield Note(
            None, "info", f"The copula's degrees of freedom are set by hand to {options.dof:g}{found}."
        )
    elif options.copula == "t" and fitted is None and count > 1:
        yield Note(None, "info", "No two distinct factors share a step, so the copula is Gaussian.")
    elif options.copula == "t" and fitted in (DOF_GRID[0], MAX_FITTED_DOF):
        yield Note(
            None, "info", f"The copula's degrees of freedom are at the end of their range, {fitted:g}."
        )
