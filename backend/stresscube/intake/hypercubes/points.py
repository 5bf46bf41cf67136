"""A table with a row for each point."""

from dataclasses import replace
from difflib import get_close_matches

from stresscube.engine.errors import InputError
from stresscube.engine.scenarios.hypercube import CoreFactor, Point
from stresscube.intake.hypercubes.cells import BETWEEN, COUNTS, UNITS, choice, read_preamble, whole_number
from stresscube.intake.hypercubes.results import HypercubeOptions, HypercubeReading
from stresscube.intake.records import Records, find_records, keyword, own_text
from stresscube.intake.table import Row, Sheet, list_names, needs_option, tidy

COLUMNS = ("factor", "unit", "between", "step", "equals", "at_most", "at_least", "counts")
_VALUES = ("equals", "at_most", "at_least")
_FIELDS = {column: column for column in COLUMNS} | {"value": "equals", "move": "equals", "shock": "equals"}


def find_points(sheet: Sheet, rows: list[Row]) -> Records | None:
    table = find_records(sheet, rows, _FIELDS, lambda fields: "factor" in fields and "step" in fields)
    # It would otherwise pass for a scenario table, with a factor named equals.
    bare = {column: column for column in ("step", *_VALUES)}
    if table is None and (
        found := find_records(sheet, rows, bare, lambda f: "step" in f and len(set(f)) > 1)
    ):
        raise InputError(f"Line {found.header.line}: a table of points needs a column named factor.")
    return table


def read_points(table: Records, options: HypercubeOptions) -> HypercubeReading:
    # A slip in a column's name would lose its bounds, where a column of remarks loses nothing.
    if slips := [name for name in table.unknown if get_close_matches(keyword(name), COLUMNS, cutoff=0.75)]:
        raise InputError(
            f"Line {table.header.line}: a table of points has no column {list_names(slips)}. "
            f"Its columns are {list_names(COLUMNS)}."
        )
    preamble = read_preamble(table.above, table.sheet)
    read, notes = table.numbers(_VALUES, options.decimal)
    core: dict[str, CoreFactor] = {}
    points: dict[str, list[Point]] = {}
    lines: dict[str, list[int]] = {}
    for row in table.rows:
        factor = _factor(table, row, core, options)
        step = whole_number(table.cell(row, "step"), row.line, "step")
        counts = choice(table.cell(row, "counts"), COUNTS, row.line, "counts")
        equals, at_most, at_least = (read(row, field) for field in _VALUES)
        points.setdefault(factor, []).append(
            Point(step, equals, at_most=at_most, at_least=at_least, counts=counts)
        )
        lines.setdefault(factor, []).append(row.line)
    factors = [replace(core[name], points=tuple(points[name])) for name in core]
    if not factors and preamble.horizon is None:
        raise InputError(f"There are no points below line {table.header.line}. Add a row for each.")
    try:
        hypercube = preamble.hypercube(factors, max((p.step for f in factors for p in f.points), default=0))
    except InputError as error:
        match error.location:
            case ("core", int(entry), "points", int(point)):
                raise InputError(f"Line {lines[factors[entry].factor][point]}: {error}") from error
        raise
    return HypercubeReading(
        hypercube, preamble.name, preamble.story, (), (*preamble.notes, *notes, *table.unknown_notes())
    )


def _factor(table: Records, row: Row, core: dict[str, CoreFactor], options: HypercubeOptions) -> str:
    """Enters the row's factor in `core`. A blank unit or between is that of the factor's first row."""
    name = tidy(own_text(table.cell(row, "factor"), table.sheet))
    if not name:
        raise InputError(f"Line {row.line} names no factor. Add it, or delete the line.")
    first = core.get(name)
    unit_text, between_text = table.cell(row, "unit"), table.cell(row, "between")
    unit = (
        choice(unit_text, UNITS, row.line, "the unit") if unit_text else first.unit if first else options.unit
    )
    if unit is None:
        raise needs_option("unit", f"Line {row.line} has no unit. Add a unit column, or set the unit.")
    between = (
        first.between if first and not between_text else choice(between_text, BETWEEN, row.line, "between")
    )
    if core.setdefault(name, entry := CoreFactor(name, unit, (), between)) != entry:
        raise InputError(f"Line {row.line}: {name} has another unit or between than above. Use the same.")
    return name
