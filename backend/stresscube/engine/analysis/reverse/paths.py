"""Free paths as a function of a particle's normals, through the fill kernel, which suits many factors."""

import math
from collections.abc import Iterable

import numpy as np

from stresscube.engine.arrays import Floats, Singles
from stresscube.engine.compiled import kernel
from stresscube.engine.model import Model
from stresscube.engine.scenarios.core.problem import LANES, CorePaths
from stresscube.engine.scenarios.dynamics import loadings_of, todays_state
from stresscube.engine.scenarios.fill.filler import Filler
from stresscube.engine.scenarios.fill.kernel import MEAN, TOTAL, Block
from stresscube.engine.scenarios.tables import look_up


@kernel
def _latent_sources(tile: Singles, dof: float, mixing_table: Floats, sources: Singles) -> None:
    steps, count = sources.shape[:2]
    mixing = np.ones(LANES, np.float32)
    for t in range(steps):
        if math.isfinite(dof):
            for p in range(LANES):
                mixing[p] = math.sqrt(dof) * look_up(mixing_table, np.float64(tile[count * steps + t, p]))[0]
        for row in range(count):
            for p in range(LANES):
                sources[t, row, p] = tile[row * steps + t, p] * mixing[p]


class ParticlePaths(Filler):
    """A particle holds `rows` × `steps` normals, then one per link for its beta, then one for its start.

    The rows are the copula's uncorrelated sources and, last, its mixing variable. The kernel is handed all
    sources as if they were a core's, so it draws nothing itself.
    """

    def __init__(self, model: Model, wanted: Iterable[int], steps: int) -> None:
        super().__init__(model, (), wanted)
        self._own = self._plan.dynamics
        self.steps, self.rows = steps, self._sources + 1
        self.dimension = self.rows * steps + len(self._own.link_rows) + 1
        self.today = todays_state(model, self.factors)[None]
        self._take_sources()
        self._betas = self._own.link_terms[:, :2, None].astype(np.float32)

    def workspace(self, rng: np.random.Generator) -> Block:
        return self.start(CorePaths.empty(self.steps, self._sources, 0, LANES), rng)

    def totals(self, block: Block, tile: Singles, starts: Floats, picks: Floats) -> Singles:
        """The summed changes [step, row of `factors`, lane], from the `starts` at these ranks in (0, 1)."""
        _latent_sources(tile, float(self.model.elliptical().dof), self._plan.mixing_table, block.core_sources)
        block.betas[:] = self._betas[:, 0] + self._betas[:, 1] * tile[self.rows * self.steps : -1]
        block.state[TOTAL] = 0
        chosen = np.minimum((picks * len(starts)).astype(np.int64), len(starts) - 1)
        block.state[MEAN:] = starts[chosen].transpose(1, 2, 0)
        trace = np.empty((self.steps, 1, len(self.factors), LANES), np.float32)
        self.advance(block, 0, self.steps, trace)
        return trace[:, TOTAL]


class Widening:
    """Turns particles of some factors into particles of more, on which the first keep their paths."""

    def __init__(self, narrow: ParticlePaths, wide: ParticlePaths) -> None:
        self._steps, model = wide.steps, narrow.model
        rows = [wide.factors.index(index) for index in narrow.factors]
        own, among_all = loadings_of(model, narrow.factors), loadings_of(model, wide.factors)[rows]
        # The narrow sources are these orthonormal blends of the wide ones.
        self._blends = np.linalg.lstsq(own, among_all)[0].astype(np.float32)
        starts = wide._own.link_starts
        self._links = np.concatenate([np.arange(starts[row], starts[row + 1]) for row in rows])

    def fill(self, tile: Singles, wide: Singles) -> None:
        """`wide` holds fresh normals, and is changed only as far as `tile` requires."""
        steps, (few, many) = self._steps, self._blends.shape
        sources = wide[: many * steps].reshape(many, -1)
        sources += self._blends.T @ (tile[: few * steps].reshape(few, -1) - self._blends @ sources)
        wide[many * steps : (many + 1) * steps] = tile[few * steps : (few + 1) * steps]
        wide[(many + 1) * steps + self._links] = tile[(few + 1) * steps : -1]
