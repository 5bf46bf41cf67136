"""What can be found wrong with a fit's options from the data's names and dates alone."""

import datetime
from collections.abc import Sequence

from stresscube.engine.errors import InputError
from stresscube.engine.fitting.dependence import block_members
from stresscube.engine.fitting.library import check_copula_options
from stresscube.engine.fitting.options import FitOptions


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
    merged = sum(len(block) - 1 for block in block_members(names, options))
    if (options.components or 0) >= (count := len(names) - merged):
        raise InputError(f"Keep fewer components than the {count} factors or blocks.", ("components",))
    check_copula_options(names, options)
    _check_dates(options.start or datetime.date.min, options.end or datetime.date.max, first, last)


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
