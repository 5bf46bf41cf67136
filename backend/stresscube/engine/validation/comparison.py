"""Model risk: one hypercube under several models, side by side."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from stresscube.engine.errors import InputError
from stresscube.engine.fitting import FitOptions
from stresscube.engine.model import Model
from stresscube.engine.portfolio.positions import Portfolio
from stresscube.engine.portfolio.risk import Losses
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.run import check_run, run
from stresscube.engine.scenarios.hypercube import Hypercube
from stresscube.engine.scenarios.rarity.chance import Rarity
from stresscube.engine.scenarios.summary import QUANTILES, UNITS, MoveUnit
from stresscube.engine.validation.findings import Finding
from stresscube.engine.validation.plots import Numbers, numbers
from stresscube.engine.wording import amount, in_years, listed

MAX_MODELS = 8
_WAITING_RATIO = 3.0
_LOSS_SHARE = 0.25
_SAME_STEP = 1.2
_ERRORS = 3.0


@dataclass(frozen=True)
class ModelAnswer:
    name: str
    rarity: Rarity | None
    losses: Losses | None
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class FactorAnswers:
    """Per model, the quantiles of the move at the horizon, or None if it lacks the factor.

    `disagreement` is the widest gap between the models at the 5%, 50% or 95% point, in 90% bands.
    """

    factor: str
    unit: MoveUnit
    quantiles: tuple[Numbers | None, ...]
    disagreement: float


@dataclass(frozen=True)
class Comparison:
    """`factors` are the first model's, with the most disagreement first."""

    findings: tuple[Finding, ...]
    quantiles: Numbers
    models: tuple[ModelAnswer, ...]
    factors: tuple[FactorAnswers, ...]


def alternatives(options: FitOptions) -> dict[str, FitOptions]:
    """Options for the usual challengers to a model, by name. Each differs from `options`."""

    def marginals(**choices: str) -> dict[str, object]:
        overrides = {name: own.model_copy(update=choices) for name, own in options.overrides.items()}
        return {"marginals": options.marginals.model_copy(update=choices), "overrides": overrides}

    gaussian: dict[str, object] = {
        "copula": "gaussian",
        "dof": None,
        "rotation": None,
        "tail": None,
        "copula_fit": "ranks",
    }
    if options.uses_library:
        # It has no drivers, and its challengers must not differ in that too.
        options = options.model_copy(update={"drivers": ()})
    changes: dict[str, Mapping[str, object]] = {
        "No tail stress": {"tail": None},
        "No drivers": {"drivers": ()},
        "Gaussian copula": gaussian,
        "Student t shocks": marginals(innovations="t"),
        "Multivariate normal": gaussian
        | marginals(innovations="normal", volatility="constant")
        | {"drivers": ()},
    }
    changed = {name: options.model_copy(update=update) for name, update in changes.items()}
    return {name: other for name, other in changed.items() if other != options}


def check_comparison(
    models: Mapping[str, Model], hypercube: Hypercube, portfolio: Portfolio | None, paths: int
) -> None:
    if not 2 <= len(models) <= MAX_MODELS:
        raise InputError(f"A comparison takes 2 to {MAX_MODELS} models.", ("models",))
    first = next(iter(models.values()))
    kinds = {factor.name: factor.kind for factor in first.factors}
    for place, (name, model) in enumerate(models.items()):
        if not 1 / _SAME_STEP < model.steps_per_year / first.steps_per_year < _SAME_STEP:
            raise InputError(
                f"{name} has {model.steps_per_year:g} steps a year and the first model "
                f"{first.steps_per_year:g}, so the hypercube would not mean the same under both.",
                ("models", place),
            )
        if other := [f.name for f in model.factors if kinds.get(f.name, f.kind) != f.kind]:
            message = (
                f"{name} and the first model differ on which is a price and which a rate: {listed(other)}."
            )
            raise InputError(message, ("models", place))
        try:
            check_run(model, hypercube, portfolio, paths)
        except InputError as error:
            raise InputError(f"{name}: {error}", error.location) from None


