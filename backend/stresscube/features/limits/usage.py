"""Limits measured on stored scenarios. Nothing here simulates."""

from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.cache import Cache
from stresscube.db import Database
from stresscube.engine.arrays import Floats, Integers
from stresscube.engine.errors import InputError
from stresscube.engine.portfolio.positions import Portfolio
from stresscube.engine.portfolio.risk import measure_losses
from stresscube.engine.portfolio.valuation import Valuation
from stresscube.engine.threads import serial_blas
from stresscube.features.hypercubes import service as hypercubes
from stresscube.features.limits import service
from stresscube.features.limits.schemas import (
    Case,
    Effect,
    Limit,
    Reading,
    Trade,
    TradeCheck,
    Usage,
    Usages,
)
from stresscube.features.limits.tables import LimitRow
from stresscube.features.models import service as models
from stresscube.features.portfolios import service as portfolios
from stresscube.features.portfolios.tables import PortfolioRow
from stresscube.features.review.committee import reviews_in, standing_run
from stresscube.features.runs import scenario_sets, valuing
from stresscube.features.runs.tables import RunRow
from stresscube.jobs import lifecycle

# Less a margin for rounding in 1 - level.
_ONE_PATH = 1 - 1e-6


class _Paths(NamedTuple):
    losses: Floats
    groups: Integers | None
    doubts: tuple[str, ...]


# Runs and revisions never change. With their losses at hand, a check has only the trade to value.
_held = Cache[_Paths](64)
_readings = Cache[Reading](4096)


def _cases(session: Session, run: RunRow, limits: list[Limit], revision: int | None = None) -> list[Case]:
    drawn, _ = hypercubes.STORE.load(session, run.hypercube_id, run.hypercube_revision)
    held = ((limit, session.get_one(PortfolioRow, limit.portfolio_id)) for limit in limits)
    return [
        Case(
            limit=limit,
            run_id=run.id,
            portfolio_name=row.name,
            portfolio_revision=revision or row.revision,
            hypercube_id=run.hypercube_id,
            hypercube_name=drawn.name or "",
            hypercube_revision=run.hypercube_revision,
        )
        for limit, row in held
        if limit.hypercube_id in (None, run.hypercube_id)
    ]


def _limits(session: Session, portfolio_id: str | None) -> list[Limit]:
    wanted = select(LimitRow).filter_by(portfolio_id=portfolio_id) if portfolio_id else select(LimitRow)
    return [service.show(session, row) for row in session.scalars(wanted.order_by(LimitRow.created_at)).all()]


def _approved_cases(database: Database, portfolio_id: str | None) -> list[Case]:
    with database.session() as session:
        if portfolio_id:
            records.referenced(session, PortfolioRow, portfolio_id, "portfolio_id")
        limits = _limits(session, portfolio_id)
        runs = [standing_run(session, review) for review in reviews_in(session, "approved")]
        return [case for run in runs for case in _cases(session, run, limits)]


def _value(database: Database, run_id: str, portfolio: Portfolio) -> _Paths:
    model, scenarios = valuing.open_run(database, run_id, portfolio)
    with serial_blas:
        losses, doubts = Valuation(model, portfolio, scenarios.horizon).losses_and_warnings(scenarios)
    if still := [name for name in portfolio.factors if name in scenarios.held_still]:
        doubts = (*doubts, f"The scenario holds {', '.join(still[:3])} still.")
    return _Paths(losses, scenarios.groups, doubts)


def _part(portfolio: Portfolio, book: str | None) -> Portfolio | None:
    return portfolio if book is None else portfolio.books.get(book)


def _held_paths(database: Database, case: Case) -> _Paths:
    id, revision, book = case.limit.portfolio_id, case.portfolio_revision, case.limit.book

    def load() -> _Paths:
        with database.session() as session:
            part = _part(portfolios.STORE.load(session, id, revision)[0].to_engine(), book)
        if part is None:
            raise InputError(f"The portfolio has no book named {book!r} in revision {revision}.")
        return _value(database, case.run_id, part)

    return _held.get((case.run_id, id, revision, book), load)


def _unknown(why: str) -> Reading:
    return Reading(standing="unknown", value=None, error=None, usage=None, note=why)


