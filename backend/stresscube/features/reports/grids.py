"""The tables of a report, made once for the page and for the workbook."""

import datetime
from collections.abc import Sequence
from typing import Literal, NamedTuple

from stresscube.features.hypercubes.schemas import Hypercube
from stresscube.features.reports import words
from stresscube.features.reports.content import Chapter, Pack
from stresscube.features.review.figures import moves
from stresscube.features.workshops.schemas import Scenario

Kind = Literal["text", "amount", "share", "number", "move"]
Cell = str | float | None


class Share(float):
    """A chance in a column of amounts."""


def kind_of(cell: Cell, column: Kind) -> Kind:
    return "share" if isinstance(cell, Share) else column


class Grid(NamedTuple):
    title: str
    columns: dict[str, Kind]
    rows: Sequence[Sequence[Cell]]


def losses(chapter: Chapter) -> Grid:
    result, calm = chapter.result, chapter.result.unstressed
    rows: list[Sequence[Cell]] = []
    if result.median_loss is not None:
        rows.append(("Typical loss (median)", result.median_loss, None, calm.median_loss if calm else None))
    for risk, plain in zip(result.risk, calm.risk if calm else [None] * len(result.risk), strict=True):
        level = words.level(risk.level)
        rows.append((f"Value at risk, {level}", risk.var, risk.var_error, plain.var if plain else None))
        rows.append((f"Expected shortfall, {level}", risk.es, risk.es_error, plain.es if plain else None))
    return Grid(
        "Losses",
        {"Measure": "text", "In the scenario": "amount", "Standard error": "amount", "Unstressed": "amount"},
        rows,
    )


def rarity(chapter: Chapter) -> Grid:
    found, span = chapter.figures.rarity, words.count(chapter.hypercube.horizon, chapter.step)
    rows: list[Sequence[Cell]] = []
    for what, chance in (
        ((f"In the next {span}", found.today), (f"In any {span}", found.long_run)) if found else ()
    ):
        bound = chance.probability_below and f"under {words.percent(chance.probability_below)}"
        error = chance.probability and chance.relative_error and chance.probability * chance.relative_error
        rows.append((f"{what}, by the model", chance.probability or bound, error))
    yearly = {
        "the model": chapter.figures.yearly_probability,
        "the economists": chapter.hypercube.probability,
    }
    rows += [
        (f"Within a year, by {who}", chance, None) for who, chance in yearly.items() if chance is not None
    ]
    return Grid("How likely", {"When": "text", "Chance": "share", "Standard error": "share"}, rows)


def limits(chapter: Chapter) -> Grid:
    rows = []
    for usage in chapter.usages:
        limit, typed = usage.limit, Share if usage.limit.measure == "chance" else float
        standing = usage.standing.capitalize() + (f": {usage.note}" if usage.note else "")
        value = None if usage.value is None else typed(usage.value)
        rows.append((limit.name, value, typed(limit.maximum), usage.usage, standing))
    return Grid(
        "Limits",
        {"Limit": "text", "Figure": "amount", "At most": "amount", "Used": "share", "Standing": "text"},
        rows,
    )


def books(chapter: Chapter) -> Grid:
    details, rows = chapter.details, []
    for book in details.books if details else ():
        if details and (risk := words.worst(book.risk)):
            share = next(each.es for each in details.contributions.books if each.name == book.name)
            rows.append((book.name or "In no book", book.median_loss, risk.var, risk.es, share))
    level = words.level(details.contributions.level) if details else ""
    amounts = ("Typical loss", f"VaR, {level}", f"ES, {level}", "Part of the whole ES")
    return Grid("Books", {"Book": "text", **dict.fromkeys(amounts, "amount")}, rows)


def contributions(chapter: Chapter) -> Grid:
    shares = chapter.details.contributions.factors if chapter.details else ()
    rows = [(share.name or "Passage of time", share.es) for share in shares]
    return Grid("Where the loss comes from", {"Factor": "text", "Part of expected shortfall": "amount"}, rows)


