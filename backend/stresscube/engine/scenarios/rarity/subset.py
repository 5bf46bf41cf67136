"""Subset simulation (Au and Beck 2001): a rare event as a chain of likelier ones, each nearer to it.

A pilot picks the levels and the moves. The groups then follow them blindly, which keeps each one unbiased.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.progress import Progress, part
from stresscube.engine.scenarios.core.population import Particles, Population, Target
from stresscube.engine.scenarios.core.problem import LANES
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.rarity.estimate import REACH, Estimate, Problems
from stresscube.engine.threads import map_threads

_KEPT_SHARE = 0.2
_BOUNDING_GROUPS, _MOST_GROUPS = 4, 512
_USELESS_ERROR = 0.9
"""At this relative error one group carries the whole estimate."""

Group = TypeVar("Group", bound=Particles)
Sample = TypeVar("Sample")


class _Level(NamedTuple):
    floor: float
    sizes: Floats
    moves: int


def subset_probability(
    problems: Problems, effort: Effort, rng: np.random.Generator, progress: Progress
) -> Estimate:
    """The probability that a measured problem's score is 0."""
    problem = problems(rng)
    tiles = effort.tiles_for(problem.dimension)
    return subset_simulation(
        Population(problem, tiles, rng),
        lambda rng: Population(problems(rng), tiles, rng),
        lambda population: None,
        problem.dimension,
        effort,
        rng,
        progress,
    )[0]


def subset_simulation(
    pilot: Particles,
    new_group: Callable[[np.random.Generator], Group],
    take: Callable[[Group], Sample],
    cells: float,
    effort: Effort,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[Estimate, list[tuple[float, Sample]]]:
    """The probability that the score, which is never positive, is 0. One score costs `cells`.

    Each group that meets the event also gives its own estimate, and what `take` makes of its particles.
    """
    particles = len(pilot.tiles) * LANES
    levels, met = find_levels(pilot, effort.moves_for(particles * cells), part(progress, 0, 0.1))

    def group(rng: np.random.Generator) -> tuple[Floats, list[tuple[float, Sample]]]:
        population = new_group(rng)
        shares = _follow(population, levels)
        return shares, [(float(shares[-1]), take(population))] if shares[-1] else []

    # A few groups are enough to bound an event that the pilot never met.
    reached = map_threads(
        group, rng.spawn(effort.groups if met else _BOUNDING_GROUPS), part(progress, 0.1, 0.6)
    )
    event = Estimate.from_groups([shares[-1] for shares, _ in reached])
    if event.value >= REACH:
        cost = particles * cells * (1 + sum(level.moves for level in levels))
        affordable = min(effort.spare_cells / cost, _MOST_GROUPS) - len(reached)
        more = event.groups_to_add(len(reached), effort.relative_error, affordable)
        more = max(more, effort.groups - len(reached))
        reached += map_threads(group, rng.spawn(more), part(progress, 0.6, 1))
    estimates = [Estimate.from_groups(column) for column in np.transpose([shares for shares, _ in reached])]
    if estimates[-1].value >= REACH and estimates[-1].relative_error < _USELESS_ERROR:
        return estimates[-1], [sample for _, samples in reached for sample in samples]
    # Every level contains the event, so the deepest one that was measured bounds it.
    return next(e for e in reversed(estimates) if e.relative_error < _USELESS_ERROR).as_bound(), []


def find_levels(
    population: Particles, most_moves: int, progress: Progress, least: float = REACH / 100
) -> tuple[list[_Level], float]:
    """The levels, and a rough probability of the event, which is 0 unless it is above `least`."""
    levels: list[_Level] = []
    probability = 1.0
    while probability > least:
        floor = float(np.quantile(population.scores, 1 - _KEPT_SHARE, method="lower"))
        passed = population.scores > floor
        if not passed.any():
            break
        probability *= passed.mean()
        levels.append(_Level(floor, population.sizes, population.stage_moves(most_moves)))
        population.reseed(passed.astype(np.float64))
        population.run(Target(floor=floor), levels[-1].moves)
        population.tune()
        progress(min(np.log(probability) / np.log(100 * least), 1.0))
    probability *= float((population.scores == 0).mean())
    return levels, probability if probability > least else 0.0


def _follow(population: Particles, levels: list[_Level]) -> Floats:
    """The probabilities of certainty, of each level, and last of the event."""
    shares = np.zeros(len(levels) + 2)
    shares[0] = 1.0
    for place, (floor, sizes, moves) in enumerate(levels, 1):
        passed = population.scores > floor
        if not passed.any():
            break
        shares[place] = passed.mean()
        population.sizes = sizes
        population.reseed(passed.astype(np.float64))
        population.run(Target(floor=floor), moves)
    shares[-1] = (population.scores == 0).mean()
    return np.cumprod(shares, dtype=np.float64)
