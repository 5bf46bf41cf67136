"""Rolls a method through the dates: refit, forecast, step on."""

from collections import Counter
from functools import partial

import numpy as np

from stresscube.engine.errors import InputError
from stresscube.engine.history import History
from stresscube.engine.portfolio.positions import Portfolio
from stresscube.engine.progress import Progress, no_progress
from stresscube.engine.sharing import Stage, run_stage
from stresscube.engine.threads import serial_blas, use_threads
from stresscube.engine.validation.backtest.method import Forecaster, Method, Refit
from stresscube.engine.validation.backtest.methods import METHODS
from stresscube.engine.validation.backtest.plan import BacktestOptions, Plan, plan_backtest
from stresscube.engine.validation.backtest.report import Backtest, Forecasts, assemble


def backtest(
    history: History, portfolio: Portfolio, options: BacktestOptions, progress: Progress = no_progress
) -> Backtest:
    plan = plan_backtest(history, portfolio, options)
    stage = Stage("forecasts", partial(forecast_chunk, plan), range(len(plan.chunks)), plan.seconds)
    # The work is many small array operations, for which more threads would only queue.
    with use_threads(1):
        chunks = run_stage(stage, progress)
    return assemble(plan, chunks)


def forecast_chunk(plan: Plan, index: int, progress: Progress = no_progress) -> Forecasts:
    """Depends on no other chunk: each starts with a fresh fit, and each day has its own random stream."""
    name, first, end = plan.chunks[index]
    forecaster: Forecaster | None = None
    risks: list[list[list[float]] | None] = []
    notes: Counter[str] = Counter()
    with serial_blas:
        for place, day in enumerate(plan.days[first:end].tolist()):
            progress(place / (end - first))
            if place % plan.refit_every[name] == 0:
                refit = Refit(plan.setting, day, forecaster)
                forecaster = _fit(METHODS[name], refit)
            risk = None if forecaster is None else forecaster(day)
            if risk is not None and not np.isfinite(risk).all():
                risk = None
                notes["No forecast, as the losses were beyond the range of numbers."] += 1
            risks.append(None if risk is None else risk.tolist())
            notes.update(sorted(refit.notes))
    return Forecasts(index, risks, dict(notes))


def _fit(method: Method, refit: Refit) -> Forecaster | None:
    moving = len(refit.setting.moving(refit.day))
    if not moving:
        # Leaving these days out would hide the one on which a peg breaks.
        refit.notes.add("No factor moved in the window, so historical simulation stood in.")
        return METHODS["historical"].fit(refit)
    if moving < len(refit.setting.book.changes):
        refit.notes.add("A factor that did not move in the window was taken to stay still.")
    try:
        return method.fit(refit)
    except InputError as error:
        refit.notes.add(f"No forecast, as the fit failed: {error}")
        return None
