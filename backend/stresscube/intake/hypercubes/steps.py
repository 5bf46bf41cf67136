"""A scenario table with a row for each step and a column for each factor."""

import re
from typing import NamedTuple

from stresscube.engine.errors import InputError
from stresscube.engine.scenarios.hypercube import Between, Point, Unit
from stresscube.intake.headers import note_on
from stresscube.intake.hypercubes.cells import (
    BETWEEN,
    PREAMBLE_KEYS,
    UNITS,
    Preamble,
    choice,
    read_preamble,
    whole_number,
)
from stresscube.intake.limits import check_table_size
from stresscube.intake.marks import choose_marks
from stresscube.intake.numbers import is_missing, is_number
from stresscube.intake.options import Mark
from stresscube.intake.records import check_widths, keyword, number, own_text, unguard
from stresscube.intake.table import Row, Sheet, Stored, quote, tidy

UNCOUNTED = "not counted"
_STEP_WORDS = {"t", "day", "days", "week", "month", "quarter", "period"}
_STEP, _DIGIT = re.compile(r"\+?\d{1,3}(?:[.,]0+)?"), re.compile(r"\d")
_BOUND = re.compile(r"(<=?|>=?|≤|≥|at most|at least)", re.IGNORECASE)
_Terms = tuple[list[tuple[str, str]], bool]


class Column(NamedTuple):
    """`unit` is None unless a row of units states it. `percent` if the cells have per cent signs."""

    name: str
    points: tuple[Point, ...]
    percent: bool
    unit: Unit | None = None
    between: Between = "free"


class Scenario(NamedTuple):
    preamble: Preamble
    columns: list[Column]
    notes: list[str]


def find_steps(rows: list[Row]) -> tuple[int, int] | None:
    """The header's place and the column of steps, if the rows count steps rather than hold dates."""
    for place, row in enumerate(rows[:100]):
        words = [keyword(cell) for cell in row.cells[:600]]
        for column, word in enumerate(words):
            below = (other.at(column) for other in rows[place + 1 : place + 5])
            counts = column == 0 and word in _STEP_WORDS and any(map(_STEP.fullmatch, below))
            if counts or (word in ("step", "steps") and words[0] not in PREAMBLE_KEYS):
                return place, column
    return None


def _settings(rows: list[Row], step_column: int, places: list[int]) -> dict[str, Row]:
    """The rows right below the header that give each column's unit and what lies between its points."""
    settings = {}
    for row in rows[:2]:
        key = keyword(row.at(step_column))
        if key in ("unit", "units", "between") or (not key and not any(is_number(row.at(c)) for c in places)):
            settings["between" if key == "between" else "unit"] = row
    return settings


def read_steps(sheet: Sheet, rows: list[Row], corner: tuple[int, int], decimal: Mark | None) -> Scenario:
    place, step_column = corner
    header, body = rows[place], rows[place + 1 :]
    check_widths(header, body)
    named = [column for column in range(len(header.cells)) if header.at(column) and column != step_column]
    check_table_size(len(body), len(named))
    places = [c for c in named if any(_DIGIT.search(row.at(c)) for row in body)]
    names = [tidy(own_text(header.at(column), sheet)) for column in places]
    settings = _settings(body, step_column, places)
    body = [row for row in body if row not in settings.values()]
    terms = [[_terms(row.at(column)) for column in places] for row in body]
    samples = (Row(row.line, list(map(_first_number, cells))) for row, cells in zip(body, terms, strict=True))
    marks = choose_marks(samples, names, sheet, decimal)
    steps = [whole_number(row.at(step_column), row.line, "step") for row in body]
    columns = []
    for index, (column, name) in enumerate(zip(places, names, strict=True)):
        points = tuple(
            _point(step, point, marks.columns[index], row.line, name)
            for step, row, cells in zip(steps, body, terms, strict=True)
            for point in cells[index]
        )
        unit, between = (settings.get(key, Row(0, [])) for key in ("unit", "between"))
        columns.append(
            Column(
                name,
                points,
                any("%" in row.at(column) for row in body),
                choice(unit.at(column), UNITS, unit.line, "the unit") if unit.at(column) else None,
                choice(between.at(column), BETWEEN, between.line, "between"),
            )
        )
    wordy = [tidy(header.at(column)) for column in sorted(set(named) - set(places))]
    notes = [*marks.notes, *note_on("Left out, because they have no numbers", wordy)]
    return Scenario(read_preamble(rows[:place], sheet), columns, notes)


def _terms(cell: str) -> list[_Terms]:
    """Each point in a cell such as `>= -20 <= -10 & -15 not counted`: its fields' texts, and if it counts."""
    if type(cell) is Stored:
        return [([("equals", cell)], True)]
    points = []
    for text in [] if is_missing(cell) else unguard(cell).split("&"):
        lead, *rest = _BOUND.split(text.strip().removesuffix(UNCOUNTED))
        parts = [("equals", lead.strip())] if lead.strip() or not rest else []
        for sign, value in zip(rest[::2], rest[1::2], strict=True):
            parts.append(
                ("at_most" if sign[0] in "<≤" or sign.lower() == "at most" else "at_least", value.strip())
            )
        points.append((parts, not text.strip().endswith(UNCOUNTED)))
    return points


def _first_number(points: list[_Terms]) -> str:
    return next((text for parts, _ in points for _, text in parts), "")


def _point(step: int, terms: _Terms, mark: Mark, line: int, name: str) -> Point:
    parts, counts = terms
    values = {field: number(text, mark, line, name) for field, text in parts}
    if len(values) < len(parts):
        raise InputError(f"Line {line}, column {quote(name)}: a point has the same bound twice. Delete one.")
    return Point(
        step,
        values.get("equals"),
        at_most=values.get("at_most"),
        at_least=values.get("at_least"),
        counts=counts,
    )
