"""Fits a copula of the library, or a tail stress, where the options ask for one."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.copulas.library.base import Copula, to_uniforms
from stresscube.engine.copulas.library.empirical import ranks_of
from stresscube.engine.copulas.library.estimation import fit_family
from stresscube.engine.copulas.library.families import FAMILIES
from stresscube.engine.copulas.library.joining import LibraryCopula
from stresscube.engine.copulas.library.recipes import (
    SIDES,
    Direction,
    EmpiricalRecipe,
    FamilyRecipe,
    PiecedRecipe,
    QuadrantRecipe,
)
from stresscube.engine.copulas.likelihood import pseudo_observations
from stresscube.engine.errors import InputError
from stresscube.engine.fitting.checks import block_members
from stresscube.engine.fitting.dependence import Dependence
from stresscube.engine.fitting.options import FitOptions, PiecedTail
from stresscube.engine.fitting.panel import MIN_CHANGES
from stresscube.engine.fitting.results import Note
from stresscube.engine.marginals.innovations import Innovations

_EFFECT_POINTS = 15
_EFFECT_DEPTH = 5
"""A tail stress is described at this many times rarer than its threshold."""


def fit_library(
    dependence: Dependence,
    residuals: Floats,
    innovations: Sequence[Innovations],
    names: Sequence[str],
    options: FitOptions,
) -> tuple[LibraryCopula, list[Note]]:
    """`dependence` is the t copula's fit, whose blocks are kept. `residuals` is [date, factor]."""
    fitted, notes = dependence.copula, []
    # A block's score has the direction of its first factor.
    heads = {names[block[0]] for block in block_members(names, options)}
    firsts = [
        next((i for i in members if names[i] in heads), members[0])
        for members in (np.flatnonzero(fitted.rows == row).tolist() for row in range(fitted.dimension))
    ]
    leaders = [names[index] for index in firsts]
    body: FamilyRecipe | EmpiricalRecipe
    if options.copula in ("t", "gaussian"):
        body = _as_recipe(fitted)
    else:
        complete = ~np.isnan(dependence.scores).any(axis=1)
        if options.copula_fit == "margins":
            complete &= ~np.isnan(residuals[:, firsts]).any(axis=1)
        if (count := int(complete.sum())) < MIN_CHANGES:
            raise InputError(
                f"This copula needs {MIN_CHANGES} steps that all factors share, and there are {count}.",
                ("copula",),
            )
        uniforms = pseudo_observations(dependence.scores[complete])
        if options.copula_fit == "margins":
            logs = [innovations[index].log_cdf(residuals[complete, index]) for index in firsts]
            uniforms = to_uniforms(special.ndtri_exp(np.column_stack(logs)))
        body, found = _fit_body(uniforms, leaders, options)
        notes += [
            Note(None, "info", f"The copula is fitted on the {count:,} steps that all factors share."),
            *found,
        ]
    recipe = _with_tail(body, leaders, options) if options.tail else body
    copula = recipe.build()
    if isinstance(recipe, PiecedRecipe):
        notes.append(_effect(body.build(), copula, recipe))
    return LibraryCopula(recipe, copula, fitted.blocks, fitted.signs), notes


def _as_recipe(copula: EllipticalCopula) -> FamilyRecipe:
    size, gaussian = copula.dimension, np.isinf(copula.dof)
    pairs = copula.correlation[np.triu_indices(size, 1)].tolist()
    return FamilyRecipe(
        family="gaussian" if gaussian else "t",
        dimension=size,
        parameters=(*pairs, *([] if gaussian else [copula.dof])),
    )


def _fit_body(
    uniforms: Floats, names: Sequence[str], options: FitOptions
) -> tuple[FamilyRecipe | EmpiricalRecipe, list[Note]]:
    if options.copula == "empirical":
        doubt = "The empirical copula has no joint extreme beyond those seen. A spectral tail completes it."
        recipe = EmpiricalRecipe(family="empirical", ranks=ranks_of(uniforms).tolist())
        return recipe, [] if options.tail else [Note(None, "warning", doubt)]
    family, fitted = FAMILIES[options.copula], fit_family(options.copula, uniforms, options.rotation)
    slots = list(zip(family.slots(len(names)), fitted.recipe.parameters, strict=True))
    turned = [name for name, flip in zip(names, fitted.recipe.flipped or (), strict=True) if flip]
    notes = []
    if slots:
        values = ", ".join(f"{slot.name} {value:.3g}" for slot, value in slots)
        notes.append(Note(None, "info", f"The {family.title} copula has {values}."))
    if turned:
        notes.append(Note(None, "info", f"The copula is turned over for {', '.join(turned)}."))
    if options.copula != "independence" and (gap := _worst_gap(fitted.copula, uniforms, names)):
        notes.append(
            Note(None, "warning", f"The {family.title} copula fits poorly: {gap}. Try the t copula.")
        )
    return fitted.recipe, notes


def _worst_gap(copula: Copula, uniforms: Floats, names: Sequence[str]) -> str | None:
    own, seen = (np.atleast_2d(np.corrcoef(u.T)) for u in (special.ndtr(copula.even_scores(12)), uniforms))
    i, j = divmod(int(np.argmax(np.abs(own - seen))), len(own))
    if abs(own[i, j] - seen[i, j]) < max(0.15, 4 / np.sqrt(len(uniforms))):
        return None
    pair = f"{names[i]} and {names[j]}"
    return f"{pair} have a rank correlation of {own[i, j]:.2f} in it and {seen[i, j]:.2f} in the data"


def _directions(names: Sequence[str], up: Sequence[str]) -> tuple[Direction, ...]:
    return tuple("up" if name in up else "down" for name in names)


def _with_tail(
    body: FamilyRecipe | EmpiricalRecipe, names: Sequence[str], options: FitOptions
) -> EmpiricalRecipe | PiecedRecipe:
    tail = options.tail
    if isinstance(tail, PiecedTail):
        directions = _directions(names, tail.up)
        return PiecedRecipe(
            family="pieced", body=body, share=tail.share, directions=directions, correlation=tail.correlation
        )
    assert tail is not None and isinstance(body, EmpiricalRecipe), "the options were checked"
    quadrants = tuple(
        QuadrantRecipe(
            directions=_directions(names, quadrant.up),
            angles=tuple(tuple(angle.get(name, 1.0) for name in names) for angle in quadrant.angles),
        )
        for quadrant in tail.quadrants
    )
    return body.model_copy(update={"tail_share": tail.share, "quadrants": quadrants})


def _effect(body: Copula, pieced: Copula, recipe: PiecedRecipe) -> Note:
    """Piecing cannot put more pairs in the tail than the body does, so it is not always a stress."""
    level, sides = recipe.share / _EFFECT_DEPTH, np.array([SIDES[own] for own in recipe.directions])

    def together(copula: Copula) -> float:
        counts = np.sum(copula.even_scores(_EFFECT_POINTS) * sides > -special.ndtri(level), axis=1)
        return float(counts @ (counts - 1) / counts.sum() / (len(sides) - 1))

    before, after = together(body), together(pieced)
    message = (
        f"When one factor is in the furthest {100 * level:.2g}% of its stressed tail, another is too "
        f"with a chance of {after:.0%}, against {before:.0%} without the tail stress."
    )
    if after > before:
        return Note(None, "info", message)
    return Note(None, "warning", f"{message} So it is no stress: widen the tail or raise its correlation.")
