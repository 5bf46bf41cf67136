"""Puts the chunks' forecasts beside what happened."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stresscube.engine.arrays import Dates, Floats
from stresscube.engine.errors import InputError
from stresscube.engine.fitting.steps import Frequency
from stresscube.engine.portfolio.risk import check_range
from stresscube.engine.validation.backtest.methods import METHODS
from stresscube.engine.validation.backtest.plan import Plan
from stresscube.engine.validation.backtest.scores import LevelScore, judge, score_level
from stresscube.engine.validation.findings import Finding, problems_first
from stresscube.engine.validation.plots import DatedSeries, dated


@dataclass(frozen=True)
class Forecasts:
    """For `Plan.chunks[chunk]`: each day's [VaRs, ESs] or None, and the days that each note concerns."""

    chunk: int
    risks: list[list[list[float]] | None]
    notes: dict[str, int]


@dataclass(frozen=True)
class MethodScore:
    """Parameters are estimated every `refit_every` steps. Volatility is brought up to date at every step."""

    method: str
    label: str
    description: str
    refit_every: int
    findings: tuple[Finding, ...]
    levels: tuple[LevelScore, ...]


@dataclass(frozen=True)
class Backtest:
    """`methods` starts with the one asked for. Every date is that on which a forecast's horizon ends."""

    window: int
    horizon: int
    frequency: Frequency
    first: datetime.date
    last: datetime.date
    losses: DatedSeries
    methods: tuple[MethodScore, ...]
    notes: tuple[str, ...]


def assemble(plan: Plan, forecasts: Sequence[Forecasts]) -> Backtest:
    """From the forecasts of every chunk, in any order."""
    forecasts = sorted(forecasts, key=lambda found: found.chunk)
    if [found.chunk for found in forecasts] != list(range(len(plan.chunks))):
        raise ValueError("A backtest needs the forecasts of each of its chunks, once.")
    book, horizon = plan.setting.book, plan.setting.horizon
    dates = book.history.dates[book.starts[plan.days] + horizon]
    losses = np.array([book.outcome(day, horizon) for day in plan.days.tolist()])
    check_range(losses)
    methods = tuple(
        _score(plan, name, [f for f in forecasts if plan.chunks[f.chunk].method == name], dates, losses)
        for name in plan.refit_every
    )
    notes = list(book.notes)
    if horizon > 1:
        notes.append(
            f"Forecasts over {horizon} steps overlap. All are counted, but each test is made on {horizon} "
            f"sets that do not overlap, and shows the worst with its p-value multiplied by {horizon}."
        )
    first, last = dates[[0, -1]].tolist()
    series = dated(dates, losses, 2000)
    return Backtest(plan.setting.window, horizon, book.frequency, first, last, series, methods, tuple(notes))


def _score(plan: Plan, name: str, own: Sequence[Forecasts], dates: Dates, losses: Floats) -> MethodScore:
    method, setting = METHODS[name], plan.setting
    risks = [risk for found in own for risk in found.risks]
    notes = sum((Counter(found.notes) for found in own), Counter[str]())
    made = np.array([risk is not None for risk in risks])
    if not made.any():
        raise InputError(f"{method.label}: {notes.most_common(1)[0][0]}")
    table = np.array([risk for risk in risks if risk is not None])
    levels = tuple(
        score_level(dates[made], losses[made], table[:, :, place], level, setting.horizon)
        for place, level in enumerate(setting.levels.tolist())
    )
    findings = [finding for score in levels for finding in judge(score, len(levels))]
    findings += [Finding("caution", f"On {n:,} of {len(risks):,} days: {note}") for note, n in notes.items()]
    return MethodScore(
        name, method.label, method.description, plan.refit_every[name], problems_first(findings), levels
    )
