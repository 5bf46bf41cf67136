"""Paths of the core under a library copula, in the form that `CoreSampler` gives them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.library.base import EDGE
from stresscube.engine.copulas.library.joining import LibraryCopula
from stresscube.engine.model import Model
from stresscube.engine.progress import Progress
from stresscube.engine.scenarios.conditions import Conditions
from stresscube.engine.scenarios.core.population import INSIDE, Particles, Target
from stresscube.engine.scenarios.core.problem import LANES, CorePaths
from stresscube.engine.scenarios.core.sampler import CoreSampler, Sampler
from stresscube.engine.scenarios.core.tempering import temper
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.library.methods import beyond_reach, choose_method, leaders, stand_in
from stresscube.engine.scenarios.library.particles import COST, Bounded, Reweighted, StoryParticles
from stresscube.engine.scenarios.library.walk import Walker
from stresscube.engine.scenarios.rarity.subset import find_levels

_MOVES_A_PATH, _MOVES_A_FAN_PATH = 2, 6
_LEAST_CHANCE = 1e-30
"""Paths are drawn far beyond where the rarity is only a bound, as they are under the t copula."""


def sampler_for(model: Model, conditions: Conditions, effort: Effort, rng: np.random.Generator) -> Sampler:
    """On a library copula the paths' `sources` are the normal scores of the first of the blocks' leaders."""
    if not isinstance(copula := model.copula, LibraryCopula) or not conditions.paths:
        return CoreSampler(model, conditions, effort, rng)
    method = choose_method(model, copula, conditions)
    if method == "margin":
        # One factor's path is the same under every copula.
        alone, limits = stand_in(model, conditions.paths)
        sampler = CoreSampler(alone, Conditions(conditions.horizon, limits, {}, (0,)), effort, rng)
        sampler.order = list(conditions.paths)
        return sampler
    if method == "straight":
        return _Straight(model, copula, conditions)
    return _Chains(model, copula, conditions, effort, bounded=method == "bounds")


class _Core:
    def __init__(self, model: Model, copula: LibraryCopula, conditions: Conditions) -> None:
        self.order, self._horizon = list(conditions.paths), conditions.horizon
        self._walker, self._copula = Walker(model, self.order), copula.of(self.order)
        self._names = [model.names[index] for index in self.order]

    def _free_scores(self, steps: int, paths: int, rng: np.random.Generator) -> Floats:
        scores = self._copula.from_normals(rng.standard_normal((steps * paths, self._copula.width)))
        return scores.reshape(steps, paths, self._copula.dimension).swapaxes(1, 2)

    def _paths(self, scores: Floats, known: Sequence[Floats]) -> CorePaths:
        totals = self._walker.totals(scores[:, : len(self.order)], known)
        no_drivers = np.empty((len(scores), 0, scores.shape[2]), np.float32)
        return CorePaths(np.ascontiguousarray(scores, np.float32), no_drivers, totals)


class _Straight(_Core):
    """Each fixed step is a known score. A factor whose line has ended is drawn given the others."""

    independent = True

    def __init__(self, model: Model, copula: LibraryCopula, conditions: Conditions) -> None:
        super().__init__(model, copula, conditions)
        self._lines = [np.array([limit.low for limit in own]) for own in conditions.paths.values()]
        self._scores = [self._walker.scores(row, line) for row, line in enumerate(self._lines)]
        for name, scores in zip(self._names, self._scores, strict=True):
            if len(far := np.flatnonzero(~(np.abs(scores) < EDGE))) and not conditions.leave_nothing_open:
                raise beyond_reach(f"{name} by step {far[0] + 1}", self._copula)

    def prepare(self, rng: np.random.Generator, progress: Progress) -> tuple[Particles | None, float]:
        return None, 0.0

    def draw(
        self, population: Particles | None, sizes: Sequence[int], rng: np.random.Generator
    ) -> Iterator[CorePaths]:
        for size in sizes:
            scores = np.stack([self._step(step, size, rng) for step in range(self._horizon)])
            yield self._paths(scores, [line[:, None] for line in self._lines])

    def _step(self, step: int, paths: int, rng: np.random.Generator) -> Floats:
        given = tuple(row for row, own in enumerate(self._scores) if step < len(own))
        if not given:
            return np.asarray(self._free_scores(1, paths, rng)[0])
        values = np.tile([self._scores[row][step] for row in given], (paths, 1))
        return (
            values if len(given) == len(self.order) else self._copula.conditional_scores(given, values, rng)
        ).T


class _Chains(_Core):
    """Subset simulation for bounds alone, and tempering where there are exact points."""

    independent = False

    def __init__(
        self, model: Model, copula: LibraryCopula, conditions: Conditions, effort: Effort, bounded: bool
    ) -> None:
        super().__init__(model, copula, conditions)
        if not self._copula.has_density:
            # The others could not be drawn given the core, so the chains carry them too.
            self._copula = copula.of(leaders(model, self.order, conditions.moving))
        self._story = (Bounded if bounded else Reweighted)(model, self._copula, conditions.paths)
        self._effort, self._target = effort, INSIDE if bounded else Target(1.0)

    def prepare(self, rng: np.random.Generator, progress: Progress) -> tuple[Particles | None, float]:
        particles = StoryParticles(
            self._story, self._effort.tiles_for(COST * self._story.width * self._story.steps), rng
        )
        moves = max(self._effort.moves_for(COST * particles.tiles.size), 3)
        if self._target is not INSIDE:
            log_mass = temper(particles, moves, progress)
        elif (chance := find_levels(particles, moves, progress, _LEAST_CHANCE)[1]) > 0:
            log_mass = math.log(chance)
            particles.reseed((particles.scores == 0).astype(np.float64))
        else:
            log_mass = -math.inf
        if not math.isfinite(log_mass):
            raise beyond_reach(" and ".join(self._names), self._copula)
        return particles, log_mass

    def draw(
        self, population: Particles | None, sizes: Sequence[int], rng: np.random.Generator
    ) -> Iterator[CorePaths]:
        assert population is not None, "`prepare` always gives particles"
        for place, size in enumerate(sizes):
            population.run(self._target, _MOVES_A_PATH if place else _MOVES_A_FAN_PATH, size // LANES)
            scores, totals = self._story.paths(population.tiles)
            later = self._free_scores(self._horizon - len(scores), size, rng)
            yield self._paths(np.concatenate([scores, later]), list(totals.swapaxes(0, 1)))
