"""Model risk: how far a waiting time could be off because the parameters were estimated.

A parametric bootstrap. Histories as long as the real one are simulated from the fitted model, the core
factors and their drivers are refitted on each, and the waiting time is estimated again. The copula's degrees
of freedom rest on all the factors, so they are drawn from their likelihood instead.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.likelihood import DOF_GRID, MAX_FITTED_DOF
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import Fit, FitOptions, MarginalOptions, fit_model
from stresscube.engine.history import History
from stresscube.engine.marginals.spliced import SplicedInnovations
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.scenarios.conditions import Limits, resolve_event
from stresscube.engine.scenarios.dynamics import drivers_behind
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.hypercube import Hypercube
from stresscube.engine.scenarios.observed import price_flags
from stresscube.engine.scenarios.rarity.chance import Chance, long_run_estimate
from stresscube.engine.scenarios.rarity.estimate import Estimate
from stresscube.engine.threads import serial_blas
from stresscube.engine.validation.findings import Finding
from stresscube.engine.validation.free_paths import FreePaths
from stresscube.engine.validation.joint import likelihood_curve
from stresscube.engine.validation.plots import Numbers, numbers
from stresscube.engine.wording import in_years

PURPOSE = "A band on the waiting time"
MIN_REFITS, MAX_REFITS = 20, 1000
COVERAGE = 0.9

_BATCH = 32
_WIDE = 10.0


@dataclass(frozen=True)
class WaitingBand:
    """`low_years` to `high_years` holds `coverage` of the refits, placed around the model's own figure.

    `high_years` is None if that end is beyond reach. `spread` is the standard deviation of the log waiting
    time that is due to the parameters, and `noise` the Monte Carlo part that was taken out of it.
    """

    findings: tuple[Finding, ...]
    long_run: Chance
    coverage: float
    low_years: float
    high_years: float | None
    spread: float
    noise: float
    refits: int
    waiting_years: Numbers
    method: str


def waiting_time_band(
    fit: Fit,
    hypercube: Hypercube,
    *,
    rng: np.random.Generator,
    refits: int = 100,
    progress: Progress = no_progress,
) -> WaitingBand:
    if not MIN_REFITS <= refits <= MAX_REFITS:
        raise InputError(f"A band takes {MIN_REFITS} to {MAX_REFITS:,} refits, not {refits:,}.", ("refits",))
    fit.model.elliptical(PURPOSE)
    event = resolve_event(fit.model, hypercube)
    own_rng, history_rng, dof_rng, *rngs = rng.spawn(3 + refits)
    with serial_blas:
        own = long_run_estimate(fit.model, event, Effort.for_paths(50_000), own_rng, part(progress, 0, 0.05))
        if own.is_bound:
            raise InputError("The hypercube is beyond the model's reach, so its waiting time has no band.")
        order = list(dict.fromkeys([*drivers_behind(fit.model, event), *event]))
        options, dofs = _same_choices(fit, order), _draw_dofs(fit, refits, dof_rng)
        own_event = {order.index(index): limits for index, limits in event.items()}
        estimates = []
        for place, history in enumerate(_histories(fit, order, refits, history_rng)):
            stage = part(progress, 0.05 + 0.95 * place / refits, 0.05 + 0.95 * (place + 1) / refits)
            copula = {"dof": dofs[place]} if math.isfinite(dofs[place]) else {"copula": "gaussian"}
            refit = _refit(history, options.model_copy(update=copula), own_event, rngs[place], stage)
            estimates += [refit] if refit else []
    if 2 * len(estimates) < refits:
        raise InputError("Most histories simulated from this model could not be fitted, so there is no band.")
    return _band(Chance.of(own, hypercube.horizon / fit.model.steps_per_year), estimates, refits)


def _same_choices(fit: Fit, order: Sequence[int]) -> FitOptions:
    overrides = {}
    for index in order:
        factor, choices = fit.model.factors[index], asdict(fit.report.factors[index].choices)
        if isinstance(factor.innovations, SplicedInnovations):
            choices["tail_share"] = min(max(round(factor.innovations.lower.probability, 2), 0.01), 0.25)
        overrides[factor.name] = MarginalOptions(**choices)
    drivers = tuple(name for name in fit.report.drivers if name in overrides)
    return FitOptions(frequency=fit.frequency, overrides=overrides, drivers=drivers)


def _draw_dofs(fit: Fit, count: int, rng: np.random.Generator) -> list[float]:
    """With a flat prior on 1/dof. Degrees of freedom that were chosen, not fitted, stay as they are."""
    curve, used = likelihood_curve(fit.report.copula), fit.model.elliptical().dof
    if curve is None or used != fit.report.copula.fitted_dof:
        return [used] * count
    inverses = np.linspace(1 / MAX_FITTED_DOF, 1 / DOF_GRID[0], 5000)
    weights = np.exp(curve(inverses) - curve(inverses).max())
    return [1 / inverse for inverse in rng.choice(inverses, count, p=weights / weights.sum()).tolist()]


def _histories(fit: Fit, order: Sequence[int], count: int, rng: np.random.Generator) -> Iterator[History]:
    """On the fit's dates, each factor missing where it really was."""
    model = fit.model
    if model.drivers:
        # A spread is the doubt about one scenario's beta, and would here become a whole history's beta.
        spreads = np.zeros_like(model.drivers.beta_spreads)
        model = replace(model, drivers=replace(model.drivers, beta_spreads=spreads))
    paths, dates = FreePaths(model, order), fit.traces.dates
    names, kinds = tuple(model.names[i] for i in order), tuple(model.factors[i].kind for i in order)
    missing, is_price = np.isnan(fit.traces.residuals[:, order]), price_flags(kinds)
    for first in range(0, count, _BATCH):
        for totals in np.moveaxis(paths.whole(len(dates), min(_BATCH, count - first), rng), 2, 0):
            levels = np.where(missing, np.nan, totals.astype(np.float64))
            levels[:, is_price] = np.exp(np.clip(levels[:, is_price], -700, 700))
            yield History(dates, names, kinds, levels)