def compare_models(
    models: Mapping[str, Model],
    hypercube: Hypercube,
    portfolio: Portfolio | None = None,
    *,
    seed: int = 0,
    paths: int = 20_000,
    levels: Sequence[float] = (0.95, 0.99),
    progress: Progress = no_progress,
) -> Comparison:
    """Each model's figures are those of a run with this seed."""
    check_comparison(models, hypercube, portfolio, paths)
    answers, ends = [], []
    for place, (name, model) in enumerate(models.items()):
        found = run(
            model,
            hypercube,
            portfolio,
            rng=np.random.default_rng(seed),
            paths=paths,
            levels=levels,
            unstressed=False,
            progress=part(progress, place / len(models), (place + 1) / len(models)),
        )
        answers.append(ModelAnswer(name, found.rarity, found.losses, found.warnings))
        ends.append(dict(zip(model.names, map(numbers, found.scenarios.quantiles[:, :, -1]), strict=True)))
    factors = [
        _factor_answers(factor.name, UNITS[factor.kind], [own.get(factor.name) for own in ends])
        for factor in next(iter(models.values())).factors
    ]
    factors.sort(key=lambda answer: -answer.disagreement)
    findings = [*_waiting_findings(answers), *_loss_findings(answers)]
    if len({model.today for model in models.values()} - {None}) > 1:
        findings.append(
            Finding("caution", "The models start from different dates, and so differ in volatility.")
        )
    return Comparison(tuple(findings), QUANTILES, tuple(answers), tuple(factors))


def _factor_answers(name: str, unit: MoveUnit, quantiles: Sequence[Numbers | None]) -> FactorAnswers:
    table = np.array([own for own in quantiles if own])[:, [QUANTILES.index(p) for p in (0.05, 0.5, 0.95)]]
    width = float(np.max(table[:, 2] - table[:, 0]))
    gap = float(np.ptp(table, axis=0).max())
    return FactorAnswers(name, unit, tuple(quantiles), gap / width if width else 0.0)


def _waiting_findings(answers: Sequence[ModelAnswer]) -> Iterator[Finding]:
    chances = {answer.name: answer.rarity.long_run for answer in answers if answer.rarity}
    years = {name: c.waiting_years or c.waiting_years_above or math.inf for name, c in chances.items()}
    if not years:
        return
    soonest, latest = min(years, key=years.__getitem__), max(years, key=years.__getitem__)
    noise = math.hypot(*(chances[name].relative_error or 0.0 for name in (soonest, latest)))
    if chances[soonest].waiting_years and years[latest] / years[soonest] > max(
        _WAITING_RATIO, 1 + _ERRORS * noise
    ):
        beyond = "" if chances[latest].waiting_years else "more than "
        yield Finding(
            "caution",
            f"The waiting time depends on the model: {in_years(years[soonest])} under {soonest}, and "
            f"{beyond}{in_years(years[latest])} under {latest}.",
            "Quote the range, and prefer the model that does better in the backtest and the crisis test.",
        )


def _loss_findings(answers: Sequence[ModelAnswer]) -> Iterator[Finding]:
    for risks in zip(*(answer.losses.risk for answer in answers if answer.losses), strict=True):
        ordered = sorted(zip(risks, answers, strict=True), key=lambda pair: pair[0].var)
        (low, mildest), (high, harshest) = ordered[0], ordered[-1]
        noise = _ERRORS * math.hypot(low.var_error, high.var_error)
        if high.var - low.var > max(_LOSS_SHARE * max(abs(low.var), abs(high.var)), noise):
            yield Finding(
                "caution",
                f"VaR at {100 * low.level:g}% depends on the model: {amount(low.var)} under {mildest.name}, "
                f"and {amount(high.var)} under {harshest.name}.",
                "Make the factors on which the models disagree core factors, so that the story decides them.",
            )
