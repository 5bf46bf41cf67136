"""From a file or pasted text to a hypercube."""

import re
from dataclasses import replace

from stresscube.engine.errors import InputError
from stresscube.engine.model import Model
from stresscube.intake import limits
from stresscube.intake.formats import open_small, sheet_notes
from stresscube.intake.hypercubes.dated import read_dated
from stresscube.intake.hypercubes.document import read_document
from stresscube.intake.hypercubes.points import find_points, read_points
from stresscube.intake.hypercubes.results import HypercubeOptions, HypercubeReading
from stresscube.intake.hypercubes.scenario import from_scenario
from stresscube.intake.hypercubes.steps import find_steps, read_steps
from stresscube.intake.json_files import is_json_object, open_json
from stresscube.intake.records import all_rows

# A long story could otherwise outvote the table on what the separator is.
_EXPORTED = re.compile(rb'(?:\xef\xbb\xbf)?"horizon",\d+\r?\n')


def read_hypercube(
    content: bytes | str,
    filename: str = "",
    options: HypercubeOptions | None = None,
    model: Model | None = None,
) -> HypercubeReading:
    """Read JSON, a table of points or a scenario table. A string is text pasted from a spreadsheet.

    The `model` turns dates into steps and levels into moves. Raises InputError, located at ("file",) or
    ("options", the one that settles it).
    """
    options = options or HypercubeOptions()
    if isinstance(content, str):
        content, options = content.encode(errors="replace"), options.model_copy(update={"encoding": None})
    try:
        return _read(content, filename, options, model)
    except InputError as error:
        if error.location[:1] != ("options",):
            error.location = ("file",)
        raise


def _read(content: bytes, filename: str, options: HypercubeOptions, model: Model | None) -> HypercubeReading:
    limits.check_size(len(content), limits.MAX_TABLE_BYTES)
    if is_json_object(content):
        text = open_json(content, options.encoding)
        reading = read_document(text.utf8)
        return replace(reading, notes=(*text.notes, *reading.notes))
    if _EXPORTED.match(content):
        options = options.model_copy(update={"separator": options.separator or ","})
    sheets = open_small(content, filename, options)
    for sheet in sheets:
        rows = all_rows(sheet)
        if (points := find_points(sheet, rows)) is not None:
            reading = read_points(points, options)
        elif (corner := find_steps(rows)) is not None:
            reading = from_scenario(read_steps(sheet, rows, corner, options.decimal), options, model)
        else:
            continue
        return replace(reading, notes=(*sheet.notes, *sheet_notes(sheet, sheets), *reading.notes))
    return from_scenario(read_dated(sheets, options, model), options, model)
