"""Runs the crisis test and sums it up."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy import stats

from stresscube.engine.arrays import Flags
from stresscube.engine.errors import InputError
from stresscube.engine.fitting.steps import FREQUENCIES, Frequency, frequency_of
from stresscube.engine.history import History
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.run import MAX_MOVES, MIN_PATHS
from stresscube.engine.scenarios.hypercube import MAX_HORIZON
from stresscube.engine.scenarios.observed import STEP_DAYS, at_step, price_flags
from stresscube.engine.scenarios.summary import QUANTILES, UNITS, MoveUnit, to_moves
from stresscube.engine.validation.crisis.episode import FEWEST_STEPS, CrisisOptions, Episode, cut_episode
from stresscube.engine.validation.crisis.predictions import Predicted, by_model, by_regression
from stresscube.engine.validation.findings import Finding, problems_first, significant
from stresscube.engine.validation.plots import Numbers, numbers

Contender = Literal["model", "plain", "gaussian"]
"""The model as chosen, the same with no drivers, and Gaussian regression on the core factors."""
CONTENDERS: tuple[Contender, ...] = get_args(Contender)

MAX_PERIODS = 100
_MOST_PATHS = 100_000
_BAND = (0.05, 0.95)
_LEAST_INSIDE = 0.8


@dataclass(frozen=True)
class Prediction:
    """Moves at `CrisisTest.quantiles`. `rank` is the chance given to a move below the actual one.

    `crps` is in log per cent or bp, and lower is better. `inside` refers to the 90% band.
    """

    quantiles: Numbers
    crps: float
    rank: float
    inside: bool


@dataclass(frozen=True)
class Move:
    factor: str
    unit: MoveUnit
    actual: float


@dataclass(frozen=True)
class Outcome(Move):
    predictions: dict[Contender, Prediction]


@dataclass(frozen=True)
class Score:
    """`crps_ratio` is the mean CRPS over Gaussian regression's, with prices and rates weighted by number."""

    crps_ratio: float
    inside: float
    below: float
    above: float


@dataclass(frozen=True)
class CrisisResult:
    start: datetime.date
    end: datetime.date
    steps: int
    fitted_from: datetime.date
    core: tuple[Move, ...]
    outcomes: tuple[Outcome, ...]
    scores: dict[Contender, Score]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class FactorResult:
    factor: str
    crises: int
    scores: dict[Contender, Score]


@dataclass(frozen=True)
class CrisisTest:
    """`factors` has the worst predicted first."""

    findings: tuple[Finding, ...]
    quantiles: Numbers
    scores: dict[Contender, Score]
    crises: tuple[CrisisResult, ...]
    factors: tuple[FactorResult, ...]


def check_crisis_test(history: History, options: CrisisOptions) -> None:
    """Raises InputError for whatever can be found wrong without fitting."""
    for _ in _episodes(history, options):
        pass


