"""A run: a model, a hypercube and a portfolio give scenarios, their rarity and their cost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.copulas.library.joining import LibraryCopula
from stresscube.engine.errors import InputError, located, require_type
from stresscube.engine.marginals.innovations import NormalInnovations
from stresscube.engine.marginals.mean import ConstantMean
from stresscube.engine.marginals.volatility import Volatility
from stresscube.engine.model import Factor, Model
from stresscube.engine.portfolio.details import Details, details_of, value_on
from stresscube.engine.portfolio.positions import Option, Portfolio
from stresscube.engine.portfolio.risk import Losses, check_levels, check_thresholds, measure_losses
from stresscube.engine.portfolio.through_time import LossFan, LossWatcher
from stresscube.engine.portfolio.valuation import Valuation
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.scenarios.conditions import Conditions, resolve
from stresscube.engine.scenarios.doubts import hypercube_warnings
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.hypercube import CoreFactor, Hypercube, Point
from stresscube.engine.scenarios.library.methods import choose_method
from stresscube.engine.scenarios.rarity.chance import Rarity, rarity_of, rarity_warnings
from stresscube.engine.scenarios.simulation import Scenarios, simulate
from stresscube.engine.sharing import Chore
from stresscube.engine.threads import serial_blas

MIN_PATHS = 100
MAX_PATHS = 5_000_000
MAX_MOVES = 250_000_000
"""Factors × paths. The scenario set takes four bytes for each."""
MAX_CELLS = 50_000_000_000
"""Factors × paths × horizon: about a quarter of an hour on one core."""
MAX_FAN_STEPS = 600_000
"""Factors × horizon. The result holds eight numbers for each."""
UNSTRESSED_PATHS = 50_000
"""The figures to compare with use no more paths than this, so that they do not double a large run."""


@dataclass(frozen=True, eq=False)
class Run:
    rarity: Rarity | None
    """None when switched off, or when no point counts."""
    losses: Losses | None
    unstressed: Losses | None
    """The same portfolio and horizon under the empty hypercube."""
    scenarios: Scenarios
    warnings: tuple[str, ...]
    details: Details | None = None
    through_time: LossFan | None = None


def check_run(model: Model, hypercube: Hypercube, portfolio: Portfolio | None, paths: int) -> Conditions:
    """Raises InputError for whatever can be found wrong without simulating."""
    return prepare_run(model, hypercube, portfolio, paths)[0]


def prepare_run(
    model: Model, hypercube: Hypercube, portfolio: Portfolio | None, paths: int
) -> tuple[Conditions, Valuation | None]:
    require_type("model", model, Model)
    require_type("hypercube", hypercube, Hypercube)
    require_type("paths", paths, Integral)
    count, valuation = len(model.factors), None
    most = min(MAX_PATHS, MAX_MOVES // count)
    if not MIN_PATHS <= paths <= most:
        raise InputError(
            f"A run of this model takes {MIN_PATHS} to {most:,} paths, not {paths:,}.", ("paths",)
        )
    if count * hypercube.horizon > MAX_FAN_STEPS:
        raise InputError(
            f"A model of {count:,} factors can run for at most {MAX_FAN_STEPS // count} steps.",
            ("hypercube", "horizon"),
        )
    if paths > (most := MAX_CELLS // (count * hypercube.horizon)):
        raise InputError(
            f"A run of {count:,} factors over {hypercube.horizon:,} steps takes at most {most:,} paths, "
            f"not {paths:,}.",
            ("paths",),
        )
    if portfolio is not None:
        require_type("portfolio", portfolio, Portfolio)
        with located("portfolio"):
            valuation = Valuation(model, portfolio, hypercube.horizon)
        if paths > (most := MAX_MOVES // (count + len(valuation.earlier))):
            raise InputError(
                f"Options that expire before the horizon need {len(valuation.earlier):,} more moves kept on "
                f"each path, so this run takes at most {most:,} paths, not {paths:,}.",
                ("paths",),
            )
    with located("hypercube"):
        conditions = resolve(model, hypercube)
        if isinstance(model.copula, LibraryCopula):
            choose_method(model, model.copula, conditions)
    return conditions, valuation


def run(
    model: Model,
    hypercube: Hypercube,
    portfolio: Portfolio | None = None,
    *,
    rng: np.random.Generator,
    paths: int = 50_000,
    levels: Sequence[float] = (0.95, 0.99),
    thresholds: Sequence[float] = (),
    details: bool = False,
    through_time: bool = False,
    rarity: bool = True,
    unstressed: bool = True,
    quick: bool = False,
    progress: Progress = no_progress,
) -> Run:
    """`thresholds` are the losses whose chance of being exceeded is wanted.

    `quick` gives a first answer from fewer particles, with wider errors.
    """
    require_type("rng", rng, np.random.Generator)
    conditions, valuation = prepare_run(model, hypercube, portfolio, paths)
    check_levels(levels)
    check_thresholds(thresholds)
    keep = valuation.earlier if valuation else ()
    watcher = LossWatcher(valuation) if valuation and through_time else None
    effort = Effort.for_paths(paths, quick)
    scenario_rng, rarity_rng, unstressed_rng = rng.spawn(3)
    event = conditions.event if rarity else {}
    rare = Chore(partial(rarity_of, model, event, hypercube.horizon, effort, rarity_rng)) if event else None
    free = None
    if valuation and unstressed and (conditions.paths or len(conditions.moving) < len(model.factors)):
        free = Chore(partial(_free_losses, valuation, paths, levels, thresholds, effort, unstressed_rng))
    # The effort on rarity stops growing at about this many paths.
    simulated = 0.8 * max(0.5, paths / (paths + UNSTRESSED_PATHS)) if rare else 0.8
    with serial_blas:
        stage, chores = part(progress, 0, simulated), [chore for chore in (rare, free) if chore]
        scenarios = simulate(model, conditions, paths, effort, scenario_rng, stage, keep, watcher, chores)
        result = Run(None, None, None, scenarios, scenarios.warnings)
        if rare:
            chances = rare.result(part(progress, simulated, 0.8))
            named = {"Today's probability": chances.today, "The waiting time": chances.long_run}
            result = _with(result, rarity_warnings(model, event, named), rarity=chances)
        if valuation:
            each, doubts = valuation.losses_and_warnings(scenarios, part(progress, 0.8, 0.85))
            losses = measure_losses(each, levels, scenarios.groups, thresholds, doubts)
            result = _with(result, losses.warnings, losses=losses, through_time=watcher and watcher.fan(each))
            if details:
                closer = details_of(valuation, scenarios, each, levels, thresholds, part(progress, 0.85, 0.9))
                result = _with(result, closer.warnings, details=closer)
            if unstressed:
                losses = free.result(part(progress, 0.9, 1)) if free else losses
                new = [f"Unstressed: {text}" for text in losses.warnings if text not in result.warnings]
                result = _with(result, new, unstressed=losses)
    return _with(result, hypercube_warnings(model, conditions))


def _with(result: Run, warnings: Sequence[str], **fields: Any) -> Run:
    return replace(result, warnings=(*result.warnings, *warnings), **fields)


def _free_losses(
    valuation: Valuation,
    paths: int,
    levels: Sequence[float],
    thresholds: Sequence[float],
    effort: Effort,
    rng: np.random.Generator,
    progress: Progress,
) -> Losses:
    """Under the empty hypercube, simulated for the portfolio's factors alone."""
    model = valuation.model
    empty = resolve(model, Hypercube(valuation.horizon, affects=valuation.portfolio.factors))
    free = simulate(model, empty, min(paths, UNSTRESSED_PATHS), effort, rng, progress, valuation.earlier)
    return value_on(model, valuation.portfolio, free, levels, thresholds)


def warm_up() -> None:
    """Compile the kernels, or load them from disk, so that the first real run does not wait."""
    factors = tuple(
        Factor(name, "rate", 0.0, ConstantMean(), Volatility.constant(1.0), NormalInnovations())
        for name in "AB"
    )
    hypercube = Hypercube(2, (CoreFactor("A", "change", (Point(2, at_most=-1.0),)),))
    model = Model(1.0, factors, EllipticalCopula(np.eye(2)))
    portfolio = Portfolio((Option("B", "call", 0.0, 5.0, 1.0, volatility=1.0, rate=0.0),))
    run(model, hypercube, portfolio, rng=np.random.default_rng(0), paths=MIN_PATHS, rarity=False, quick=True)
