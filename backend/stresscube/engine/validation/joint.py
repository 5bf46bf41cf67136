"""The evidence on how a fit's factors move together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import interpolate, special
from scipy.cluster import hierarchy

from stresscube.engine.arrays import Floats, Singles
from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.copulas.likelihood import DOF_GRID, MAX_FITTED_DOF
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import Fit, FitOptions
from stresscube.engine.fitting.panel import build_panel
from stresscube.engine.fitting.results import CopulaReport
from stresscube.engine.history import History
from stresscube.engine.threads import serial_blas
from stresscube.engine.validation.findings import Finding, Verdict, problems_first, significant
from stresscube.engine.validation.pairs import Pairs, measure_pairs, simulate_changes
from stresscube.engine.validation.plots import Numbers, numbers, plotted_ranks
from stresscube.engine.validation.statistics import mardia
from stresscube.engine.wording import listed

MAPPED_FACTORS = 40
_LISTED_PAIRS = 10
_MATERIAL_GAP = 0.1
_MATERIAL_LIKELIHOOD = 0.005
"""Log-likelihood per step."""

Matrix = tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True)
class Gap:
    first: str
    second: str
    data: float
    model: float


@dataclass(frozen=True)
class PairMap:
    """The matrices cover the mapped factors, with None where a pair shares too few steps.

    The means and `largest_gaps` cover all pairs of the model.
    """

    data: Matrix
    model: Matrix
    data_mean: float | None
    model_mean: float | None
    largest_gaps: tuple[Gap, ...]


@dataclass(frozen=True)
class DofLikelihood:
    """The copula's log-likelihood less its best. `low` to `high` is the 95% interval; None is no limit.

    `used` is None for a Gaussian copula. `against_gaussian` is the likelihood ratio test.
    """

    dof: Numbers
    log_likelihood: Numbers
    gaussian: float
    fitted: float
    used: float | None
    low: float | None
    high: float | None
    against_gaussian: Verdict


@dataclass(frozen=True)
class JointNormality:
    """Mardia's tests on the mapped factors' residuals, and the QQ plot of squared distances."""

    observations: int
    skewness: Verdict
    kurtosis: Verdict
    rejected: bool
    observed: Numbers
    expected: Numbers


@dataclass(frozen=True)
class JointEvidence:
    """The maps are of whole one-step changes, drivers included, for `factors` in that order.

    `correlation` is Spearman's. A tail map gives the chance that one factor is in its outer `tail` share of
    steps when the other is. In `opposite_tail` the row's factor falls and the column's rises.
    """

    findings: tuple[Finding, ...]
    factors: tuple[str, ...]
    factor_count: int
    tail: float
    correlation: PairMap
    lower_tail: PairMap
    upper_tail: PairMap
    opposite_tail: PairMap
    dof: DofLikelihood | None
    normality: JointNormality | None


def joint_evidence(
    fit: Fit, history: History, options: FitOptions, factors: Sequence[str] | None = None
) -> JointEvidence | None:
    """`history` and `options` are those of the fit. None for a model of one factor.

    With no `factors`, the maps show the drivers and a spread of the others, like ones side by side.
    """
    names = fit.model.names
    if len(names) == 1:
        return None
    with serial_blas:
        panel = build_panel(history, options)
        if panel.names != names:
            raise InputError("The model was not fitted to this data with these options.")
        changes = np.array([c.place(c.series.changes, len(panel.dates), True) for c in panel.columns])
        tail = float(np.clip(round(15 / np.median(np.sum(~np.isnan(changes), axis=1)), 2), 0.05, 0.25))
        data = measure_pairs(changes, tail)
        model = measure_pairs(simulate_changes(fit.model, np.random.default_rng(0)), tail)
        shown = _representatives(fit, data.correlation) if factors is None else _chosen(fit, factors)
        normality = _normality(fit.traces.residuals[:, shown].astype(np.float64))
    dof, findings = None, list(_pair_findings(data, model, names))
    if isinstance(copula := fit.model.copula, EllipticalCopula):
        dof = _dof_likelihood(fit.report.copula, copula.dof)
        findings += _dof_findings(fit)
    return JointEvidence(
        findings=problems_first(findings),
        factors=tuple(names[index] for index in shown),
        factor_count=len(names),
        tail=tail,
        correlation=_map(data.correlation, model.correlation, shown, names),
        lower_tail=_map(data.lower, model.lower, shown, names),
        upper_tail=_map(data.upper, model.upper, shown, names),
        opposite_tail=_map(data.opposite, model.opposite, shown, names, symmetric=False),
        dof=dof,
        normality=normality,
    )


def _chosen(fit: Fit, factors: Sequence[str]) -> list[int]:
    shown = [fit.model.index(name, ("factors", place)) for place, name in enumerate(factors)]
    if not 2 <= len(set(shown)) == len(shown) <= MAPPED_FACTORS:
        raise InputError(f"A map shows 2 to {MAPPED_FACTORS} different factors.", ("factors",))
    return shown


def _representatives(fit: Fit, correlation: Singles) -> list[int]:
    distances = 1 - np.abs(np.nan_to_num(correlation))[np.triu_indices(len(correlation), 1)]
    order = hierarchy.leaves_list(hierarchy.linkage(np.maximum(distances, 0), "average")).tolist()
    kept = set(fit.model.drivers.factors[: MAPPED_FACTORS // 2]) if fit.model.drivers else set()
    others = [index for index in order if index not in kept]
    count = min(MAPPED_FACTORS - len(kept), len(others))
    kept.update(others[place * len(others) // count] for place in range(count))
    return [index for index in order if index in kept]


def _map(
    data: Singles, model: Singles, shown: list[int], names: Sequence[str], symmetric: bool = True
) -> PairMap:
    def matrix(values: Singles) -> Matrix:
        rows = values[np.ix_(shown, shown)].tolist()
        return tuple(tuple(None if math.isnan(value) else round(value, 3) for value in row) for row in rows)

    known = ~np.isnan(data - model) & ~np.eye(len(data), dtype=bool)
    rows, columns = np.nonzero(np.triu(known) if symmetric else known)
    seen, modelled = data[rows, columns].astype(np.float64), model[rows, columns].astype(np.float64)
    gaps = tuple(
        Gap(names[rows[i]], names[columns[i]], round(float(seen[i]), 3), round(float(modelled[i]), 3))
        for i in np.argsort(-np.abs(seen - modelled))[:_LISTED_PAIRS]
    )
    data_mean, model_mean = (float(values.mean()) if len(values) else None for values in (seen, modelled))
    return PairMap(matrix(data), matrix(model), data_mean, model_mean, gaps)


def _pair_findings(data: Pairs, model: Pairs, names: Sequence[str]) -> Iterator[Finding]:
    pairs = ~np.eye(len(names), dtype=bool)
    extremes = np.maximum(1 / (1 / np.maximum(data.extremes, 1) + 1 / np.maximum(model.extremes, 1)), 1)
    for words, seen, modelled, tested in (
        ("fell together", data.lower, model.lower, np.triu(pairs)),
        ("rose together", data.upper, model.upper, np.triu(pairs)),
        ("moved against each other", data.opposite, model.opposite, pairs),
    ):
        rows, columns = np.nonzero(tested & (seen - modelled > _MATERIAL_GAP))
        count, share = extremes[rows, columns], seen[rows, columns]
        chances = special.betainc(share * count, (1 - share) * count + 1, modelled[rows, columns])
        failed = [i for i in np.argsort(chances) if significant(chances[i], 2 * int(pairs.sum()))]
        if failed:
            cases = [
                f"{names[rows[i]]} and {names[columns[i]]} ({share[i]:.0%} against "
                f"{modelled[rows[i], columns[i]]:.0%})"
                for i in failed
            ]
            yield Finding(
                "problem",
                f"On extreme steps these {words} more often than the model has it: {listed(cases)}.",
                "A scenario on one will move the other too little. Make both core factors, name one as a "
                "driver, or lower the copula's degrees of freedom. If their relation has changed, fit from "
                "after the change.",
                tuple(dict.fromkeys(names[index] for i in failed for index in (rows[i], columns[i]))),
            )


def likelihood_curve(report: CopulaReport) -> interpolate.CubicSpline | None:
    """The copula's log-likelihood as a function of 1/dof, where 0 is the Gaussian copula."""
    points = sorted((1 / point.dof if point.dof else 0.0, point.log_likelihood) for point in report.profile)
    return interpolate.CubicSpline(*np.array(points).T) if points else None