def _refit(
    history: History, options: FitOptions, event: Limits, rng: np.random.Generator, progress: Progress
) -> Estimate | None:
    try:
        model = fit_model(history, options, progress=part(progress, 0, 0.5)).model
        return long_run_estimate(model, event, Effort.for_paths(0, quick=True), rng, part(progress, 0.5, 1))
    except InputError:
        return None


def without_noise(logs: Floats, errors: Floats) -> Floats:
    """Deviations from the median, shrunk so that their variance is less by that of the Monte Carlo errors."""
    variance = float(logs.var(ddof=1))
    kept = max(1 - float(np.mean(np.log1p(errors**2))) / variance, 0.0) if variance else 0.0
    return np.asarray((logs - np.median(logs)) * math.sqrt(kept))


def _band(own: Chance, estimates: Sequence[Estimate], asked: int) -> WaitingBand:
    logs, errors = np.array([(-math.log(found.value), found.relative_error) for found in estimates]).T
    deviations = without_noise(logs, errors)
    years = np.sort((own.waiting_years or math.nan) * np.exp(deviations))
    outside = (1 - COVERAGE) / 2
    low, high = np.exp(np.quantile(np.log(years), [outside, 1 - outside], method="median_unbiased")).tolist()
    reached = np.mean([found.is_bound for found in estimates]) < outside
    spread, noise = float(deviations.std(ddof=1)), math.sqrt(np.mean(np.log1p(errors**2)))
    findings = []
    if high > _WIDE * low or not reached:
        end = in_years(high) if reached else "longer than can be computed"
        message = f"The data cannot pin this waiting time down: it may be from {in_years(low)} to {end}."
        findings.append(
            Finding("caution", message, "Quote the band, not one figure. More history narrows it.")
        )
    if noise > spread:
        message = (
            "Monte Carlo noise was larger than the effect of the parameters, so the band's width is rough."
        )
        findings.append(Finding("caution", message, "Ask for more refits."))
    if failed := asked - len(estimates):
        findings.append(Finding("caution", f"{failed} of {asked} simulated histories could not be fitted."))
    method = (
        f"The model was refitted on {len(estimates)} histories simulated from itself, each as long as the "
        "real one: volatility, tails, betas and correlations. The copula's degrees of freedom were drawn "
        "from their likelihood. Monte Carlo noise is taken out. The band assumes the model's form is right."
    )
    return WaitingBand(
        tuple(findings),
        own,
        COVERAGE,
        low,
        high if reached else None,
        spread,
        noise,
        len(estimates),
        numbers(years),
        method,
    )
