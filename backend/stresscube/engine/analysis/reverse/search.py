"""Particles that are scored by how near their paths come to a loss."""

import math

import numpy as np
from scipy import special

from stresscube.engine.analysis.reverse.paths import ParticlePaths
from stresscube.engine.arrays import Floats, Singles
from stresscube.engine.compiled import kernel
from stresscube.engine.portfolio.valuation import Valuation
from stresscube.engine.scenarios.core.chains import accept, propose
from stresscube.engine.scenarios.core.population import INSIDE, Particles, Target
from stresscube.engine.scenarios.summary import to_moves

STRETCHES = np.array([1, 1.12, 1.3, 1.6, 2.2, 3.5, 7, 25])
_TIE_BREAK = 1e-6


class Goal:
    """Losing `loss` or more. A path's score is 0 if it does, and otherwise 1/stretch − 1.

    The stretch is how many times larger its moves would have to be. The loss itself would be a poor guide:
    it is flat where options are far out of the money, and may rise fastest where it is capped.
    """

    def __init__(self, valuation: Valuation, loss: float) -> None:
        self.valuation, self.loss, model = valuation, loss, valuation.model
        self.factors = [model.index(name) for name, _ in valuation.readings]
        self.steps = np.array([step for _, step in valuation.readings])
        self.is_price = np.array([model.factors[index].kind == "price" for index in self.factors])
        self.loss_at_rest = float(self.losses(np.zeros((len(self.factors), 1)))[0])

    def losses(self, totals: Floats) -> Floats:
        """For the summed changes [reading, path]."""
        return self.valuation.losses_at(to_moves(totals, self.is_price))

    def scores(self, totals: Floats) -> Floats:
        stretched = (totals[:, None] * STRETCHES[:, None]).reshape(len(totals), -1)
        short = self.loss - self.losses(stretched).reshape(len(STRETCHES), -1)
        return _nearness(short, totals, abs(self.loss - self.loss_at_rest) or 1.0) - 1


@kernel
def _nearness(short: Floats, totals: Floats, scale: float) -> Floats:
    """1/stretch, from how far each path's loss falls short at each of STRETCHES."""
    nearness = np.zeros(short.shape[1])
    for p in range(len(nearness)):
        least = math.inf
        for place in range(len(STRETCHES)):
            if short[place, p] <= 0:
                stretch = STRETCHES[place]
                if place and math.isfinite(short[place - 1, p]):
                    between = max(short[place - 1, p] / (short[place - 1, p] - short[place, p]), _TIE_BREAK)
                    stretch -= (1 - between) * (stretch - STRETCHES[place - 1])
                nearness[p] = 1 / stretch
                break
            least = short[place, p] if short[place, p] < least else least
        if nearness[p] == 0 and math.isfinite(least):
            # Paths that no stretch takes there are ranked by their worst loss, and then by their size.
            size = 0.0
            for row in range(len(totals)):
                size += abs(totals[row, p])
            rank = 1 / (1 + least / scale) + _TIE_BREAK * (1 - 1 / (1 + size))
            nearness[p] = rank / (STRETCHES[-1] * (1 + _TIE_BREAK))
    return nearness


class Search(Particles):
    def __init__(
        self, paths: ParticlePaths, goal: Goal, starts: Floats, tiles: int, rng: np.random.Generator
    ) -> None:
        self._paths, self._goal, self._starts, self._block = paths, goal, starts, paths.workspace(rng)
        row_of = {index: row for row, index in enumerate(paths.factors)}
        self._read = goal.steps - 1, np.array([row_of[index] for index in goal.factors])
        super().__init__(paths.dimension, paths.steps, tiles, rng)

    def _scores_of(self, tile: Singles) -> Floats:
        totals = self._paths.totals(self._block, tile, self._starts, special.ndtr(tile[-1], dtype=np.float64))
        return self._goal.scores(totals[self._read].astype(np.float64))

    def _score_tiles(self) -> Floats:
        return np.array([self._scores_of(tile) for tile in self.tiles])

    def _run_chains(self, target: Target, moves: int) -> None:
        proposal, paths, stream = np.empty_like(self._tile), self._paths, self._stream
        for kept in range(len(self.tiles)):
            for _ in range(moves):
                kind = propose(paths.rows, paths.steps, stream, self.sizes, self._tally, self._tile, proposal)
                proposed, tally = self._scores_of(proposal), self._tally[kind]
                accept(stream, target.floor, target.power, self._tile, self._score, proposal, proposed, tally)
            self.tiles[kept], self.scores[kept] = self._tile, self._score

    def sample(self, tiles: int, moves: int) -> tuple[Singles, np.random.Generator]:
        """Particles that reach the goal, and this group's stream. Some particle must have reached it."""
        self.reseed((self.scores == 0).astype(np.float64))
        self.run(INSIDE, moves, tiles)
        return self.tiles, self._rng