def _dof_likelihood(report: CopulaReport, used: float) -> DofLikelihood | None:
    if (curve := likelihood_curve(report)) is None or report.fitted_dof is None:
        return None
    fine = np.geomspace(DOF_GRID[0], MAX_FITTED_DOF, 4000)
    best = max(float(curve(1 / fine).max()), float(curve(0.0)))
    inside = fine[curve(1 / fine) >= curve(1 / fine).max() - special.chdtri(1, 0.05) / 2]
    ratio = 2 * (best - float(curve(0.0)))
    return DofLikelihood(
        dof=numbers(fine[::40]),
        log_likelihood=numbers(curve(1 / fine[::40]) - best),
        gaussian=-ratio / 2,
        fitted=report.fitted_dof,
        used=used if math.isfinite(used) else None,
        low=float(inside[0]) if inside[0] > fine[0] else None,
        high=float(inside[-1]) if inside[-1] < fine[-1] else None,
        # The Gaussian copula is on the edge of the family, which halves the usual p-value.
        against_gaussian=Verdict(ratio, float(special.chdtrc(1, ratio)) / 2 if ratio else 1.0),
    )


def _dof_findings(fit: Fit) -> Iterator[Finding]:
    curve, fitted, used = (
        likelihood_curve(fit.report.copula),
        fit.report.copula.fitted_dof,
        fit.model.elliptical().dof,
    )
    if curve is not None and fitted is not None and used > fitted:
        loss = float(curve(1 / fitted) - curve(1 / used))
        if loss > max(5.0, _MATERIAL_LIKELIHOOD * len(fit.traces.dates)):
            copula = (
                f"t copula with {used:g} degrees of freedom" if math.isfinite(used) else "Gaussian copula"
            )
            yield Finding(
                "problem",
                f"Extremes come together more than the {copula} allows, so joint scenarios look too rare.",
                f"Use the t copula with its fitted degrees of freedom, {fitted:.3g}.",
            )


def _normality(residuals: Floats) -> JointNormality | None:
    complete = residuals[~np.isnan(residuals).any(axis=1)]
    if len(complete) < max(20, 3 * complete.shape[1]):
        return None
    found, ranks = mardia(complete), plotted_ranks(len(complete))
    expected = special.chdtri(found.dimension, 1 - (ranks - 0.5) / len(complete))
    rejected = significant(min(found.skewness.p_value, found.kurtosis.p_value), 2)
    observed = numbers(np.sort(found.distances)[ranks - 1])
    return JointNormality(
        len(complete), found.skewness, found.kurtosis, rejected, observed, numbers(expected)
    )
