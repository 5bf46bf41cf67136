"""Says so when the sampler cannot vouch for its paths, or when they may mislead."""

from collections.abc import Sequence

import numpy as np

from stresscube.engine.arrays import Singles
from stresscube.engine.model import Model
from stresscube.engine.scenarios.conditions import Conditions, Limits
from stresscube.engine.scenarios.core.layout import all_straight
from stresscube.engine.scenarios.dynamics import drivers_behind
from stresscube.engine.wording import listed

_FEWEST_EFFECTIVE_PATHS = 150
_WIDEST_LOG_MASS_SPREAD = 1.5
"""Groups that found the same stories agree on their total weight to well within this factor of e."""
_STEPS_LOOKED_AT = 8


def sampler_warnings(core_moves: Sequence[Singles], log_masses: Sequence[float]) -> list[str]:
    """From each group's `core_moves[step, row, path]` and its estimate of the log mean weight."""
    warnings = []
    effective = effective_paths(core_moves)
    if effective < min(_FEWEST_EFFECTIVE_PATHS, len(core_moves) * core_moves[0].shape[2] / 4):
        warnings.append(
            f"There are too few distinct paths: they are worth only about {effective:.0f} independent ones, "
            "so the fans and losses are rough. Fewer or milder points would help."
        )
    if np.std(log_masses, ddof=1) > _WIDEST_LOG_MASS_SPREAD:
        warnings.append(
            "The sampler's independent groups disagree on how this hypercube would come about, so it cannot "
            "vouch for the fans and losses, nor for their errors. Fewer or milder points would help."
        )
    return warnings


def hypercube_warnings(model: Model, conditions: Conditions) -> list[str]:
    """What a reader should know about this hypercube on this model, however well it was sampled."""
    warnings = [] if conditions.leave_nothing_open else _follower_warnings(model, conditions.paths)
    moving = set(conditions.moving)
    if still := [name for index, name in enumerate(model.names) if index not in moving]:
        warnings.append(f"Held still, as the hypercube does not affect them: {listed(still)}.")
    return warnings


def _follower_warnings(model: Model, limits: Limits) -> list[str]:
    """Found on past crises: on a straight path a follower's own heavy tail absorbs part of a deep move."""
    free = {index: set(drivers_behind(model, [index])) - set(limits) for index in limits}
    followers = [i for i, own in limits.items() if free[i] and len(own) > 1 and all_straight({i: own})]
    if not followers:
        return []
    drivers = sorted(set().union(*(free[index] for index in followers)))
    fixed, behind = (", ".join(model.names[index] for index in some) for some in (followers, drivers))
    return [
        f"The path of {fixed} is fixed at every step, but in this model it is driven by {behind}, so the "
        "other factors may move too little. Fix the drivers too, or fit a model whose drivers are the core "
        "factors."
    ]


def effective_paths(core_moves: Sequence[Singles]) -> float:
    """How many independent paths would make the groups agree as well as they do, in the worst row.

    Two things are compared: where a path is at some steps, and how large its largest change is.
    """
    worst = np.inf
    for row in range(core_moves[0].shape[1]):
        paths = np.stack([moves[:, row] for moves in core_moves], axis=1)
        steps = np.unique(np.linspace(0, len(paths) - 1, _STEPS_LOOKED_AT).astype(int))
        largest = np.abs(np.diff(paths, axis=0, prepend=0)).max(axis=0)
        features = np.concatenate([paths[steps], largest[None]])
        shares = (features > np.median(features, axis=(1, 2), keepdims=True)).mean(axis=2)
        overall = shares.mean(axis=1)
        if between := shares.var(axis=1, ddof=1).sum():
            worst = min(worst, len(core_moves) * (overall * (1 - overall)).sum() / between)
    return float(worst)
