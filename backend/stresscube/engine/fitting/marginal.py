"""Fits one factor: its mean and volatility first, then the distribution of what is left."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import volatilities
from stresscube.engine.fitting.estimators import ESTIMATORS, Estimate
from stresscube.engine.fitting.means import MEANS, MIN_SPEED, choose_mean
from stresscube.engine.fitting.options import MarginalOptions
from stresscube.engine.fitting.panel import require_changes
from stresscube.engine.fitting.recursion import GARCH_NAMES, Dynamics, Filtered, Problem
from stresscube.engine.fitting.results import Choices, Note, Parameter
from stresscube.engine.fitting.series import Series
from stresscube.engine.fitting.shocks import (
    FEWEST_SHORT_HISTORY_DOF,
    INNOVATIONS,
    TAIL_SHARE,
    Shocks,
    choose_innovations,
    downside_variance,
    short_history_student,
)
from stresscube.engine.fitting.volatilities import MAX_PERSISTENCE, VOLATILITIES, choose_volatility
from stresscube.engine.marginals.volatility import Volatility
from stresscube.engine.model import Factor

_NOTABLE_TIES = 0.1
_PERSISTENCE_TOLERANCE = 2e-4
_SKEW_ROUNDS = 6
_STALE_STEPS = 15
_NEAR_ZERO = 1.645
"""In standard deviations of a year's move: from here one path in twenty ends the year below zero."""


@dataclass(frozen=True, eq=False)
class Marginal:
    """A fitted factor. `dynamics.filter` carries its forecasts over to data that it has not seen."""

    series: Series
    choices: Choices
    dynamics: Dynamics
    filtered: Filtered
    shocks: Shocks
    problem: Problem
    estimate: Estimate
    notes: tuple[Note, ...] = ()

    @cached_property
    def factor(self) -> Factor:
        series, dynamics = self.series, self.dynamics
        omega, alpha, gamma, beta = dynamics.variance[:4].tolist()
        volatility = Volatility(omega, alpha, gamma, beta, float(self.filtered.variances[-1]))
        mean = dynamics.family.build(dynamics.mean.tolist(), series)
        return Factor(series.name, series.kind, series.level, mean, volatility, self.shocks.innovations)

    @cached_property
    def downside(self) -> float:
        return downside_variance(self.shocks.innovations)

    @property
    def persistence(self) -> float:
        """Under the fitted innovations, whose skew changes how often and how hard gamma acts."""
        _, alpha, gamma, beta = self.dynamics.variance[:4].tolist()
        return float(alpha + gamma * self.downside + beta)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        problem, dynamics = self.problem, self.dynamics
        spillovers = [f"spillover:{name}" for name in self.series.surprises]
        names = [*problem.mean.bounds, *GARCH_NAMES, *spillovers]
        wanted = {*problem.mean.bounds, *problem.volatility.reported, *spillovers[: problem.spillovers]}
        by_mean = np.eye(len(problem.directions), len(dynamics.mean)) * problem.mean_units
        slopes = np.hstack([by_mean, problem.directions * problem.variance_units])
        errors = np.sqrt(np.abs(np.diag(slopes.T @ self.estimate.covariance @ slopes)))
        values = np.concatenate([dynamics.mean, dynamics.variance])
        found = zip(names, values.tolist(), errors.tolist(), strict=True)
        parameters = (Parameter(name, value, error or None) for name, value, error in found if name in wanted)
        return (*parameters, *self.shocks.parameters)


def fit_marginal(series: Series, options: MarginalOptions, steps_per_year: float) -> Marginal:
    require_changes(series.name, len(series.changes))
    tail_share = options.tail_share or TAIL_SHARE
    choices = Choices(
        options.mean or choose_mean(series, steps_per_year),
        options.volatility or choose_volatility(series),
        options.estimation or "quasi",
        options.innovations or choose_innovations(len(series.changes), tail_share),
    )
    if choices.volatility in ("garch", "gjr") and len(series.changes) < volatilities.MIN_GARCH_CHANGES:
        raise InputError(
            f"{series.name} has {len(series.changes)} changes, too few for GARCH, which needs "
            f"{volatilities.MIN_GARCH_CHANGES}. Choose constant or EWMA volatility for it."
        )
    notes: list[Note] = []
    problem = Problem.pose(series, MEANS[choices.mean], VOLATILITIES[choices.volatility])
    estimate = ESTIMATORS[choices.estimation](problem, None)
    if not estimate.converged and (simpler := _simpler(choices)):
        message = (
            f"The {choices.estimation} estimate of {choices.volatility} volatility did not converge, so the "
            f"{simpler.estimation or choices.estimation} estimate of {simpler.volatility} volatility is used."
        )
        options = options.model_copy(update=simpler.model_dump(exclude_none=True))
        marginal = fit_marginal(series, options, steps_per_year)
        return replace(marginal, notes=(Note(series.name, "warning", message), *marginal.notes))
    for _ in range(_SKEW_ROUNDS):
        dynamics = problem.dynamics(estimate.point)
        filtered = dynamics.filter(series)
        choices, shocks = _fit_shocks(series.name, filtered.residuals, choices, options, notes)
        marginal = Marginal(series, choices, dynamics, filtered, shocks, problem, estimate)
        if (
            not problem.volatility.stationary
            or marginal.persistence < MAX_PERSISTENCE + _PERSISTENCE_TOLERANCE
        ):
            break
        problem = problem.with_downside(marginal.downside)
        estimate = ESTIMATORS[choices.estimation](problem, problem.feasible(estimate.point))
    return replace(marginal, notes=(*notes, *_notes(marginal, options, steps_per_year)))


