"""Predictions of the other factors' summed changes, and their scores."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from stresscube.engine.arrays import Floats
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import FitOptions, fit_model
from stresscube.engine.progress import Progress, part
from stresscube.engine.run import run
from stresscube.engine.scenarios.observed import positions, price_flags
from stresscube.engine.scenarios.summary import QUANTILES
from stresscube.engine.validation.crisis.episode import Episode


class Predicted(NamedTuple):
    """Per factor: [factor, one of QUANTILES], the CRPS, and the chance of a change below the actual one."""

    quantiles: Floats
    crps: Floats
    rank: Floats


def sample_crps(sample: Floats, outcome: Floats) -> Floats:
    """E|X − y| − E|X − X'|/2 for `sample[factor, path]`."""
    count = sample.shape[1]
    spread = np.sort(sample, axis=1) @ (2 * np.arange(count) + 1 - count) / count**2
    return np.asarray(np.abs(sample - outcome[:, None]).mean(axis=1) - spread)


def normal_crps(z: Floats) -> Floats:
    density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return np.asarray(z * (2 * special.ndtr(z) - 1) + 2 * density - 1 / math.sqrt(math.pi))


def by_model(
    episode: Episode,
    others: Sequence[int],
    options: FitOptions,
    paths: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Predicted:
    model = fit_model(episode.past, options, progress=part(progress, 0, 0.7)).model
    found = run(model, episode.hypercube, rng=rng, paths=paths, rarity=False, progress=part(progress, 0.7, 1))
    sample = found.scenarios.moves[list(others)].astype(np.float64) / 100
    is_price = price_flags(episode.past.kinds)[list(others)]
    # A fall that rounds to 100% in single precision has no logarithm.
    sample[is_price] = np.log1p(np.maximum(sample[is_price], 1e-7 - 1))
    outcome = episode.outcome[list(others)]
    quantiles = np.quantile(sample, QUANTILES, axis=1).T
    return Predicted(quantiles, sample_crps(sample, outcome), np.mean(sample < outcome[:, None], axis=1))


def by_regression(episode: Episode, others: Sequence[int], core: Sequence[int]) -> Predicted:
    """The usual method: least squares on the core factors' changes, with normal errors and no drift."""
    changes = np.diff(positions(episode.past.levels, episode.past.kinds), axis=0)
    changes = changes[np.isfinite(changes[:, core]).all(axis=1)]
    centres, deviations = np.zeros((2, len(others)))
    for place, index in enumerate(others):
        known = changes[np.isfinite(changes[:, index])][:, [index, *core]]
        if len(known) < 2 * (len(core) + 1):
            raise InputError(f"{episode.past.names[index]} shares too few steps with the core factors.")
        known -= known.mean(axis=0)
        betas = np.linalg.lstsq(known[:, 1:], known[:, 0])[0]
        centres[place] = betas @ episode.outcome[list(core)]
        deviations[place] = np.std(known[:, 0] - known[:, 1:] @ betas, ddof=1)
    deviations = np.maximum(deviations * math.sqrt(episode.hypercube.horizon), 1e-12)
    z = (episode.outcome[list(others)] - centres) / deviations
    quantiles = centres[:, None] + deviations[:, None] * special.ndtri(QUANTILES)
    return Predicted(quantiles, deviations * normal_crps(z), special.ndtr(z))
