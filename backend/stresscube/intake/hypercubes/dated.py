"""A scenario table with a row for each date, as supervisors publish them."""

import datetime

import numpy as np

from stresscube.engine.arrays import Dates, Integers
from stresscube.engine.errors import InputError
from stresscube.engine.model import Model
from stresscube.engine.scenarios.hypercube import MAX_HORIZON, Point
from stresscube.intake.extraction import find_table
from stresscube.intake.hypercubes.cells import Preamble
from stresscube.intake.hypercubes.results import HypercubeOptions
from stresscube.intake.hypercubes.steps import Column, Scenario
from stresscube.intake.options import ReadOptions
from stresscube.intake.reading import to_grid
from stresscube.intake.table import Sheet


def read_dated(sheets: list[Sheet], options: HypercubeOptions, model: Model | None) -> Scenario:
    reading = ReadOptions(decimal=options.decimal, date_order=options.date_order)
    try:
        extract = find_table(sheets, reading).extract(reading)
        notes = list(extract.notes)
        dates, values, _ = to_grid(extract.pieces, reading, extract.understood, notes)
    except InputError as error:
        if error.location[1:] and error.location[1] not in HypercubeOptions.model_fields:
            # The last sentence offers options that only a history has.
            cause = str(error).rsplit(". ", 1)[0]
            raise InputError(
                f"{cause}. A hypercube is a table of points, with the columns factor, unit, step and equals, "
                "or has a row for each date or step and a column of numbers for each factor."
            ) from error
        raise
    steps = _steps(dates, model, notes)
    names = [name for piece in extract.pieces for name in piece.names]
    columns = []
    for name, series in zip(names, values.T, strict=True):
        used = (steps > 0) & ~np.isnan(series)
        points = tuple(map(Point, steps[used].tolist(), series[used].tolist()))
        columns.append(Column(name, points, name in extract.percent))
    return Scenario(Preamble(None, None, None, None, ()), columns, notes)


def _steps(dates: Dates, model: Model | None, notes: list[str]) -> Integers:
    if model is None or model.today is None:
        notes.append(
            f"No model says what today is, so {dates[0]} is step 1 and each later row one step more."
        )
        steps = np.arange(1, len(dates) + 1)
    else:
        steps = _steps_after(model.today, model.steps_per_year, dates)
        if steps[-1] < 1:
            raise InputError(
                f"The table ends on {dates[-1]}, and the model's today is {model.today}. "
                "Fit a model that ends before the scenario starts, or number the rows by step."
            )
        first = int(np.argmax(steps > 0))
        for at in first + np.flatnonzero(np.diff(steps[first:]) == 0)[:1]:
            raise InputError(
                f"{dates[at]} and {dates[at + 1]} both fall in step {steps[at]} of the model. "
                "Keep one row for each step, or fit a model with shorter steps."
            )
        notes += [f"The rows up to {dates[first - 1]} are not after today, and were left out."] * bool(first)
        notes.append(f"Today is {model.today}, so {dates[first]} is step {steps[first]}.")
    if steps[-1] > MAX_HORIZON:
        raise InputError(
            f"{dates[-1]} is step {steps[-1]:,}, and the limit is {MAX_HORIZON:,}. "
            "Keep fewer rows, or choose a model with longer steps or later data."
        )
    return steps


def _steps_after(today: datetime.date, steps_per_year: float, dates: Dates) -> Integers:
    start = np.datetime64(today, "D")
    if 200 < steps_per_year < 300:
        return np.asarray(np.busday_count(start + 1, dates + 1), dtype=np.int64)
    if steps_per_year in (1, 2, 4, 12):
        months = (dates.astype("datetime64[M]") - start.astype("datetime64[M]")).astype(np.int64)
        return np.asarray(np.ceil(months * steps_per_year / 12), dtype=np.int64)
    years = (dates - start).astype(np.int64) / 365.25
    return np.asarray(np.rint(years * min(steps_per_year, 1e9)), dtype=np.int64)
