"""The betas and spreads for scenarios, set by how well the tracked betas foretold whole blocks of steps.

A beta tracked on single steps mostly reflects calm times. In large, lasting moves factors fall back towards
their long-run betas, and stray further than single steps suggest. One history holds few such moves, so both
effects are measured on all of a driver's followers together.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.fitting.betas import BLOCK, Betas, in_blocks
from stresscube.engine.fitting.marginal import Marginal
from stresscube.engine.fitting.results import Exposure

_TRUSTS = np.linspace(0.0, 1.0, 101)
_WIDENINGS = np.linspace(0.5, 3.0, 26)


@dataclass(frozen=True, eq=False)
class _Record:
    """A follower's blocks, in units of its usual miss, as they bear on one driver.

    `misses` is the move that the long-run beta left unexplained, and `foretold` the part of it that the
    drift foretold. The miss has the variance `doubt` from the beta, and `noise` from everything else.
    """

    misses: Floats
    foretold: Floats
    doubt: Floats
    noise: Floats


@dataclass(frozen=True, eq=False)
class Follower:
    """A factor's betas on its `drivers`, and how they fared."""

    drivers: tuple[str, ...]
    betas: Betas
    records: dict[str, _Record]

    @classmethod
    def of(cls, marginal: Marginal, betas: Betas) -> "Follower":
        return cls(tuple(marginal.series.surprises), betas, _records(marginal, betas))


def estimate_exposures(followers: Sequence[Follower]) -> list[tuple[Exposure, ...]]:
    records: dict[str, list[_Record]] = {}
    for follower in followers:
        for driver, record in follower.records.items():
            records.setdefault(driver, []).append(record)
    lessons = {driver: _learn(found) for driver, found in records.items()}

    def exposure(driver: str, betas: Betas, place: int) -> Exposure:
        trust, widening = lessons.get(driver, (1.0, 1.0))
        long_run, drift = float(betas.long_run[place]), float(betas.drifts[place, -1])
        spread = float(np.sqrt(widening**2 * betas.variances[place, -1] + trust * (1 - trust) * drift**2))
        return Exposure(driver, long_run + trust * drift, spread, long_run, float(betas.errors[place]))

    return [
        tuple(exposure(driver, follower.betas, place) for place, driver in enumerate(follower.drivers))
        for follower in followers
    ]


def _records(marginal: Marginal, betas: Betas) -> dict[str, _Record]:
    if betas.drifts.shape[1] == 1:
        return {}
    series = marginal.series
    surprises = np.array(list(series.surprises.values()))
    misses = in_blocks(series.changes - marginal.filtered.means[:-1] - betas.long_run @ surprises).sum(axis=1)
    unit = float(np.sqrt(np.mean(misses**2))) or 1.0
    moves = in_blocks(surprises).sum(axis=2) / unit
    foretold, doubts = betas.drifts[:, :-1] * moves, betas.variances[:, :-1] * moves**2
    left, noise = misses / unit - foretold.sum(axis=0), _own_variances(marginal, surprises) / unit**2
    return {
        driver: _Record(left + part, part, doubt, noise + doubts.sum(axis=0) - doubt)
        for driver, part, doubt in zip(series.surprises, foretold, doubts, strict=True)
    }


def _own_variances(marginal: Marginal, surprises: Floats) -> Floats:
    """The variance of each block's own shocks, as a scenario would have it: from its start and drivers."""
    omega, spillovers = marginal.dynamics.variance[0], marginal.dynamics.variance[4:]
    inflows, persistence = in_blocks(omega + spillovers @ surprises**2), marginal.persistence
    # How much of a unit of variance is seen over the steps that remain.
    reach = np.cumsum(persistence ** np.arange(BLOCK))[::-1]
    return np.asarray(
        in_blocks(marginal.filtered.variances[:-1])[:, 0] * reach[0] + inflows[:, :-1] @ reach[1:]
    )


def _learn(records: Sequence[_Record]) -> tuple[float, float]:
    """The share of a drift to trust and the factor on the spread: posterior means under flat priors."""
    longest = max(len(record.misses) for record in records)
    blocks = np.concatenate([np.arange(longest)[-len(record.misses) :] for record in records])
    misses, foretold, doubt, noise = np.concatenate(
        [list(vars(record).values()) for record in records], axis=1
    )
    trust = 1.0
    if size := float(foretold @ foretold):
        # Least squares, so that large moves count most. Followers miss together, so errors go by block.
        slope = float(foretold @ misses) / size
        error = float(np.linalg.norm(np.bincount(blocks, foretold * (misses - slope * foretold)))) / size
        trust = _posterior_mean(_TRUSTS, -(((_TRUSTS - slope) / max(error, 1e-9)) ** 2) / 2)
    squares = (misses - trust * foretold) ** 2
    ratios = squares / (noise + doubt)
    # Only what grows with the driver's move is put down to the beta, so the noise's own level is set free.
    noise = noise * ratios.mean()
    # The normal quasi-likelihood, tempered for the heavy tails that make it overconfident.
    temper = max(1.0, float(np.var(ratios / ratios.mean())) / 2)
    totals = (noise + widening**2 * doubt for widening in _WIDENINGS)
    likelihoods = np.array([-np.sum(np.log(total) + squares / total) / 2 for total in totals])
    return trust, _posterior_mean(_WIDENINGS, likelihoods / temper)


def _posterior_mean(values: Floats, log_likelihoods: Floats) -> float:
    return float(np.average(values, weights=np.exp(log_likelihoods - log_likelihoods.max())))
