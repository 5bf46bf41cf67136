"""Families side by side on one sample: AIC, a bootstrap test, and their dependence against the data's."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.kendall import kendall_tau
from stresscube.engine.copulas.library.estimation import (
    Fitted,
    distance,
    fit_family,
    refit,
)
from stresscube.engine.copulas.library.families import FAMILIES, FamilyName
from stresscube.engine.copulas.library.margins import MAX_JOINT, Margins, fit_jointly
from stresscube.engine.copulas.library.measures import K_LEVELS, LEVELS, Measures, measure
from stresscube.engine.copulas.library.recipes import FamilyRecipe
from stresscube.engine.copulas.likelihood import pseudo_observations
from stresscube.engine.errors import InputError, located
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.threads import map_threads, serial_blas

FitMethod = Literal["ranks", "margins", "joint"]

MAX_COMPARED = 6
_MEASURE_POINTS = 14


@dataclass(frozen=True)
class NamedValue:
    name: str
    value: float


@dataclass(frozen=True)
class Candidate:
    """A family with no density has no likelihood and no AIC. A small `p_value` rejects the family.

    `lower_tail` and `upper_tail` are the limits of quantile dependence, for each pair.
    """

    title: str
    recipe: FamilyRecipe
    parameters: tuple[NamedValue, ...]
    log_likelihood: float | None
    aic: float | None
    statistic: float
    p_value: float | None
    measures: Measures
    lower_tail: tuple[float, ...]
    upper_tail: tuple[float, ...]


@dataclass(frozen=True)
class Pair:
    """If `opposed`, the two move against each other, and their tails have the second turned over."""

    first: int
    second: int
    opposed: bool


@dataclass(frozen=True)
class Selection:
    """`candidates` has the lowest AIC first."""

    observations: int
    pairs: tuple[Pair, ...]
    levels: tuple[float, ...]
    k_levels: tuple[float, ...]
    data: Measures
    candidates: tuple[Candidate, ...]
    warnings: tuple[str, ...]


def check_selection(families: Sequence[FamilyName], dimension: int, method: FitMethod) -> None:
    most = MAX_JOINT if method == "joint" else MAX_COMPARED
    if not 2 <= dimension <= most:
        what = "A joint fit" if method == "joint" else "A comparison of copulas"
        raise InputError(f"{what} takes 2 to {most} factors, not {dimension}.", ("factors",))
    for place, name in enumerate(families):
        with located("families", place):
            FAMILIES[name].check_dimension(dimension)


def compare_families(
    sample: Floats,
    families: Sequence[FamilyName],
    *,
    rng: np.random.Generator,
    method: FitMethod = "ranks",
    replicates: int = 99,
    progress: Progress = no_progress,
) -> Selection:
    """`sample` is [observation, factor], with no gaps. Each family takes its likeliest rotation."""
    check_selection(families, sample.shape[1], method)
    ranks, opposed = pseudo_observations(sample), kendall_tau(sample) < 0
    pairs = tuple(Pair(i, j, bool(opposed[i, j])) for i, j in combinations(range(sample.shape[1]), 2))
    margins = None if method == "ranks" else Margins.fit(sample)
    candidates, warnings, names = [], [], list(dict.fromkeys(families))
    for place, (name, own_rng) in enumerate(zip(names, rng.spawn(len(names)), strict=True)):
        stage = part(progress, place / len(names), (place + 1) / len(names))
        try:
            with serial_blas:
                by_ranks = fit_family(name, ranks, None)
                fitted = by_ranks if margins is None else refit(by_ranks.recipe, margins.uniforms)
                if margins and method == "joint":
                    fitted = fit_jointly(fitted.recipe, margins) if fitted.copula.has_density else fitted
                statistic, p_value = bootstrap_test(by_ranks.recipe, ranks, replicates, own_rng, stage)
        except InputError as error:
            warnings.append(f"{error} It is left out.")
            continue
        if method == "joint" and fitted.log_likelihood is None and fitted.recipe.parameters:
            warnings.append(f"The {FAMILIES[name].title} copula has no density, so its margins came first.")
        warnings += _held(fitted.recipe)
        measures = measure(fitted.copula.even_scores(_MEASURE_POINTS), opposed)
        candidates.append(_candidate(fitted, pairs, measures, statistic, p_value))
        stage(1)
    candidates.sort(key=lambda own: (own.aic is None, own.aic or own.statistic))
    data = measure(sample, opposed)
    return Selection(len(sample), pairs, LEVELS, K_LEVELS, data, tuple(candidates), tuple(warnings))


def _held(recipe: FamilyRecipe) -> list[str]:
    """A limit of 1 is the family's own, and a high dof is the Gaussian copula. Others are the search's."""
    family = FAMILIES[recipe.family]
    return [
        f"The {family.title} copula's {slot.name} is held at its highest, {slot.high:g}, so its fit may be "
        "weaker than the data's dependence."
        for slot, value in zip(family.slots(recipe.dimension), recipe.parameters, strict=True)
        if slot.high > 1 and slot.name != "dof" and value > 0.999 * slot.high
    ]


def bootstrap_test(
    recipe: FamilyRecipe,
    ranks: Floats,
    replicates: int,
    rng: np.random.Generator,
    progress: Progress = no_progress,
) -> tuple[float, float | None]:
    """The Cramér-von Mises statistic of a fit by ranks, and its p-value (Genest and Rémillard 2008).

    Each simulated sample is given the data's ties, which would otherwise reject every family.
    """
    copula, ordered = recipe.build(), np.sort(ranks, axis=0)
    statistic = distance(copula, ranks)

    def replicate(rng: np.random.Generator) -> bool:
        places = copula.sample(len(ranks), rng).argsort(axis=0).argsort(axis=0)
        drawn = np.take_along_axis(ordered, places, axis=0)
        return distance(refit(recipe, drawn).copula, drawn) >= statistic

    larger = sum(map_threads(replicate, rng.spawn(replicates), progress))
    return statistic, (larger + 1) / (replicates + 1) if replicates else None


def _candidate(
    fitted: Fitted, pairs: Sequence[Pair], measures: Measures, statistic: float, p_value: float | None
) -> Candidate:
    recipe, copula = fitted.recipe, fitted.copula
    slots = FAMILIES[recipe.family].slots(recipe.dimension)
    parameters = tuple(
        NamedValue(slot.name, value) for slot, value in zip(slots, recipe.parameters, strict=True)
    )
    lower, upper = (
        tuple(copula.pair_tail(own.first, own.second, side, -side if own.opposed else side) for own in pairs)
        for side in (-1, 1)
    )
    return Candidate(
        recipe.title,
        recipe,
        parameters,
        fitted.log_likelihood,
        fitted.aic,
        statistic,
        p_value,
        measures,
        lower,
        upper,
    )
