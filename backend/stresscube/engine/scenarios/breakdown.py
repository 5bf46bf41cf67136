"""Why a hypercube is rare: which factor makes it so, and how much their dependence helps."""

import math
from dataclasses import dataclass, replace

import numpy as np

from stresscube.engine.copulas.elliptical import MIN_DOF
from stresscube.engine.copulas.library.joining import LibraryCopula
from stresscube.engine.errors import InputError, require_type
from stresscube.engine.model import Model
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.scenarios.conditions import Limits, resolve_event
from stresscube.engine.scenarios.core.layout import core_order
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.hypercube import Hypercube
from stresscube.engine.scenarios.rarity.chance import Chance, long_run_estimate, rarity_warnings
from stresscube.engine.scenarios.rarity.estimate import REACH, Estimate

MAX_FACTORS = 40
"""Each factor costs three probabilities, two of them as hard as the hypercube's own."""
_USUAL_STRESS = 4.0
_EFFORT = Effort.for_paths(20_000)

_Subset = tuple[int, ...]


@dataclass(frozen=True)
class FactorRarity:
    factor: str
    alone: Chance
    without: Chance | None
    """Of the other factors' points. None if there are no others."""


@dataclass(frozen=True)
class Breakdown:
    """Long-run chances. `comonotone` is that of perfectly dependent factors: the rarest one's own."""

    joint: Chance
    independent: Chance
    comonotone: Chance
    factors: tuple[FactorRarity, ...]


@dataclass(frozen=True)
class Explanation:
    model: Breakdown
    stressed: Breakdown
    stressed_dof: float
    warnings: tuple[str, ...]


def explain_rarity(
    model: Model,
    hypercube: Hypercube,
    *,
    rng: np.random.Generator,
    stressed_dof: float | None = None,
    joint: Chance | None = None,
    progress: Progress = no_progress,
) -> Explanation:
    """The long-run chance of each factor's points alone and of the others', and what their dependence adds.

    All is found again under a t copula with `stressed_dof`, by default half the model's and at most 4.
    Give a run's `rarity.long_run` as `joint`, and both show one figure.
    """
    require_type("rng", rng, np.random.Generator)
    event = resolve_event(model, hypercube)
    if len(event) > MAX_FACTORS:
        raise InputError(f"The rarity of at most {MAX_FACTORS} core factors can be broken down.", ("core",))
    joined = as_student(model)
    if stressed_dof is None:
        stressed_dof = max(min(math.floor(min(joined.elliptical().dof, 1e3) / 2), _USUAL_STRESS), MIN_DOF)
    stressed_model, everyone = joined.with_dof(stressed_dof), tuple(event)
    years = hypercube.horizon / model.steps_per_year
    known = {} if joint is None else {everyone: joint.estimate}
    plain = _estimates(model, event, known, rng, part(progress, 0, 0.5))
    # No copula changes a factor's own rarity, unless it follows drivers.
    known = {(i,): plain[i,] for i in event if core_order(model, {i: event[i]}) == [i]}
    stressed = _estimates(stressed_model, event, known, rng, part(progress, 0.5, 1))
    before, after = (_breakdown(model, everyone, found, years) for found in (plain, stressed))
    named = {"The waiting time": before.joint, "The waiting time under the stressed copula": after.joint}
    warnings = rarity_warnings(model, event, named)
    if isinstance(model.copula, LibraryCopula):
        warnings.append(
            f"The {model.copula.title} copula has no degrees of freedom to turn down, so the stressed "
            "figures are those of a t copula with the same Kendall's tau."
        )
    return Explanation(before, after, float(stressed_dof), tuple(warnings))


def as_student(model: Model) -> Model:
    """The model whose degrees of freedom an explanation turns down."""
    return (
        replace(model, copula=model.copula.like(math.inf))
        if isinstance(model.copula, LibraryCopula)
        else model
    )


def _without(everyone: _Subset, index: int) -> _Subset:
    return tuple(other for other in everyone if other != index)


def _estimates(
    model: Model,
    event: Limits,
    known: dict[_Subset, Estimate],
    rng: np.random.Generator,
    progress: Progress,
) -> dict[_Subset, Estimate]:
    everyone = tuple(event)
    subsets = [
        everyone,
        *((index,) for index in everyone),
        *(_without(everyone, index) for index in everyone),
    ]
    wanted = [subset for subset in dict.fromkeys(subsets) if subset and subset not in known]
    edges = np.cumsum([0, *map(len, wanted)]) / max(sum(map(len, wanted)), 1)
    found = dict(known)
    for place, subset in enumerate(wanted):
        limits, stage = {index: event[index] for index in subset}, part(progress, *edges[place : place + 2])
        found[subset] = long_run_estimate(model, limits, _EFFORT, rng, stage)
    return found


def _breakdown(model: Model, everyone: _Subset, found: dict[_Subset, Estimate], years: float) -> Breakdown:
    alone = [found[index,] for index in everyone]
    product = math.prod(estimate.value for estimate in alone)
    independent = Estimate(product, math.hypot(*(estimate.relative_error for estimate in alone)))
    if product < REACH or any(estimate.is_bound for estimate in alone):
        independent = independent.as_bound()
    factors = (
        FactorRarity(
            model.names[index],
            Chance.of(found[index,], years),
            Chance.of(found[_without(everyone, index)], years) if len(everyone) > 1 else None,
        )
        for index in everyone
    )
    rarest = min(alone, key=lambda estimate: estimate.value)
    joint = Chance.of(found[everyone], years)
    return Breakdown(joint, Chance.of(independent, years), Chance.of(rarest, years), tuple(factors))
