"""One method's record at one level."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from stresscube.engine.arrays import Dates, Flags, Floats
from stresscube.engine.validation.backtest import coverage
from stresscube.engine.validation.findings import Finding, Verdict, significant
from stresscube.engine.validation.plots import DatedSeries, dated
from stresscube.engine.wording import amount

BASEL_DAYS = 250
_PLOTTED_VIOLATIONS = 1000
_TESTS_A_LEVEL = 3
_ES_MISS = 0.05


@dataclass(frozen=True)
class Period:
    first: datetime.date
    last: datetime.date
    days: int
    violations: int
    zone: coverage.Zone


@dataclass(frozen=True)
class LevelScore:
    """A violation is a loss above VaR. `mean_loss` and `mean_es` are over the violations.

    `periods` are runs of 250 forecasts that do not overlap, counted back from the last, which is also the
    `traffic_light`. `score` is the mean pinball loss: lower is better.
    """

    level: float
    days: int
    violations: int
    expected: float
    binomial: Verdict
    kupiec: Verdict
    independence: Verdict
    conditional_coverage: Verdict
    shortfall: Verdict | None
    mean_loss: float | None
    mean_es: float | None
    score: float
    traffic_light: Period
    periods: tuple[Period, ...]
    var: DatedSeries
    es: DatedSeries
    violating_losses: DatedSeries


def score_level(dates: Dates, losses: Floats, risk: Floats, level: float, horizon: int) -> LevelScore:
    """`risk` is [day, (VaR, ES)]."""
    var, es = risk.T
    hits = losses > var
    # Overlapping horizons share their steps, so each test takes every h-th day, once from each start.
    runs = [slice(first, None, horizon) for first in range(min(horizon, len(hits)))]
    shortfalls = [found for run in runs if (found := coverage.shortfall(losses[run], var[run], es[run]))]
    latest = runs[(len(hits) - 1) % horizon]
    periods = tuple(_periods(dates[latest], hits[latest], level))[::-1]
    return LevelScore(
        level=level,
        days=len(hits),
        violations=int(hits.sum()),
        expected=round(len(hits) * (1 - level), 6),
        binomial=_worst([coverage.binomial(hits[run], level) for run in runs]),
        kupiec=_worst([coverage.kupiec(hits[run], level) for run in runs]),
        independence=_worst([coverage.independence(hits[run]) for run in runs]),
        conditional_coverage=_worst([coverage.conditional_coverage(hits[run], level) for run in runs]),
        shortfall=_worst(shortfalls) if shortfalls else None,
        mean_loss=float(losses[hits].mean()) if hits.any() else None,
        mean_es=float(es[hits].mean()) if hits.any() else None,
        score=coverage.quantile_score(losses, var, level),
        traffic_light=periods[-1],
        periods=periods,
        var=dated(dates, var),
        es=dated(dates, es),
        violating_losses=dated(dates, np.where(hits, losses, np.nan), _PLOTTED_VIOLATIONS),
    )


def _worst(verdicts: Sequence[Verdict]) -> Verdict:
    """With Bonferroni's allowance for having looked at them all."""
    worst = min(verdicts, key=lambda verdict: verdict.p_value)
    return Verdict(worst.statistic, min(worst.p_value * len(verdicts), 1.0))


def _periods(dates: Dates, hits: Flags, level: float) -> Iterator[Period]:
    for end in range(len(hits), 0, -BASEL_DAYS):
        first = max(end - BASEL_DAYS, 0)
        count = int(hits[first:end].sum())
        zone = coverage.basel_zone(count, end - first, level)
        yield Period(dates[first].item(), dates[end - 1].item(), end - first, count, zone)


def judge(score: LevelScore, levels: int) -> Iterator[Finding]:
    tests, name = _TESTS_A_LEVEL * levels, f"{100 * score.level:g}%"
    if significant(score.binomial.p_value, tests):
        count = f"{score.violations:,} times where {score.expected:,.0f} were expected"
        if score.violations > score.expected:
            advice = "Use a method with heavier tails, or with volatility that reacts faster."
            yield Finding("problem", f"VaR at {name} is too low: losses passed it {count}.", advice)
        else:
            advice = "It overstates risk. A shorter window may follow calm markets better."
            yield Finding("caution", f"VaR at {name} is too high: losses passed it {count}.", advice)
    if significant(score.independence.p_value, tests):
        message = f"Violations of VaR at {name} are not independent: one changes the chance of the next."
        yield Finding("problem", message, "Use a method that follows volatility and carry-over more closely.")
    loss, es = score.mean_loss or 0.0, score.mean_es or 0.0
    if score.shortfall and significant(score.shortfall.p_value, tests) and loss - es > _ES_MISS * abs(es):
        message = (
            f"ES at {name} is too low: losses beyond VaR averaged {amount(loss)} against "
            f"{amount(es)} forecast."
        )
        yield Finding("problem", message, "Use a method with Pareto tails, or a longer window.")
    if (light := score.traffic_light).zone == "red":
        message = (
            f"The traffic light at {name} is red: {light.violations} violations in the last {light.days}."
        )
        yield Finding("problem", message, "Look at what has changed lately, and refit on recent data.")
    if (expected := (1 - score.level) * sum(period.days for period in score.periods)) < 5:
        message = f"At {name} a test expects only {expected:.2g} violations, so it can tell little."
        yield Finding("caution", message, "Test more dates, or a lower level.")
