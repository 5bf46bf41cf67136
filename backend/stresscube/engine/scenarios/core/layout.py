"""Turns limits on factors into a sampling problem: which rows, in what order, cut where."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stresscube.engine.arrays import Floats, Integers
from stresscube.engine.errors import InputError
from stresscube.engine.model import Model
from stresscube.engine.scenarios import tables
from stresscube.engine.scenarios.conditions import Limit, Limits
from stresscube.engine.scenarios.core.guide import guide_for, guided_steps, step_covariance
from stresscube.engine.scenarios.core.problem import (
    BOUNDED,
    EXACT,
    FREE,
    GUIDED,
    MEASURED,
    Guide,
    Problem,
    Segments,
)
from stresscube.engine.scenarios.dynamics import drivers_behind, dynamics_of, loadings_of, todays_state


class _Cut(NamedTuple):
    limit: Limit
    kind: int


def core_order(model: Model, limits: Limits) -> list[int]:
    """The limited factors and their drivers. Drivers lead, as their followers need them.

    Of the others, those with more exact points come first: a row is only steered given the earlier ones, so
    a fixed path that came later would have to be anticipated.
    """

    def rank(index: int) -> tuple[int, int, int]:
        return -sum(low == high for _, low, high in limits[index]), -limits[index][-1].step, index

    drivers = drivers_behind(model, limits)
    return drivers + sorted(set(limits) - set(drivers), key=rank)


def measured_problem(model: Model, limits: Limits) -> Problem:
    """Paths run free, and their score is 0 if they keep to the limits."""
    order = core_order(model, limits)
    return _assemble(model, order, [[_Cut(limit, MEASURED) for limit in limits.get(i, ())] for i in order])


def steered_problem(model: Model, limits: Limits) -> Problem:
    """Every path keeps to the limits, and its score is its log weight."""
    try:
        return _steered(model, limits)
    except np.linalg.LinAlgError:
        raise InputError(
            "A core factor follows its drivers too closely to be conditioned on. Give it some variance of "
            "its own, or make the driver the core factor instead."
        ) from None


def _steered(model: Model, limits: Limits) -> Problem:
    order = core_order(model, limits)
    points = [limits.get(index, ()) for index in order]
    start = todays_state(model, order)
    covariance = step_covariance(loadings_of(model, order), dynamics_of(model, order), start[1])
    cuts = []
    for own, steps in zip(points, guided_steps(points, start[0], covariance), strict=True):
        row = [_Cut(limit, EXACT if limit.low == limit.high else BOUNDED) for limit in own]
        cuts.append(sorted(row + [_Cut(Limit(step, -math.inf, math.inf), GUIDED) for step in steps]))
    if all_straight(limits):
        _cut_every_step(cuts)
    problem = _assemble(model, order, cuts)
    if GUIDED not in problem.segments.kinds:
        return problem
    return problem._replace(guide=guide_for(problem.segments, points, start[0], covariance))


def all_straight(limits: Limits) -> bool:
    """Whether every step is fixed up to each factor's last point. Each segment is then a single step."""
    return all(sum(low == high for _, low, high in own) == own[-1].step for own in limits.values())


def _cut_every_step(cuts: list[list[_Cut]]) -> None:
    needed = 0
    for row in reversed(cuts):
        steps = {cut.limit.step for cut in row}
        needed = max([needed, *steps])
        row += [
            _Cut(Limit(step, -math.inf, math.inf), FREE) for step in range(1, needed + 1) if step not in steps
        ]
        row.sort()


def extended(problem: Problem, horizon: int) -> Problem:
    """The same problem with every row running free from its last point to the horizon.

    The added segments come at the end of each row, so the guide's references to segments are renumbered.
    """
    old, guide = problem.segments, problem.guide
    places = old.starts[1:][old.ends[old.starts[1:] - 1] < horizon]

    def renumbered(segments: Integers) -> Integers:
        return segments + np.searchsorted(places, segments, "right")

    segments = Segments(
        renumbered(old.starts),
        np.insert(old.ends, places, horizon),
        np.insert(old.kinds, places, FREE),
        np.insert(old.limits, places, (-math.inf, math.inf), axis=0),
        np.insert(old.scales, places, 1.0),
    )
    guide = Guide(
        np.insert(guide.terms, places, 0.0, axis=0),
        np.insert(guide.starts, places, guide.starts[places]),
        renumbered(guide.earlier),
        guide.weights,
    )
    return problem._replace(steps=horizon, segments=segments, guide=guide)


def _assemble(model: Model, order: Sequence[int], cuts: list[list[_Cut]]) -> Problem:
    # A row's scores are needed for as long as any later row has points.
    needed = 0
    for row in reversed(cuts):
        last = row[-1].limit.step if row else 0
        needed = max(needed, last)
        if last < needed:
            row.append(_Cut(Limit(needed, -math.inf, math.inf), FREE))
    cholesky, dynamics = loadings_of(model, order), dynamics_of(model, order)
    start = todays_state(model, order)
    variances = np.diag(step_covariance(cholesky, dynamics, start[1]))
    flat = [(cut, variance) for row, variance in zip(cuts, variances, strict=True) for cut in row]
    segments = Segments(
        np.cumsum([0, *map(len, cuts)]),
        np.array([cut.limit.step for cut, _ in flat]),
        np.array([cut.kind for cut, _ in flat]),
        np.array([cut.limit[1:] for cut, _ in flat], dtype=np.float64),
        np.sqrt([cut.limit.step * variance for cut, variance in flat]),
    )
    unguided = Guide(
        np.zeros((len(flat), 4)), np.zeros(len(flat) + 1, np.int64), np.zeros(0, np.int64), np.zeros(0)
    )
    dof = float(model.elliptical().dof)
    return Problem(needed, dof, cholesky, dynamics, *_tables(model, order), segments, unguided, start[None])


def _tables(model: Model, order: Sequence[int]) -> tuple[Floats, Integers]:
    dof = model.elliptical().dof
    parts = []
    for row, index in enumerate(order):
        parts += [*tables.student_table(dof + row), *tables.core_table(model.factors[index].innovations, dof)]
    distinct = {id(table): table for table in parts}
    ends = dict(zip(distinct, np.cumsum([len(table) for table in distinct.values()]), strict=True))
    edges = np.array([(ends[id(table)] - len(table), ends[id(table)]) for table in parts])
    return np.concatenate(list(distinct.values())), edges.reshape(-1, 4, 2)
