"""One independent group of particles. Errors come from the spread between such groups."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from stresscube.engine.arrays import Floats, Integers, Singles
from stresscube.engine.scenarios.core.chains import NUDGE, REDRAW, run_chains, score_tiles
from stresscube.engine.scenarios.core.problem import LANES, CorePaths, Problem, Workspace, workspace_for
from stresscube.engine.scenarios.normals import fill_normals, new_stream

_ACCEPTANCE = 0.35
_RENEWALS = 4.0
"""How many times over a stage tries to renew each chain."""


@dataclass(frozen=True)
class Target:
    """The prior times exp(power·score), where the score is above `floor`."""

    power: float = 0.0
    floor: float = -math.inf


INSIDE = Target(floor=-1e-300)
"""The prior where the score is 0, which for a measured problem is within the event."""


def draw_tiles(problem: Problem, count: int, rng: np.random.Generator) -> Singles:
    return normal_tiles(problem.dimension, count, rng)


def normal_tiles(dimension: int, count: int, rng: np.random.Generator) -> Singles:
    tiles = np.empty((count, dimension, LANES), np.float32)
    fill_normals(new_stream(rng), tiles.reshape(-1))
    return tiles


def scores_of(problem: Problem, work: Workspace, tiles: Singles, paths: CorePaths | None = None) -> Floats:
    scores = np.empty((len(tiles), LANES))
    score_tiles(problem, work, tiles, scores, paths or CorePaths.empty(), -1, np.empty((len(tiles), 0, 0)))
    return scores


def resample(weights: Floats, count: int, rng: np.random.Generator) -> Integers:
    """Systematically: each index comes up within one of its expected number of times."""
    ladder = np.cumsum(weights)
    rungs = (np.arange(count) + rng.random()) * (ladder[-1] / count)
    return np.asarray(np.searchsorted(ladder[: np.flatnonzero(weights)[-1]], rungs, "right"))


class Particles(ABC):
    """Waste-free sequential Monte Carlo (Dau and Chopin 2022).

    Each stage resamples one tile of seeds, runs a Markov chain from each, and keeps the states it passes.
    """

    def __init__(self, dimension: int, free_steps: int, tiles: int, rng: np.random.Generator) -> None:
        """`free_steps` is the length of the paths, or 1 if their steps cannot be moved about."""
        self._steps, self._rng, self._stream = free_steps, rng, new_stream(rng)
        self.tiles = normal_tiles(dimension, tiles, rng)
        self.scores = self._score_tiles()
        self.sizes = np.array([0.9, 0.6, 0.0] if free_steps > 1 else [0.9])
        """How bold each kind of move is. With no free run of steps there is nothing to redraw or rotate."""
        self._acceptance = np.full(3, _ACCEPTANCE)
        self._tile, self._score = self.tiles[0].copy(), self.scores[0].copy()
        self._tally = np.zeros((3, 2))

    @abstractmethod
    def _score_tiles(self) -> Floats: ...

    @abstractmethod
    def _run_chains(self, target: Target, moves: int) -> None:
        """As `chains.run_chains` does."""

    def moves_to_renew(self, share: float) -> int:
        """Roughly how many moves renew this share of a particle."""
        renewed = self._acceptance[NUDGE] * (1 - math.sqrt(1 - self.sizes[NUDGE] ** 2))
        if len(self.sizes) > REDRAW:
            renewed += self._acceptance[REDRAW] * max(self.sizes[REDRAW], 1 / self._steps)
        return math.ceil(share * len(self.sizes) / (float(renewed) + 1e-6))

    def stage_moves(self, most: int) -> int:
        return min(self.moves_to_renew(_RENEWALS / len(self.tiles)), most)

    def reseed(self, weights: Floats) -> None:
        """Start the chains from particles picked in proportion to `weights`."""
        # Chain by chain, so that the picks spread over the chains.
        picks = resample(weights.T.ravel(), LANES, self._rng)
        lanes, tiles = np.divmod(picks, len(self.tiles))
        self._tile = np.ascontiguousarray(self.tiles[tiles, :, lanes].T)
        self._score = self.scores[tiles, lanes]

    def run(self, target: Target, moves: int, tiles: int | None = None) -> None:
        """Carry the chains on, and replace the particles by their states after every `moves` moves."""
        if tiles is not None and tiles != len(self.tiles):
            self.tiles = np.empty((tiles, *self._tile.shape), np.float32)
            self.scores = np.empty((tiles, LANES))
        before = self._tally.copy()
        self._run_chains(target, moves)
        tried, taken = (self._tally - before).T
        self._acceptance = np.where(tried > 0, taken / np.maximum(tried, 1), self._acceptance)

    def tune(self) -> None:
        """Resize the moves towards the best rate of acceptance."""
        rates = np.clip(self._acceptance, 0.01, 0.99)
        nudge = special.ndtri(_ACCEPTANCE / 2) / special.ndtri(rates[NUDGE] / 2)
        redraw = math.log(_ACCEPTANCE) / math.log(rates[REDRAW])
        factors = np.clip([nudge, redraw, 1.0], 0.4, 2.0)[: len(self.sizes)]
        self.sizes = np.clip(self.sizes * factors, 1e-4, 1.0)


class Population(Particles):
    """Particles whose score is a problem's."""

    def __init__(self, problem: Problem, tiles: int, rng: np.random.Generator) -> None:
        self.problem, self.work = problem, workspace_for(problem)
        super().__init__(problem.dimension, problem.steps if problem.has_free_steps else 1, tiles, rng)

    def start_from(self, seeds: Singles) -> None:
        """Start the chains from this one tile."""
        self._tile, self._score = seeds[0], scores_of(self.problem, self.work, seeds)[0]

    def _score_tiles(self) -> Floats:
        return scores_of(self.problem, self.work, self.tiles)

    def _run_chains(self, target: Target, moves: int) -> None:
        run_chains(
            self.problem, self.work, self._stream, self._tile, self._score, target.floor, target.power,
            self.sizes, moves, self.tiles, self.scores, self._tally,
        )  # fmt: skip
