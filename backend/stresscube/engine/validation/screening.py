"""Screens every factor of a fit, and says in words what is wrong.

A finding must be significant after allowing for all the tests made on all factors, and large enough to
matter: with decades of data any model fails a test.
"""

import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special, stats

from stresscube.engine.arrays import Flags, Floats
from stresscube.engine.fitting import Fit
from stresscube.engine.validation.findings import Finding, Verdict, problems_first, significant
from stresscube.engine.validation.statistics import autocorrelations, jarque_bera, ljung_box, shape_moments
from stresscube.engine.wording import listed

TESTED_LAGS = 10
_TAIL = 0.01
_TAIL_EXCESS = 1.4
_CARRY, _CLUSTERING = 0.1, 0.07
_RECENT_STEPS = 250
_DRIFT = 1.25


@dataclass(frozen=True)
class Extreme:
    """The least likely residual. `p_value` is the model's chance of one as far out in so many steps."""

    date: datetime.date
    residual: float
    p_value: float


@dataclass(frozen=True)
class FactorTests:
    """Of the standardised residuals, with p-values before any allowance for their number.

    `clustering` is Ljung-Box on the ranks of the squares, which keeps its size under heavy tails. The tail
    tests count residuals beyond the model's 1% and 99% points. `recent_size` is the root mean square of the
    last 250 residuals over that of all, and `recent` its test.
    """

    name: str
    observations: int
    skewness: float
    kurtosis: float
    jarque_bera: Verdict
    lags: int
    ljung_box: Verdict
    ljung_box_squares: Verdict
    clustering: Verdict
    largest_autocorrelation: float
    largest_clustering: float
    lower_tail: Verdict
    upper_tail: Verdict
    extreme: Extreme
    recent_size: float
    recent: Verdict


@dataclass(frozen=True)
class Screening:
    """`factors` has those with the most problems first."""

    findings: tuple[Finding, ...]
    factors: tuple[FactorTests, ...]


def residuals_of(fit: Fit, index: int) -> tuple[Floats, Flags]:
    """A factor's residuals, and the dates of the traces that have one."""
    column = fit.traces.residuals[:, index]
    return column[known := ~np.isnan(column)].astype(np.float64), known


