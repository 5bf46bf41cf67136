"""Importance sampling: normals moved and widened to where a pilot found the weight, and weighted back."""

from typing import NamedTuple

import numpy as np

from stresscube.engine.arrays import Floats, Singles


class Aim(NamedTuple):
    """Each is [value, 1], for tiles of [tile, value, lane]."""

    centre: Floats | Singles
    spread: Floats | Singles

    @classmethod
    def at(cls, pilot: Singles, weights: Floats | None, least_centre: float, least_spread: float) -> "Aim":
        """A smaller centre or spread is taken for noise. A spread below 1 could give weights no variance."""
        centre = np.average(pilot, (0, 2), weights)[:, None]
        spread = np.sqrt(np.average((pilot - centre) ** 2, (0, 2), weights))[:, None]
        centre[np.abs(centre) < least_centre], spread[spread < least_spread] = 0, 1
        return cls(centre, spread)

    def apply(self, normals: Singles) -> Floats:
        """Changes them in place, and returns the log weight [tile, lane] that undoes it."""
        noise = normals.astype(np.float64)
        normals[:] = self.centre + self.spread * noise
        return np.asarray(0.5 * (noise**2 - normals**2).sum(axis=1) + np.log(self.spread).sum())
