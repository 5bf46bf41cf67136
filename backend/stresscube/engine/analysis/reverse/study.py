"""Subset simulation on the portfolio's own loss gives its rarity, and the paths on which it happens."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stresscube.engine.analysis.conditional import losses_under
from stresscube.engine.analysis.reverse.paths import ParticlePaths, Widening
from stresscube.engine.analysis.reverse.search import STRETCHES, Goal, Search
from stresscube.engine.analysis.reverse.stories import Readings, medians, split_stories, tell
from stresscube.engine.arrays import Floats, Singles
from stresscube.engine.errors import InputError, require_finite
from stresscube.engine.model import Model
from stresscube.engine.portfolio.positions import Option, Portfolio
from stresscube.engine.portfolio.valuation import Valuation
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.run import MIN_PATHS, prepare_run
from stresscube.engine.scenarios.conditions import Limit
from stresscube.engine.scenarios.core.population import normal_tiles
from stresscube.engine.scenarios.core.problem import LANES
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.hypercube import Hypercube
from stresscube.engine.scenarios.rarity.chance import Chance, Rarity, rarity_warnings
from stresscube.engine.scenarios.rarity.estimate import Estimate
from stresscube.engine.scenarios.rarity.starts import Starts, long_run_starts
from stresscube.engine.scenarios.rarity.subset import Sample, subset_simulation
from stresscube.engine.scenarios.summary import UNITS, MoveUnit, rounded, to_moves
from stresscube.engine.threads import serial_blas, thread_count, use_threads
from stresscube.engine.wording import signed_move

MAX_CELLS = 60_000
"""The portfolio's factors × the horizon."""
_EFFORT = Effort(groups=16, tiles=16, stage_cells=4e6, spare_cells=7e8, relative_error=0.05)
_OVERHEAD_CELLS = 400
"""What scoring a particle costs beyond its steps."""
_THREADED_CELLS = 2000
"""Smaller particles spend their time in Python, where threads only get in each other's way."""
_SAMPLE_TILES, _USUAL_TILES = 4, 48
_OWN_BURN_IN = 30
"""With more factors than this the groups share one burn-in."""


@dataclass(frozen=True)
class Story:
    share: float
    """Of the paths that lose so much."""
    moves: dict[str, float]
    hypercube: Hypercube
    """The few factors that matter, each at its median move."""
    hypercube_loss: float | None
    """The median loss when that hypercube is run."""


@dataclass(frozen=True)
class ReverseStress:
    """`moves` and `stories` start from today. They are empty if the loss is beyond reach."""

    rarity: Rarity
    moves: dict[str, float]
    """Every factor's median move at the horizon when the loss happens."""
    units: dict[str, MoveUnit]
    stories: tuple[Story, ...]
    warnings: tuple[str, ...]


def check_reverse_stress(model: Model, portfolio: Portfolio, horizon: int, loss: float) -> Valuation:
    require_finite(loss=loss)
    model.elliptical("A reverse stress test", ("model_id",))
    valuation = prepare_run(model, Hypercube(horizon), portfolio, MIN_PATHS)[1]
    if not valuation or not valuation.readings:
        raise InputError("The portfolio has no positions, so it cannot lose anything.", ("portfolio",))
    if (count := len(portfolio.factors)) * horizon > MAX_CELLS:
        raise InputError(
            f"A reverse stress test of {count:,} factors can run for at most {MAX_CELLS // count} steps.",
            ("horizon",),
        )
    return valuation


def reverse_stress(
    model: Model,
    portfolio: Portfolio,
    horizon: int,
    loss: float,
    *,
    rng: np.random.Generator,
    progress: Progress = no_progress,
) -> ReverseStress:
    """How rare it is to lose `loss` or more at the horizon, and what has typically happened then."""
    goal = Goal(check_reverse_stress(model, portfolio, horizon, loss), loss)
    today_rng, long_run_rng, story_rng = rng.spawn(3)
    with serial_blas:
        study = _Study(goal)
        today, samples = study.search(None, study.sample, today_rng, part(progress, 0, 0.45))
        long_run = today
        if starts := long_run_starts(model, study.paths.factors):
            long_run = study.search(starts, lambda _: None, long_run_rng, part(progress, 0.45, 0.9))[0]
        moves, stories, doubts = study.explain(samples, story_rng, part(progress, 0.9, 1))
    rarity = Rarity(Chance.of(today), Chance.of(long_run, horizon / model.steps_per_year))
    named = {"Today's probability": rarity.today, "The waiting time": rarity.long_run}
    unlimited = (Limit(horizon, -math.inf, math.inf),)
    warnings = rarity_warnings(model, dict.fromkeys(goal.factors, unlimited), named) + doubts
    if starts and model.states is None and len(study.paths.factors) > _OWN_BURN_IN:
        warnings.append(
            "The waiting time rests on one burn-in of the model, whose luck its error leaves out."
        )
    units = {factor.name: UNITS[factor.kind] for factor in model.factors}
    return ReverseStress(rarity, moves, units, stories, (*warnings, *_remarks(loss, stories)))