def run_tests(fit: Fit, index: int) -> FactorTests:
    (z, known), factor = residuals_of(fit, index), fit.model.factors[index]
    count = len(z)
    lags = min(TESTED_LAGS, count // 5)
    ranks = stats.rankdata(z * z)
    plain, squares, ranked = (autocorrelations(values, lags) for values in (z, z * z, ranks))
    below, above = factor.innovations.log_cdf(z), factor.innovations.log_sf(z)
    worst = int(np.argmin(logs := np.minimum(below, above)))
    chance = -math.expm1(count * math.log1p(-min(2 * math.exp(logs[worst]), 0.999)))
    recent = min(_RECENT_STEPS, count // 2)
    skewness, kurtosis = shape_moments(z)
    return FactorTests(
        name=factor.name,
        observations=count,
        skewness=skewness,
        kurtosis=kurtosis,
        jarque_bera=jarque_bera(z),
        lags=lags,
        ljung_box=ljung_box(plain, count),
        ljung_box_squares=ljung_box(squares, count),
        clustering=ljung_box(ranked, count),
        largest_autocorrelation=float(plain[np.abs(plain).argmax()]),
        largest_clustering=float(ranked.max()),
        lower_tail=_tail_test(below),
        upper_tail=_tail_test(above),
        extreme=Extreme(fit.traces.dates[known][worst].item(), float(z[worst]), chance),
        recent_size=math.sqrt(np.mean(z[-recent:] ** 2) / np.mean(z**2)),
        recent=_rank_sum_test(ranks, recent),
    )


def _rank_sum_test(ranks: Floats, recent: int) -> Verdict:
    """Wilcoxon's, of the last ranks against the rest."""
    error = math.sqrt((len(ranks) + 1) * (len(ranks) - recent) / (12 * recent))
    statistic = float(ranks[-recent:].mean() - ranks.mean()) / error
    return Verdict(statistic, float(2 * special.ndtr(-abs(statistic))))


def _tail_test(log_tails: Floats) -> Verdict:
    count = int(np.sum(log_tails < math.log(_TAIL)))
    return Verdict(float(count), float(special.bdtrc(count - 1, len(log_tails), _TAIL)) if count else 1.0)


class _Rule(NamedTuple):
    """`p_value` is 1 where the effect is too small to matter, and `detail` shows its size."""

    severity: Literal["problem", "caution"]
    p_value: Callable[[FactorTests], float]
    detail: Callable[[FactorTests], str]
    message: str
    advice: str


def _tail_rule(side: str, verdict: Callable[[FactorTests], Verdict]) -> _Rule:
    return _Rule(
        "problem",
        lambda t: verdict(t).p_value if verdict(t).statistic > _TAIL_EXCESS * _TAIL * t.observations else 1.0,
        lambda t: f"{verdict(t).statistic:.0f} where {_TAIL * t.observations:.0f} were expected",
        f"Large {side} came more often than the model allows",
        "Choose empirical innovations with Pareto tails, or the t estimate.",
    )


_RULES = (
    _tail_rule("falls", lambda t: t.lower_tail),
    _tail_rule("rises", lambda t: t.upper_tail),
    _Rule(
        "problem",
        lambda t: t.extreme.p_value,
        lambda t: f"{t.extreme.residual:+.0f} standard deviations on {t.extreme.date}",
        "History holds a move that the model thinks all but impossible",
        "Check that value in the data. If it is real, as when a peg breaks, waiting times for such jumps are "
        "too long: choose heavier tails, and keep the jump as a scenario whatever its waiting time.",
    ),
    _Rule(
        "problem",
        lambda t: t.ljung_box.p_value if abs(t.largest_autocorrelation) > _CARRY else 1.0,
        lambda t: f"autocorrelation {t.largest_autocorrelation:+.2f}",
        "Changes carry over from step to step, so risk over several steps is misjudged",
        "Choose an AR(1) mean, or longer steps.",
    ),
    _Rule(
        "problem",
        lambda t: t.clustering.p_value if t.largest_clustering > _CLUSTERING else 1.0,
        lambda t: f"autocorrelation of sizes {t.largest_clustering:+.2f}",
        "Large moves cluster more than the fitted volatility explains",
        "Choose GJR volatility. If it has that already, fit from after its last change of regime, or take "
        "longer steps.",
    ),
    _Rule(
        "caution",
        lambda t: t.recent.p_value if not 1 / _DRIFT < t.recent_size < _DRIFT else 1.0,
        lambda t: f"{t.recent_size:.2g} times the forecast",
        "Lately moves have not been of the size that the model forecast",
        "Fit a shorter and more recent period, so that today's volatility is right.",
    ),
)


def judge_factors(fit: Fit, tested: Sequence[FactorTests]) -> Iterator[Finding]:
    """One finding per kind of fault, the worst factor first. The allowance is for all the fit's factors."""
    tests = len(_RULES) * len(fit.model.factors)
    for rule in _RULES:
        if failed := sorted((t for t in tested if significant(rule.p_value(t), tests)), key=rule.p_value):
            cases = listed([f"{t.name} ({rule.detail(t)})" for t in failed])
            yield Finding(
                rule.severity, f"{rule.message}: {cases}.", rule.advice, tuple(t.name for t in failed)
            )


def fit_warnings(fit: Fit, factor: str | None = None) -> Iterator[Finding]:
    """The fit's own warnings, for one factor or for all, with equal ones merged."""
    groups: dict[str, list[str]] = defaultdict(list)
    for note in fit.notes:
        if note.severity == "warning" and factor in (None, note.factor):
            groups[note.message] += [note.factor] if note.factor else []
    for message, names in groups.items():
        yield Finding("caution", f"{listed(names)}: {message}" if names else message, None, tuple(names))


def screen_factors(fit: Fit) -> Screening:
    tested = [run_tests(fit, index) for index in range(len(fit.model.factors))]
    findings = list(judge_factors(fit, tested))
    faults = Counter(name for finding in findings for name in finding.factors)
    tested.sort(key=lambda tests: -faults[tests.name])
    return Screening(problems_first([*findings, *fit_warnings(fit)]), tuple(tested))