def _read(limit: Limit, paths: _Paths) -> Reading:
    levels, thresholds = [limit.level] if limit.level else [], [] if limit.loss is None else [limit.loss]
    losses = measure_losses(paths.losses, levels, paths.groups, thresholds, paths.doubts)
    note = " ".join(losses.warnings) or None
    if limit.measure == "chance":
        chance = losses.exceedances[0]
        if (chance.probability_below or 0) > limit.maximum:
            return _unknown("No path loses that much, but there are too few to show so small a chance.")
        value, error = chance.probability or 0.0, chance.error
        if chance.probability_below:
            bound = f"No path loses that much, so the chance is below {chance.probability_below:.2g}."
            note = " ".join([bound, *losses.warnings])
    else:
        risk = losses.risk[0]
        value, error = (getattr(risk, field) for field in (limit.measure, f"{limit.measure}_error"))
        if value is None and risk.var > limit.maximum:
            value, error = risk.var, risk.var_error
            note = f"The figure is VaR, which ES cannot be below, and it already exceeds the limit. {note}"
    if value is None:
        return _unknown(note or "")
    # The worst path then stands in for the level, and is likely to fall short of it.
    if limit.level and value <= limit.maximum and (1 - limit.level) * len(paths.losses) < _ONE_PATH:
        return _unknown(f"{len(paths.losses):,} paths are too few to reach the {100 * limit.level:g}% level.")
    return Reading(
        standing="breach" if value > limit.maximum else "near" if value >= limit.near_from else "within",
        value=value,
        error=error,
        usage=value / limit.maximum,
        note=note,
    )


def _reading(database: Database, case: Case) -> Reading:
    key = (case.limit.id, case.limit.revision, case.run_id, case.portfolio_revision)
    try:
        return _readings.get(key, lambda: _read(case.limit, _held_paths(database, case)))
    except InputError as error:
        return _unknown(str(error))


def _usages(database: Database, cases: list[Case]) -> Usages:
    items = [Usage(**dict(case), **dict(_reading(database, case))) for case in cases]
    items.sort(key=lambda item: -(1 if item.usage is None else item.usage))
    standings = [item.standing for item in items]
    return Usages(items=items, breaches=standings.count("breach"), unknown=standings.count("unknown"))


def of_approved(database: Database, portfolio_id: str | None = None) -> Usages:
    """Each portfolio as it is now."""
    return _usages(database, _approved_cases(database, portfolio_id))


def of_run(database: Database, id: str) -> Usages:
    """The run's own revision of its portfolio, whether or not the scenario is approved."""
    with database.session() as session:
        run = lifecycle.find_done(session, RunRow, id)
        limits = _limits(session, run.portfolio_id) if run.portfolio_id else []
        cases = _cases(session, run, limits, run.portfolio_revision)
    # A cache would otherwise answer in one process and not in another.
    if run.pruned_at:
        reading = _unknown(scenario_sets.why_pruned(run))
        items = [Usage(**dict(case), **dict(reading)) for case in cases]
        return Usages(items=items, breaches=0, unknown=len(items))
    return _usages(database, cases)


def _effect(database: Database, case: Case, trade: Portfolio, valued: Cache[_Paths]) -> Effect:
    """A portfolio's loss on a path is the sum of its positions'."""
    before = after = _reading(database, case)
    if part := _part(trade, case.limit.book):
        try:
            held = _held_paths(database, case)
            added = valued.get((case.run_id, case.limit.book), lambda: _value(database, case.run_id, part))
            doubts = tuple(dict.fromkeys(held.doubts + added.doubts))
            after = _read(case.limit, _Paths(held.losses + added.losses, held.groups, doubts))
        except InputError as error:
            after = _unknown(str(error))
    return Effect(**dict(case), before=before, after=after)


def _worsens_breach(effect: Effect) -> bool:
    before, after = effect.before, effect.after
    return after.standing == "breach" and (
        before.standing != "breach" or (after.value or 0) > (before.value or 0)
    )


def _check_books(session: Session, trade: Trade) -> None:
    """A misspelt book would slip past that book's limits."""
    named = {position.book: place for place, position in enumerate(trade.positions) if position.book}
    if named:
        held, _ = portfolios.STORE.load(session, trade.portfolio_id)
        for book in named.keys() - held.to_engine().books.keys():
            raise InputError(f"“{held.name}” has no book named {book!r}.", ("positions", named[book], "book"))


def check_trade(database: Database, request: Trade) -> TradeCheck:
    trade, valued = Portfolio(tuple(request.positions)), Cache[_Paths](16)
    cases = _approved_cases(database, request.portfolio_id)
    with database.session() as session:
        _check_books(session, request)
        for run_id in {case.run_id for case in cases}:
            trade.check(models.load(session, records.find(session, RunRow, run_id).model_id))
    effects = [_effect(database, case, trade, valued) for case in cases]
    standings = {effect.after.standing for effect in effects}
    if any(map(_worsens_breach, effects)):
        return TradeCheck(verdict="breach", effects=effects)
    if "unknown" in standings:
        return TradeCheck(verdict="unknown", effects=effects)
    if "breach" in standings:
        return TradeCheck(verdict="existing_breach", effects=effects)
    return TradeCheck(verdict="within" if effects else "no_limits", effects=effects)
