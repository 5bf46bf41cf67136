"""The probability of bounds on the first step, by importance sampling.

Steering one step is Genz's separation of variables: each factor is drawn within its bound given the earlier
ones, and the weight is the product of those conditional probabilities. A tempered pilot shows where the
weight lies, and the normals are then drawn from there.
"""

import math

import numpy as np

from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.scenarios.core.aim import Aim
from stresscube.engine.scenarios.core.population import Population, draw_tiles, scores_of
from stresscube.engine.scenarios.core.problem import LANES, workspace_for
from stresscube.engine.scenarios.core.tempering import temper
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.rarity.estimate import REACH, Estimate, Problems
from stresscube.engine.threads import map_threads

_FINER = 8
"""One step is cheap, so it aims at an error this many times smaller than several steps do."""
_CELLS_A_BOUND = 10
_LEAST_CENTRE, _LEAST_SPREAD = 0.1, 1.1
_TABLE_ERROR = 5e-4
"""What the lookup tables typically add to the relative error."""


def one_step_probability(
    problems: Problems, effort: Effort, rng: np.random.Generator, progress: Progress
) -> Estimate:
    """The mean weight of a steered problem of one step."""
    pilot = Population(problems(rng), 2 * effort.tiles, rng)
    if temper(pilot, 3, no_progress) < math.log(REACH / 1e3):
        return Estimate(REACH, is_bound=True)
    aim = Aim.at(pilot.tiles, None, _LEAST_CENTRE, _LEAST_SPREAD)

    def group(rng: np.random.Generator) -> float:
        problem = problems(rng)
        tiles = draw_tiles(problem, 2 * effort.tiles, rng)
        ratios = aim.apply(tiles)
        return float(np.exp(scores_of(problem, workspace_for(problem), tiles) + ratios).mean())

    values = map_threads(group, rng.spawn(effort.groups), part(progress, 0, 0.3))
    cost = 2 * effort.tiles * LANES * pilot.problem.dimension * _CELLS_A_BOUND
    more = Estimate.from_groups(values).groups_to_add(
        effort.groups, effort.relative_error / _FINER, min(effort.spare_cells / cost, 1024)
    )
    values += map_threads(group, rng.spawn(more), part(progress, 0.3, 1))
    estimate = Estimate.from_groups(values)
    if estimate.value < REACH:
        return Estimate(REACH, is_bound=True)
    return Estimate(min(estimate.value, 1.0), math.hypot(estimate.relative_error, _TABLE_ERROR))
