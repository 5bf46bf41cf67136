"""A table with a row for each operational loss → its events."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from stresscube.engine.errors import InputError
from stresscube.engine.extremes.operational.fitting import LossEvent
from stresscube.intake.dates import DateCell, date_cell, read_dates
from stresscube.intake.formats import blaming_the_file, open_small, sheet_notes
from stresscube.intake.json_files import open_json
from stresscube.intake.options import DateOrder, FileOptions
from stresscube.intake.records import MAX_RECORDS, Records, all_rows, find_records, own_text
from stresscube.intake.table import list_rows, quote, tidy

_FIELDS = {
    **dict.fromkeys(("date", "event_date", "loss_date", "date_of_loss", "occurred", "year"), "date"),
    **dict.fromkeys(("amount", "loss", "loss_amount", "gross_loss", "severity"), "amount"),
    **dict.fromkeys(("line", "business_line", "business_unit", "unit_of_measure"), "line"),
}
_EVENTS = TypeAdapter(
    Annotated[tuple[LossEvent, ...], Field(fail_fast=True, max_length=MAX_RECORDS)],
    config=ConfigDict(extra="forbid", allow_inf_nan=False),
)


class LossEventOptions(FileOptions):
    date_order: DateOrder | None = None


@dataclass(frozen=True)
class LossEventReading:
    events: tuple[LossEvent, ...]
    notes: tuple[str, ...]


def read_loss_events(
    content: bytes | str, filename: str = "", options: LossEventOptions | None = None
) -> LossEventReading:
    """A string is text pasted from a spreadsheet. Raises InputError at ("file",) or ("options", name)."""
    options = options or LossEventOptions()
    with blaming_the_file():
        if filename.casefold().endswith(".json"):
            text = open_json(content, options.encoding)
            return LossEventReading(_read_json(text.utf8), text.notes)
        sheets = open_small(content, filename, options)
        for sheet in sheets:
            table = find_records(sheet, all_rows(sheet), _FIELDS, _is_header)
            if table is not None:
                read = _read_table(table, options)
                return LossEventReading(read.events, (*sheet.notes, *sheet_notes(sheet, sheets), *read.notes))
        raise InputError(
            "No line names the columns. Start with one such as date, line, amount, "
            "and add a line for each loss."
        )


def _read_json(text: bytes) -> tuple[LossEvent, ...]:
    try:
        return _EVENTS.validate_json(text)
    except ValidationError as error:
        fault = error.errors()[0]
        place = "".join(f"[{part}]" for part in fault["loc"])
        raise InputError(
            f"The file must be a list of events with a date, amount and line. {place} {fault['msg']}."
        ) from None


def _is_header(fields: Collection[str]) -> bool:
    return "date" in fields and "amount" in fields


def _read_table(table: Records, options: LossEventOptions) -> LossEventReading:
    if not table.rows:
        raise InputError(f"There are no losses below line {table.header.line}. Add a line for each.")
    read, notes = table.numbers(["amount"], options.decimal)
    cells: dict[str, DateCell] = {}
    found = []
    for row in table.rows:
        text, amount = table.cell(row, "date"), read(row, "amount")
        line = tidy(own_text(table.cell(row, "line"), table.sheet)) if "line" in table.columns else "All"
        cell = cells.get(text) or date_cell(row.line, text)
        if cell is None:
            raise InputError(f"Line {row.line}: {quote(text)} is not a date. Write it as 2024-01-31.")
        if amount is None or amount <= 0:
            raise InputError(
                f"Line {row.line}: a loss needs an amount above zero. Net recoveries off their losses."
            )
        if not line:
            raise InputError(f"Line {row.line} names no business line.")
        cells[text] = cell
        found.append((text, amount, line))
    calendar = read_dates(list(cells.values()), options.date_order)
    dates = dict(zip(cells, calendar.dates.tolist(), strict=True))
    unused = table.unknown_notes()
    unused += [f"Lines above the table that were not used: {list_rows(table.above)}."] if table.above else []
    events = tuple(LossEvent(dates[text], amount, line) for text, amount, line in found)
    return LossEventReading(events, (*calendar.notes, *notes, *unused))