class _Study:
    """Only the portfolio's factors are searched. The others are added to the paths that were found."""

    def __init__(self, goal: Goal) -> None:
        self.goal, self.model, horizon = goal, goal.valuation.model, goal.valuation.horizon
        everything = range(len(self.model.factors))
        self.paths = ParticlePaths(self.model, goal.factors, horizon)
        self.wide = ParticlePaths(self.model, everything, horizon)
        self.widening = Widening(self.paths, self.wide)
        self.readings = Readings(
            [*goal.factors, *everything], [*goal.steps.tolist(), *[horizon] * len(everything)]
        )
        options = sum(isinstance(position, Option) for position in goal.valuation.portfolio.positions)
        self.cells = self.paths.dimension + len(STRETCHES) * (len(goal.factors) + options) + _OVERHEAD_CELLS

    def search(
        self,
        starts: Starts | None,
        take: Callable[[Search], Sample],
        rng: np.random.Generator,
        progress: Progress,
    ) -> tuple[Estimate, list[tuple[float, Sample]]]:
        first = starts(rng) if starts else self.paths.today
        tiles = _EFFORT.tiles_for(self.cells // 4)

        def group(rng: np.random.Generator) -> Search:
            own = starts(rng) if starts and len(self.paths.factors) <= _OWN_BURN_IN else first
            return Search(self.paths, self.goal, own, tiles, rng)

        pilot = Search(self.paths, self.goal, first, tiles, rng)
        with use_threads(thread_count() if self.cells > _THREADED_CELLS else 1):
            return subset_simulation(pilot, group, take, self.cells, _EFFORT, rng, progress)

    def sample(self, search: Search) -> Floats:
        narrow, rng = search.sample(_SAMPLE_TILES, 3 * _EFFORT.moves_for(search.scores.size * self.cells))
        return self._totals(narrow, len(narrow), rng)

    def _totals(self, narrow: Singles | None, tiles: int, rng: np.random.Generator) -> Floats:
        """[reading, path] for every factor: given the narrow particles, or else free."""
        block, places = self.wide.workspace(rng), np.argsort(self.wide.factors)
        read, totals = (np.array(self.readings.steps) - 1, places[self.readings.factors]), []
        for place in range(tiles):
            tile = normal_tiles(self.wide.dimension, 1, rng)[0]
            if narrow is not None:
                self.widening.fill(narrow[place], tile)
            totals.append(self.wide.totals(block, tile, self.wide.today, np.zeros(LANES))[read])
        return np.concatenate(totals, axis=1, dtype=np.float64)

    def explain(
        self, samples: list[tuple[float, Floats]], rng: np.random.Generator, progress: Progress
    ) -> tuple[dict[str, float], tuple[Story, ...], list[str]]:
        """A group's paths weigh as much as its estimate, which keeps rival stories in proportion."""
        if not samples:
            return {}, (), []
        totals, own = np.concatenate([sample for _, sample in samples], axis=1), len(self.goal.factors)
        weights = np.repeat([estimate for estimate, _ in samples], _SAMPLE_TILES * LANES)
        weights /= weights.sum()
        usual = self._totals(None, _USUAL_TILES, rng)
        deviations = np.subtract(*np.quantile(usual[:own], [0.84, 0.16], axis=1)) / 2
        stories = []
        for paths in split_stories(self.goal, totals[:own], weights, np.maximum(deviations, 1e-12)):
            typical = medians(totals[:, paths], weights[paths])
            hypercube = tell(self.goal, self.readings, typical, usual)
            told = losses_under(self.goal.valuation, hypercube, rng)[0]
            median = None if told is None else float(np.median(told))
            stories.append(Story(float(weights[paths].sum()), self._moves(typical), hypercube, median))
            progress(sum(story.share for story in stories))
        doubts = self.goal.valuation.doubts(to_moves(totals[:own], self.goal.is_price))
        notes = [
            f"On {n / len(weights):.1%} of the paths that lose so much {text}." for text, n in doubts.items()
        ]
        return self._moves(medians(totals, weights)), tuple(stories), notes

    def _moves(self, totals: Floats) -> dict[str, float]:
        is_price = np.array([factor.kind == "price" for factor in self.model.factors])
        moves = rounded(to_moves(totals[len(self.goal.factors) :, None], is_price)[:, 0])
        return dict(zip(self.model.names, moves.tolist(), strict=True))


def _remarks(loss: float, stories: tuple[Story, ...]) -> list[str]:
    if not stories:
        return [
            "No path was found that loses so much from today, or too few to measure. "
            "The portfolio may be unable to."
        ]
    remarks = []
    if len(stories) > 1:
        told = "; ".join(f"{_headline(story.hypercube)} ({story.share:.0%} of the time)" for story in stories)
        remarks.append(
            f"This loss comes about in {len(stories)} different ways: {told}. "
            "Read each story's moves, as the overall medians mix them."
        )
    for story in stories:
        if story.hypercube_loss is None or story.hypercube_loss < loss - 0.25 * abs(loss):
            remarks.append(
                f"The hypercube that starts with {_headline(story.hypercube)} does not reach the loss: "
                "more factors share in it, or it comes about in many different ways."
            )
    return remarks


def _headline(hypercube: Hypercube) -> str:
    core = hypercube.core[0]
    return signed_move(core.factor, core.points[0].limits[0], core.unit)
