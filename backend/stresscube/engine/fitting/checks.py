"""What can be found wrong with a fit's options from the data's names and dates alone."""

import datetime
from collections.abc import Iterator, Sequence

from stresscube.engine.copulas.library.estimation import check_rotation
from stresscube.engine.copulas.library.families import FAMILIES, MAX_DIMENSION
from stresscube.engine.errors import InputError, Location, located
from stresscube.engine.fitting.options import FitOptions, PiecedTail, SpectralTail


def check_options(
    options: FitOptions, known: Sequence[str], first: datetime.date, last: datetime.date
) -> None:
    """The data has the factors `known`, from the date `first` to `last`."""
    names = list(known if options.factors is None else options.factors)
    if not names:
        raise InputError("Choose at least one factor to fit.", ("factors",))
    _check_names(names, known, "factors", "The data has no factor named {!r}.")
    not_fitted = "{!r} is not among the factors being fitted."
    _check_names(options.drivers or (), names, "drivers", not_fitted)
    for name in options.overrides.keys() - names:
        raise InputError(not_fitted.format(name), ("overrides", name))
    _check_copula(names, options)
    _check_dates(options.start or datetime.date.min, options.end or datetime.date.max, first, last)


def block_members(names: Sequence[str], options: FitOptions) -> list[list[int]]:
    seen = set()
    for row, block in enumerate(options.blocks):
        if len(block) < 2:
            raise InputError("A block needs at least two factors.", ("blocks", row))
        for place, name in enumerate(block):
            if name not in names or name in seen:
                fault = "is in the blocks twice" if name in seen else "is not among the factors being fitted"
                raise InputError(f"{name!r} {fault}.", ("blocks", row, place))
            seen.add(name)
    return [[names.index(name) for name in block] for block in options.blocks]


def _check_names(names: Sequence[str], known: Sequence[str], field: str, unknown: str) -> None:
    allowed, seen = set(known), set()
    for place, name in enumerate(names):
        if name not in allowed:
            raise InputError(unknown.format(name), (field, place))
        if name in seen:
            raise InputError(f"{name} is listed more than once.", (field, place))
        seen.add(name)


def _check_dates(start: datetime.date, end: datetime.date, first: datetime.date, last: datetime.date) -> None:
    if end <= first:
        raise InputError(f"The data starts on {first}, so nothing lies before {end}.", ("end",))
    if start >= last:
        raise InputError(f"The data ends on {last}, so nothing lies after {start}.", ("start",))
    if start >= end:
        raise InputError(f"The start, {start}, must come before the end, {end}.", ("start",))


def _check_copula(names: Sequence[str], options: FitOptions) -> None:
    blocks = block_members(names, options)
    if options.blocks and options.drivers:
        raise InputError("A model can have drivers or a blocking map, but not both.", ("blocks",))
    if options.copula != "t" and options.dof:
        raise InputError("This copula has no degrees of freedom. Choose the t copula.", ("dof",))
    count = len(names) - sum(len(block) - 1 for block in blocks)
    if (options.components or 0) >= count:
        raise InputError(f"Keep fewer components than the {count} factors or blocks.", ("components",))
    if options.copula in ("t", "gaussian", "empirical"):
        if options.rotation:
            raise InputError(f"The {options.copula} copula has no rotations.", ("rotation",))
        if options.copula_fit != "ranks":
            raise InputError(f"The {options.copula} copula is always fitted by ranks.", ("copula_fit",))
    else:
        with located("copula"):
            FAMILIES[options.copula].check_dimension(count)
        check_rotation(options.copula, count, options.rotation)
    if not options.uses_library:
        return
    what, field = ("A tail stress", "tail") if options.tail else (f"The {options.copula} copula", "copula")
    if not 2 <= count <= MAX_DIMENSION:
        raise InputError(f"{what} joins 2 to {MAX_DIMENSION} factors or blocks, not {count}.", (field,))
    if options.drivers:
        raise InputError(
            f"{what} joins the factors themselves, so the model can have no drivers.", ("drivers",)
        )
    if isinstance(options.tail, SpectralTail) and options.copula != "empirical":
        raise InputError("A spectral tail completes the empirical copula. Choose that copula.", ("copula",))
    followers = {names[member] for block in blocks for member in block[1:]}
    for name, location in _named(options):
        if name not in names or name in followers:
            fault = (
                "follows the first factor of its block: name that one"
                if name in names
                else "is not being fitted"
            )
            raise InputError(f"{name!r} {fault}.", ("tail", *location))


def _named(options: FitOptions) -> Iterator[tuple[str, Location]]:
    if isinstance(options.tail, PiecedTail):
        yield from ((name, ("up",)) for name in options.tail.up)
    elif options.tail:
        for place, quadrant in enumerate(options.tail.quadrants):
            if set(quadrant.up) in [set(earlier.up) for earlier in options.tail.quadrants[:place]]:
                raise InputError("This quadrant is listed twice.", ("tail", "quadrants", place))
            for names in (quadrant.up, *quadrant.angles):
                yield from ((name, ("quadrants", place)) for name in names)