def _episodes(history: History, options: CrisisOptions) -> Iterator[Episode]:
    if not 1 <= len(options.periods) <= MAX_PERIODS:
        raise InputError(f"A crisis test takes 1 to {MAX_PERIODS} periods.", ("periods",))
    if not 0 < len(set(options.core)) == len(options.core):
        raise InputError("Choose one or more core factors, each once.", ("core",))
    for place, name in enumerate(options.core):
        history.index(name, ("core", place))
    names = tuple(dict.fromkeys((*(options.fit.factors or history.names), *options.core)))
    for field, value, least, most in (
        ("horizon", options.horizon, 1, MAX_HORIZON),
        ("window", options.window, FEWEST_STEPS, 1_000_000),
        ("paths", options.paths, MIN_PATHS, min(_MOST_PATHS, MAX_MOVES // 8 // len(names))),
        ("seed", options.seed, 0, 2**64),
    ):
        if not least <= value <= most:
            raise InputError(f"The {field} must be between {least:,} and {most:,}, not {value:,}.", (field,))
    if options.fit.start or options.fit.end:
        raise InputError("A crisis test chooses the dates of each fit itself.", ("fit",))
    step = options.fit.frequency or _slowest(history, names)
    steps, frequency = at_step(history, names, 365.25 / STEP_DAYS[step])
    for place, period in enumerate(options.periods):
        try:
            yield cut_episode(steps, frequency, period, options)
        except InputError as error:
            raise InputError(str(error), ("periods", place)) from None


def _slowest(history: History, names: Sequence[str]) -> Frequency:
    own = {frequency_of(history.dates[~np.isnan(history.levels[:, history.index(name)])]) for name in names}
    return max((frequency for frequency in own if frequency), key=FREQUENCIES.index, default="quarterly")


def crisis_test(history: History, options: CrisisOptions, progress: Progress = no_progress) -> CrisisTest:
    check_crisis_test(history, options)
    count, crises = len(options.periods), []
    for place, episode in enumerate(_episodes(history, options)):
        try:
            crises.append(_test(episode, options, part(progress, place / count, (place + 1) / count)))
        except InputError as error:
            raise InputError(f"Crisis from {episode.past.dates[-1]}: {error}", ("periods", place)) from None
    by_factor = defaultdict(list)
    for crisis in crises:
        for outcome in crisis.outcomes:
            by_factor[outcome.factor].append(outcome)
    factors = [FactorResult(name, len(own), _scores(own)) for name, own in by_factor.items()]
    factors.sort(key=lambda result: -result.scores["model"].crps_ratio)
    scores = _scores([outcome for crisis in crises for outcome in crisis.outcomes])
    findings = problems_first(list(_judge(crises, scores)))
    return CrisisTest(findings, QUANTILES, scores, tuple(crises), tuple(factors))


def _test(episode: Episode, options: CrisisOptions, progress: Progress) -> CrisisResult:
    past = episode.past
    core = [past.index(name) for name in options.core]
    others = [index for index in range(len(past.names)) if index not in core]
    start: datetime.date = past.dates[-1].item()
    chosen = options.fit.model_copy(update={"factors": None})
    plain = chosen.model_copy(update={"drivers": ()})
    rngs = np.random.default_rng([options.seed, start.toordinal()]).spawn(2)
    predicted = (
        by_model(episode, others, chosen, options.paths, rngs[0], part(progress, 0, 0.5)),
        by_model(episode, others, plain, options.paths, rngs[1], part(progress, 0.5, 1)),
        by_regression(episode, others, core),
    )
    is_price = price_flags(past.kinds)
    actual = numbers(to_moves(episode.outcome[:, None], is_price)[:, 0])
    moves = [Move(name, UNITS[kind], x) for name, kind, x in zip(past.names, past.kinds, actual, strict=True)]
    columns = [_predictions(found, is_price[others]) for found in predicted]
    outcomes = tuple(
        Outcome(**vars(moves[index]), predictions=dict(zip(CONTENDERS, row, strict=True)))
        for index, *row in zip(others, *columns, strict=True)
    )
    return CrisisResult(
        start=start,
        end=episode.end,
        steps=episode.hypercube.horizon,
        fitted_from=past.dates[0].item(),
        core=tuple(moves[index] for index in core),
        outcomes=outcomes,
        scores=_scores(outcomes),
        notes=episode.notes,
    )


def _predictions(found: Predicted, is_price: Flags) -> list[Prediction]:
    rows = zip(to_moves(found.quantiles, is_price), found.crps.tolist(), found.rank.tolist(), strict=True)
    return [
        Prediction(numbers(row), 100 * crps, rank, _BAND[0] <= rank <= _BAND[1]) for row, crps, rank in rows
    ]


def _scores(outcomes: Sequence[Outcome]) -> dict[Contender, Score]:
    units = np.array([outcome.unit for outcome in outcomes])
    gaussian = np.array([outcome.predictions["gaussian"].crps for outcome in outcomes])
    # Per cent and basis points cannot be added, so each is first divided by its own Gaussian mean.
    scales = np.zeros(len(outcomes))
    for unit in set(units):
        scales[units == unit] = gaussian[units == unit].mean()
    scores = {}
    for contender in CONTENDERS:
        crps, ranks = np.array(
            [(o.predictions[contender].crps, o.predictions[contender].rank) for o in outcomes]
        ).T
        below, above = float(np.mean(ranks < _BAND[0])), float(np.mean(ranks > _BAND[1]))
        scores[contender] = Score(float(np.mean(crps / scales)), 1 - below - above, below, above)
    return scores


def _judge(crises: Sequence[CrisisResult], scores: dict[Contender, Score]) -> Iterator[Finding]:
    """Factors share a crisis's luck, so the evidence is counted in crises."""

    def severity(excesses: Sequence[float]) -> Literal["problem", "caution"]:
        if len(excesses) < 3 or not np.ptp(excesses):
            return "caution"
        t = float(np.mean(excesses) / stats.sem(excesses))
        return "problem" if significant(float(stats.t.sf(t, len(excesses) - 1)), 2) else "caution"

    ours = scores["model"]
    if ours.inside < _LEAST_INSIDE:
        yield Finding(
            severity([0.9 - crisis.scores["model"].inside for crisis in crises]),
            f"Only {ours.inside:.0%} of the moves were inside the 90% band: {ours.below:.0%} were below it "
            f"and {ours.above:.0%} above.",
            "The model fills in with too much confidence. Make the factors that it missed core factors.",
        )
    if ours.crps_ratio > 1.02:
        yield Finding(
            severity([crisis.scores["model"].crps_ratio - 1 for crisis in crises]),
            f"The model predicted worse than Gaussian regression: its error was {ours.crps_ratio:.2f} times "
            "as large.",
            "Name the core factors as drivers, or try another window.",
        )
    if len(crises) < 5:
        message = "With fewer than five crises, much of any difference between the models is luck."
        yield Finding("caution", message, "Add more periods.")