def _simpler(choices: Choices) -> MarginalOptions | None:
    if choices.estimation != "quasi":
        return MarginalOptions(estimation="quasi", volatility=choices.volatility)
    if choices.volatility != "constant":
        return MarginalOptions(volatility="garch" if choices.volatility == "gjr" else "constant")
    return None


def _fit_shocks(
    name: str, residuals: Floats, choices: Choices, options: MarginalOptions, notes: list[Note]
) -> tuple[Choices, Shocks]:
    tail_share = options.tail_share or TAIL_SHARE
    # The t likelihood's variance goes with its own degrees of freedom, so those stay free.
    if choose_innovations(len(residuals), tail_share) == "t" and not (
        options.innovations or choices.estimation == "t"
    ):
        return choices, short_history_student(residuals, tail_share)
    try:
        return choices, INNOVATIONS[choices.innovations](residuals, tail_share)
    except InputError as error:
        if options.innovations:
            raise InputError(f"{name}: {error} Choose t or normal innovations for it.") from None
        notes.append(Note(name, "warning", f"{error} Student t innovations are used instead."))
        return replace(choices, innovations="t"), INNOVATIONS["t"](residuals, tail_share)


def _notes(marginal: Marginal, options: MarginalOptions, steps_per_year: float) -> Iterator[Note]:
    series = marginal.series
    yield from (Note(series.name, "warning", message) for message in marginal.shocks.warnings)
    yield from (Note(series.name, "warning", message) for message in _warnings(marginal))
    if _may_cross_zero(marginal, steps_per_year):
        message = (
            f"It stands at {series.level:g} and was never below zero in this history, but the model knows no "
            "floor, so scenarios take it there. To keep it above one, make it a core factor with a bound."
        )
        yield Note(series.name, "warning", message)
    yield from (Note(series.name, "info", message) for message in _remarks(marginal, options))


def _may_cross_zero(marginal: Marginal, steps_per_year: float) -> bool:
    series = marginal.series
    if series.kind == "price" or marginal.choices.mean == "reverting" or series.path.min() < 0:
        return False
    variance = marginal.filtered.variances[-1] + np.var(series.driven)
    return series.level < _NEAR_ZERO * math.sqrt(variance * steps_per_year)


def _warnings(marginal: Marginal) -> Iterator[str]:
    series, stationary = marginal.series, marginal.problem.volatility.stationary
    if not marginal.estimate.converged:
        yield "The search for its parameters did not converge. The best values found are used."
    if series.unchanged_share > volatilities.PEGGED_SHARE:
        yield (
            f"It stood still on {series.unchanged_share:.0%} of steps, like a peg or a policy rate. The "
            "model spreads its rare jumps over all steps; longer steps suit it better."
        )
    elif (still := int(np.argmax(series.changes[::-1] != 0))) >= _STALE_STEPS:
        yield f"It has not moved for the last {still:,} steps, so today's volatility may be far too low."
    if stationary and len(series.changes) < volatilities.SOUND_GARCH_CHANGES:
        yield f"GARCH parameters from only {len(series.changes)} changes are unreliable."
    if marginal.choices.mean == "reverting" and marginal.dynamics.mean[1] < 2 * MIN_SPEED:
        yield "Its level shows no reversion, so the mean is in effect a constant."
    if not 0.8 < (size := float(np.sqrt(np.mean(marginal.filtered.residuals**2)))) < 1.25:
        yield (
            f"Its shocks were {size:.2g} times as large as the fitted volatility says. Another volatility "
            "model or estimate may suit it better."
        )


def _remarks(marginal: Marginal, options: MarginalOptions) -> Iterator[str]:
    series, choices, problem = marginal.series, marginal.choices, marginal.problem
    if problem.persistence @ marginal.estimate.point > MAX_PERSISTENCE - 1e-6:
        yield (
            f"Its volatility is so persistent that long simulations could explode. Persistence is held at "
            f"{MAX_PERSISTENCE:g}."
        )
    if choices.volatility == "ewma":
        yield "EWMA volatility has no long-run level, so over long horizons it wanders freely."
    if _NOTABLE_TIES < series.unchanged_share <= volatilities.PEGGED_SHARE:
        yield f"{series.unchanged_share:.0%} of its changes are zero. Ties are smoothed and share a rank."
    short = not options.volatility and len(series.changes) < volatilities.SOUND_GARCH_CHANGES
    if short or (not options.innovations and choices.innovations == "normal"):
        yield (
            f"With only {len(series.changes)} changes it gets a simpler model: {choices.volatility} "
            f"volatility and {choices.innovations} innovations."
        )
    if Parameter("dof", FEWEST_SHORT_HISTORY_DOF, None) in marginal.shocks.parameters:
        yield f"Its degrees of freedom are held at {FEWEST_SHORT_HISTORY_DOF:g}, as its history is short."
    if not options.mean and choices.mean == "constant":
        yield "It has a clear drift, which scenarios continue."
    if not options.mean and choices.mean == "ar1":
        yield f"Its changes depend on the step before: its mean is AR(1) ({marginal.dynamics.mean[1]:.2f})."
    if not options.mean and choices.mean == "reverting":
        yield f"Its level reverts to a mean, by {marginal.dynamics.mean[1]:.1%} of the gap at each step."