def factors(chapter: Chapter) -> Grid:
    core = {each.factor for each in chapter.hypercube.core}
    rows = [
        (
            name,
            "drawn"
            if name in core
            else "held still"
            if name in chapter.result.held_still
            else "by the model",
            "%" if move.unit == "percent" else "bp",
            move.low,
            move.median,
            move.high,
        )
        for name, move in moves(chapter.result).items()
    ]
    return Grid(
        "Every factor's move at the horizon",
        {
            "Factor": "text",
            "Path": "text",
            "Unit": "text",
            "Low (5%)": "move",
            "Median": "move",
            "High (95%)": "move",
        },
        rows,
    )


def paths(chapter: Chapter) -> Grid:
    """A row per factor, since a workbook has room for more rows than columns."""
    steps = [f"Step {step}" for step in range(1, chapter.hypercube.horizon + 1)]
    fans = chapter.result.factors.items()
    rows = [(name, "%" if fan.unit == "percent" else "bp", *fan.quantiles["0.5"]) for name, fan in fans]
    return Grid(
        "Median moves since today", {"Factor": "text", "Unit": "text", **dict.fromkeys(steps, "move")}, rows
    )


def _text(value: object) -> str:
    return f"{value:%Y-%m-%d %H:%M} UTC" if isinstance(value, datetime.datetime) else str(value)


def source(chapter: Chapter) -> Grid:
    own = chapter.figures.source
    items = {
        "Run": (own.finished_at, own.run_id),
        "Hypercube": (f"{chapter.hypercube.name}, revision {own.hypercube_revision}", own.hypercube_id),
        "Data": (own.dataset_name or "None: the model's parameters were stated", own.dataset_id),
        "Model": (own.model_name + (f", as of {words.day(own.today)}" if own.today else ""), own.model_id),
        "Copula's degrees of freedom": (own.dof and f"{own.dof:g}, set as a stress", None),
        "Portfolio": (
            own.portfolio_id and f"{own.portfolio_name}, revision {own.portfolio_revision}",
            own.portfolio_id,
        ),
        "Simulation": (f"{own.paths:,} paths, seed {own.seed}", None),
        "Software": (f"stresscube {own.version}", None),
    }
    rows = [(name, _text(value), id or "") for name, (value, id) in items.items() if value]
    return Grid("Where these figures come from", {"What": "text", "Which": "text", "Id": "text"}, rows)


def _state(scenario: Scenario, latest: Hypercube) -> str:
    hypercube, state = scenario.hypercube, words.STATES[latest.state].lower()
    remarks = {
        f"newer r{latest.revision} {state}": latest.revision > hypercube.revision,
        "outdated run": scenario.outdated,
        "not run": scenario.figures is None,
    }
    return ", ".join([words.STATES[hypercube.state], *(text for text, holds in remarks.items() if holds)])


def overview(pack: Pack) -> Grid:
    rows = []
    for number, scenario in enumerate(pack.workshop.scenarios, 1):
        hypercube, figures = scenario.hypercube, scenario.figures
        chance = figures.rarity.long_run if figures and figures.rarity else None
        rows.append(
            (
                f"{number}. {hypercube.name}",
                _state(scenario, pack.latest[hypercube.id]),
                (chance.waiting_years or words.waiting(chance).removesuffix(" years")) if chance else None,
                figures.yearly_probability if figures else None,
                hypercube.probability,
                figures.median_loss if figures else None,
            )
        )
    columns: dict[str, Kind] = {
        "Scenario": "text",
        "State": "text",
        "Once in (years)": "number",
        "Model's yearly chance": "share",
        "Economists' chance": "share",
        "Typical loss": "amount",
    }
    return Grid("The scenarios", columns, rows)


def shown(cell: Cell, kind: Kind) -> str:
    if cell is None or isinstance(cell, str):
        return "–" if cell is None else cell
    if kind == "move":
        return f"{cell:+,.1f}".replace("-", "−") if round(cell, 1) else "0.0"
    if kind_of(cell, kind) == "share":
        return f"{cell:.1%}" if cell >= 0.995 else words.percent(cell)
    return words.amount(cell) if kind == "amount" else words.significant(cell, 2)
