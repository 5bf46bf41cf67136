"""From a file's bytes to a history."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stresscube.engine.arrays import Dates, Floats
from stresscube.engine.errors import InputError, located, require_type
from stresscube.engine.history import History, Kind
from stresscube.intake import limits
from stresscube.intake.extraction import find_table
from stresscube.intake.flags import Flag, flag_series, observed, summarise
from stresscube.intake.formats import blaming_the_file, chosen_sheets, open_sheets
from stresscube.intake.grid import Extract, Piece, join, one_row_per_date
from stresscube.intake.headers import note_on
from stresscube.intake.kinds import check_stated, choose_kinds
from stresscube.intake.options import ReadOptions, Understood
from stresscube.intake.remarks import remark_on
from stresscube.intake.returns import BASE, compound
from stresscube.intake.table import Sheet, list_names, needs_option, quote, tidy

_MOST_REMARKS = 50
_UNNAMED = re.compile(r"\bColumn \d+$")


@dataclass(frozen=True)
class Reading:
    """`notes` say, in a user's words, what was guessed, moved or left out, and what looks doubtful."""

    history: History
    notes: tuple[str, ...]
    understood: Understood
    flags: tuple[Flag, ...]


def read_history(
    content: bytes,
    filename: str,
    *,
    kinds: Mapping[str, Kind] | None = None,
    options: ReadOptions | Mapping[str, Any] | None = None,
) -> Reading:
    """Read dates and values from text, a workbook or a zip. `kinds` adds to `options.kinds`.

    Raises InputError, located at ("file",), ("kinds", name) or ("options", the one that settles it).
    """
    require_type("content", content, bytes)
    require_type("filename", filename, str)
    with located("options"):
        options = options if isinstance(options, ReadOptions) else ReadOptions(**options or {})
    with blaming_the_file():
        sheets = chosen_sheets(open_upload(content, filename, options), options)
        return interpret(find_table(sheets, options).extract(options), options, kinds or {})


def open_upload(content: bytes, filename: str, options: ReadOptions) -> list[Sheet]:
    limits.check_size(len(content), limits.MAX_UPLOAD_BYTES)
    return open_sheets(content, filename, options, limits.MAX_UNPACKED_BYTES)


def interpret(extract: Extract, options: ReadOptions, kinds: Mapping[str, Kind]) -> Reading:
    every = [name for piece in extract.pieces for name in piece.names]
    check_stated(every, kinds)
    _check_names(every, options)
    notes = list(extract.notes)
    pieces, offered = _select(extract, options, notes)
    columns = [name for piece in pieces for name in piece.names]
    dates, levels, flags = to_grid(pieces, options, extract.understood, notes)
    compounded = _to_levels(dates, levels, columns, extract.percent, options)
    notes += note_on(f"Returns were compounded into an index that is {BASE:g} before the first", compounded)
    stated: dict[str, Kind] = {**dict.fromkeys(compounded, "price"), **options.kinds, **kinds}
    chosen, kind_notes = choose_kinds(columns, levels, stated, extract.percent)
    history = History(dates, _rename(columns, options), chosen, levels)
    remarks: list[str] = []
    for series in observed(history):
        remarks += remark_on(*series)
        flags += flag_series(*series)
    if len(remarks) > _MOST_REMARKS:
        remarks[_MOST_REMARKS:] = [f"There are {len(remarks) - _MOST_REMARKS:,} more remarks like these."]
    notes += [*kind_notes, *remarks, *summarise(flags)]
    return Reading(history, tuple(notes), replace(extract.understood, columns=offered), tuple(flags))


def to_grid(
    pieces: list[Piece], options: ReadOptions, understood: Understood, notes: list[str]
) -> tuple[Dates, Floats, list[Flag]]:
    place = "column" if understood.layout == "across" else "line"
    settled = [one_row_per_date(piece, options.duplicates, place) for piece in pieces]
    flags = [flag for _, _, found in settled for flag in found]
    if flags:
        extra = sum(len(piece.dates) - len(one[0]) for piece, one in zip(pieces, settled, strict=True))
        notes.append(f"Repeated dates were joined, {extra:,} in all. {flags[0].message}")
    dates, levels = join([(dates, values) for dates, values, _ in settled])
    limits.check_table_size(*levels.shape)
    return dates, np.ascontiguousarray(levels), flags


def _check_names(names: list[str], options: ReadOptions) -> None:
    known = set(names)
    for option in ("columns", "names", "kinds", "scales", "column_values"):
        for name in getattr(options, option) or ():
            if name not in known:
                raise needs_option(
                    option, f"There is no column {quote(name)}. There are {list_names(names)}."
                )


def _select(extract: Extract, options: ReadOptions, notes: list[str]) -> tuple[list[Piece], tuple[str, ...]]:
    """The wanted series that have values, and the names of all that have values."""
    wanted = set(options.columns or ())
    pieces, offered, empty = [], list[str](), list[str]()
    for piece in extract.pieces:
        filled = np.count_nonzero(~np.isnan(piece.values), axis=0) > 0
        for name, has_values in zip(piece.names, filled, strict=True):
            (offered if has_values else empty).append(name)
        keep = filled & np.array([not wanted or name in wanted for name in piece.names])
        names = [name for name, kept in zip(piece.names, keep, strict=True) if kept]
        if names:
            pieces.append(piece if keep.all() else piece._replace(names=names, values=piece.values[:, keep]))
    if not pieces:
        raise InputError("The file has dates but no values. Add a column of numbers for each factor.")
    empty = [name for name in empty if not _UNNAMED.search(name)]
    notes += note_on("Left out, because they have no values", empty)
    return pieces, tuple(offered)


def _to_levels(
    dates: Dates, levels: Floats, columns: list[str], percent: set[str], options: ReadOptions
) -> list[str]:
    """Scales and compounds in place, and returns the names of the columns that were returns."""
    compounded = []
    for name, series in zip(columns, levels.T, strict=True):
        if name in options.scales:
            with np.errstate(over="ignore"):
                series *= options.scales[name]
            if np.isinf(series).any():
                raise needs_option("scales", f"The scale of {quote(name)} takes its values out of range.")
        if (values := options.column_values.get(name, options.values)) != "levels":
            series[:] = compound(name, dates, series, values, name in percent)
            compounded.append(name)
    return compounded


def _rename(columns: list[str], options: ReadOptions) -> tuple[str, ...]:
    names: dict[str, str] = {}
    for column in columns:
        name = tidy(options.names.get(column, column))
        if not name or names.setdefault(name, column) != column:
            raise needs_option("names", f"{quote(column)} needs a name of its own, not {quote(name)}.")
    return tuple(names)
