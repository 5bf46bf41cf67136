"""Starts the chains for straight paths of factors whose drivers are free, by a particle filter.

Each step then says much about the drivers at that step and little about any other. Resampling step by step
uses that, where tempering whole paths would have to get every step right at once.
"""

import math

import numpy as np
from numpy.typing import NDArray

from stresscube.engine.arrays import Floats, Integers, Precision, Singles
from stresscube.engine.progress import Progress
from stresscube.engine.scenarios.core.aim import Aim
from stresscube.engine.scenarios.core.chains import score_tiles
from stresscube.engine.scenarios.core.population import Population, Target, draw_tiles, resample
from stresscube.engine.scenarios.core.problem import LANES, CorePaths, Problem, Workspace

MOST_BETAS = 10
"""A filter can only choose among the betas that it first drew. With more of them, tempering does better."""
_PILOT_SHARE = 8
_LEAST_CENTRE, _LEAST_SPREAD = 0.3, 1.15


def filter_steps(
    population: Population, tiles: int, moves: int, rng: np.random.Generator, progress: Progress
) -> float:
    """As `temper`, for a problem whose segments are all single steps."""
    problem, count = population.problem, tiles * LANES
    normals = draw_tiles(problem, tiles, rng)
    lasting = slice(len(problem.cholesky) * problem.steps, None)
    states = np.empty((tiles, len(problem.cholesky) * 3, LANES))
    parents, log_mass = [], 0.0
    for step in range(problem.steps):
        log_weights = _aim(problem, population.work, normals, states, step)
        log_weights += _take_step(problem, population.work, normals, states, step)
        if not math.isfinite(best := log_weights.max()):
            return -math.inf
        weights = np.exp(log_weights - best).ravel()
        log_mass += best + math.log(weights.mean())
        parents.append(resample(weights, count, rng))
        states, normals[:, lasting] = _pick(states, parents[-1]), _pick(normals[:, lasting], parents[-1])
        progress(0.8 * (step + 1) / problem.steps)
    picks = resample(np.ones(count), LANES, rng)
    seeds = _pick(normals, picks)
    for step in reversed(range(problem.steps)):
        picks, own = parents[step][picks], _of_step(problem, step)
        seeds[:, own] = _pick(normals[:, own], picks)
    population.start_from(seeds)
    for _ in range(2):
        population.run(Target(1.0), moves)
        population.tune()
    return log_mass


def _of_step(problem: Problem, step: int) -> slice:
    return slice(step, len(problem.cholesky) * problem.steps, problem.steps)


def _take_step(problem: Problem, work: Workspace, normals: Singles, states: Floats, step: int) -> Floats:
    scores = np.empty((len(normals), LANES))
    score_tiles(
        problem, work, normals, scores, CorePaths.empty(), step, states.reshape(len(states), -1, 3 * LANES)
    )
    return scores


def _aim(problem: Problem, work: Workspace, normals: Singles, states: Floats, step: int) -> Floats:
    """Move and widen the step's normals to where a pilot finds the weight. Returns the log weight of that."""
    own, pilot = _of_step(problem, step), normals[::_PILOT_SHARE].copy()
    scores = _take_step(problem, work, pilot, states[::_PILOT_SHARE].copy(), step)[:, None]
    if not math.isfinite(best := scores.max()):
        return np.zeros((len(normals), LANES))
    # The root of the weights, since on a wild day one pilot particle would otherwise decide.
    weights = np.broadcast_to(np.exp((scores - best) / 2), pilot[:, own].shape)
    return Aim.at(pilot[:, own], weights, _LEAST_CENTRE, _LEAST_SPREAD).apply(normals[:, own])


def _pick(tiles: NDArray[Precision], picks: Integers) -> NDArray[Precision]:
    """These particles of `tiles[tile, value, lane]`, as tiles."""
    values = tiles[picks // LANES, :, picks % LANES]
    return np.ascontiguousarray(values.reshape(-1, LANES, tiles.shape[1]).swapaxes(1, 2))
