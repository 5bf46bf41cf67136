"""How a user corrects the reading of a file. Whatever is left unset is worked out from the file."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from stresscube.engine.constructors import raises_input_error
from stresscube.engine.history import Kind
from stresscube.engine.stated import WHOLE, Stated
from stresscube.intake.limits import MAX_NAME_LENGTH

Separator = Literal[",", ";", "\t", "|", " "]
Mark = Literal[".", ","]
DateOrder = Literal["dmy", "mdy", "ymd"]
Direction = Literal["down", "across"]
Duplicates = Literal["refuse", "first", "last", "mean"]
Values = Literal["levels", "simple_returns", "log_returns", "percent_returns", "percent_log_returns"]

Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH)]
_Place = Annotated[int, Field(ge=1, le=100_000_000), WHOLE]
_Scale = Annotated[float, Field(strict=True, gt=0)]


class FileOptions(Stated):
    model_config = ConfigDict(frozen=True)

    sheet: str | None = Field(default=None, description="A workbook's sheet, or a file in a zip.")
    encoding: Name | None = Field(default=None, description="Such as utf-8, cp1252 or shift_jis.")
    separator: Separator | None = None
    decimal: Mark | None = None


@raises_input_error
class ReadOptions(FileOptions):
    """Rows and columns count from 1. A name is a column's name as read, before `names` changes it."""

    layout: Direction | None = Field(default=None, description="Which way the dates run.")
    header_row: _Place | None = Field(default=None, description="The row of names, or of dates across.")
    last_row: _Place | None = None
    date_column: _Place | None = None
    name_columns: tuple[_Place, ...] | None = Field(
        default=None, max_length=50, description="The columns that say which series a row belongs to."
    )
    date_order: DateOrder | None = None
    missing: tuple[Name, ...] = Field(default=(), description="More ways to write a missing value.")
    duplicates: Duplicates = Field(
        default="refuse", description="For a date with different values. First and last are in file order."
    )
    columns: tuple[Name, ...] | None = Field(default=None, min_length=1, description="The columns to keep.")
    names: dict[Name, Name] = Field(default={})
    kinds: dict[Name, Kind] = Field(default={})
    scales: dict[Name, _Scale] = Field(default={}, description="Multipliers: 0.01 turns bp into per cent.")
    values: Values = "levels"
    column_values: dict[Name, Values] = Field(default={}, description="Exceptions to `values`.")


@dataclass(frozen=True)
class Understood:
    """What was worked out, in the terms of `ReadOptions`. `columns` has every value column on offer."""

    sheet: str
    encoding: str | None
    separator: Separator | None
    layout: Direction
    header_row: int | None
    date_column: int | None
    name_columns: tuple[int, ...] = ()
    date_order: DateOrder | None = None
    decimal: Mark | None = None
    columns: tuple[str, ...] = ()
