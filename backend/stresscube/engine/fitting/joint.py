"""Fits a whole model: drivers first, then the factors that follow them, then the copula."""

from collections.abc import Iterator, Sequence

import numpy as np

from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.copulas.library.joining import LibraryCopula
from stresscube.engine.fitting.dependence import fit_dependence
from stresscube.engine.fitting.drivers import Structure, find_structure
from stresscube.engine.fitting.factors import Fitted, fit_factors
from stresscube.engine.fitting.lags import describe_lag, lag_warnings
from stresscube.engine.fitting.library import fit_library
from stresscube.engine.fitting.options import FitOptions
from stresscube.engine.fitting.panel import Column, Panel, build_panel
from stresscube.engine.fitting.results import Fit, FitReport, Note, Traces
from stresscube.engine.history import History
from stresscube.engine.model import Drivers, Model, States
from stresscube.engine.progress import Progress, no_progress, part
from stresscube.engine.threads import serial_blas

_DEFAULTS = FitOptions()


def fit_model(history: History, options: FitOptions = _DEFAULTS, *, progress: Progress = no_progress) -> Fit:
    """Raises InputError for what cannot be fitted. All that is doubtful, or was changed, is in the notes."""
    with serial_blas:
        panel = build_panel(history, options)
        structure = find_structure(panel, options)
        fitted = fit_factors(panel, structure, options, part(progress, 0.05, 0.65))
        dates = len(panel.dates)
        columns = [column.only(found.used) for column, found in zip(panel.columns, fitted, strict=True)]
        residuals = np.column_stack(
            [c.place(f.filtered.residuals, dates, True) for c, f in zip(columns, fitted, strict=True)]
        )
        dependence = fit_dependence(residuals, panel.names, options, part(progress, 0.65, 1.0))
        notes = [*panel.notes, *_driver_notes(panel, structure, fitted), *dependence.notes]
        notes += (note for factor in fitted for note in factor.notes)
        copula: EllipticalCopula | LibraryCopula = dependence.copula
        if options.uses_library:
            innovations = [factor.factor.innovations for factor in fitted]
            copula, found = fit_library(dependence, residuals, innovations, panel.names, options)
            notes += found
        if panel.frequency == "daily":
            changes = np.column_stack([c.place(c.series.changes, dates, True) for c in panel.columns])
            mended = [{found.factor.name, driver} for found in fitted for driver in found.late_drivers]
            notes += lag_warnings(changes, panel.names, mended)
    model = Model(
        panel.steps_per_year,
        tuple(factor.factor for factor in fitted),
        copula,
        _drivers(structure, fitted),
        _states(fitted, columns, dates),
        panel.date(-1),
    )
    drivers = tuple(panel.names[driver] for driver in structure.drivers)
    report = FitReport(tuple(factor.report for factor in fitted), drivers, dependence.report)
    places = {name: place for place, name in enumerate((None, *panel.names))}
    notes.sort(key=lambda note: (note.severity != "warning", places[note.factor]))
    return Fit(model, panel.frequency, tuple(notes), report, _traces(fitted, columns, panel))


def _drivers(structure: Structure, fitted: Sequence[Fitted]) -> Drivers | None:
    if not structure.drivers:
        return None
    betas, spreads, spillovers = np.zeros((3, len(fitted), len(structure.drivers)))
    for index, (factor, followed) in enumerate(zip(fitted, structure.followed, strict=True)):
        places = [structure.drivers.index(driver) for driver in followed]
        betas[index, places] = [exposure.beta for exposure in factor.report.exposures]
        spreads[index, places] = [exposure.spread for exposure in factor.report.exposures]
        spillovers[index, places] = factor.spillovers
    return Drivers(structure.drivers, betas, spreads, spillovers)


def _driver_notes(panel: Panel, structure: Structure, fitted: Sequence[Fitted]) -> Iterator[Note]:
    for driver in structure.drivers:
        followers = sum(driver in followed for followed in structure.followed)
        if followers:
            yield Note(panel.names[driver], "info", f"It is a driver, followed by {followers} of the others.")
        else:
            message = "No factor follows this driver: none both moves with it and lies within its history."
            yield Note(panel.names[driver], "warning", message)
    for column, factor in zip(panel.columns, fitted, strict=True):
        if factor.follower and factor.lag:
            yield describe_lag(column.series.name, factor.follower.drivers, factor.lag)
        if lost := int(np.count_nonzero(~factor.used)):
            message = f"Changes on dates when one of its drivers has no value are left out: {lost:,} in all."
            yield Note(column.series.name, "info", message)


def _states(fitted: Sequence[Fitted], columns: Sequence[Column], dates: int) -> States:
    """After each date's changes. On a date with no change a factor keeps the state that it had."""
    means, variances = np.full((2, dates - 1, len(fitted)), np.nan, dtype=np.float32)
    for index, factor in enumerate(fitted):
        ends, filtered = columns[index].ends, factor.filtered
        rows = np.arange(ends[0], ends[-1] + 1)
        done = np.searchsorted(ends, rows, side="right")
        means[rows - 1, index], variances[rows - 1, index] = filtered.means[done], filtered.variances[done]
    return States(means, variances)


def _traces(fitted: Sequence[Fitted], columns: Sequence[Column], panel: Panel) -> Traces:
    volatilities, residuals = np.full((2, len(panel.dates) - 1, len(fitted)), np.nan, dtype=np.float32)
    for index, factor in enumerate(fitted):
        rows, filtered = columns[index].ends - 1, factor.filtered
        volatilities[rows, index], residuals[rows, index] = (
            np.sqrt(filtered.variances[:-1]),
            filtered.residuals,
        )
    return Traces(panel.dates[1:], volatilities, residuals)
