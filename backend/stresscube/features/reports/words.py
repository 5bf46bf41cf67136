"""Figures and findings in the words of a reader who is no specialist."""

import datetime
import math

from stresscube.features.hypercubes.schemas import CoreFactor, Point
from stresscube.features.limits.schemas import Usage
from stresscube.features.reports.content import Chapter
from stresscube.features.review.schemas import Source
from stresscube.features.runs.schemas import Chance, Risk

STATES = {
    "draft": "Draft",
    "in_review": "In review",
    "approved": "Approved",
    "rejected": "Rejected",
    "retired": "Retired",
}
_SCALES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K"))


def significant(value: float, digits: int = 3, sign: str = "") -> str:
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0:
        return "0"
    places = max(0, digits - 1 - math.floor(math.log10(abs(rounded))))
    text = f"{rounded:{sign},.{places}f}" if 1e-6 <= abs(rounded) < 1e12 else f"{rounded:{sign}.{digits}g}"
    return text.replace("-", "−")


def amount(value: float) -> str:
    """In the portfolio's own currency, such as 1.24M."""
    scale, letter = next((each for each in _SCALES if abs(value) >= 0.9995 * each[0]), (1, ""))
    return significant(value / scale) + letter


def percent(share: float) -> str:
    return f"{significant(100 * share, 2)}%"


def level(share: float) -> str:
    return f"{100 * share:g}%"


def day(when: datetime.date) -> str:
    return f"{when.day} {when:%b %Y}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(years: float) -> str:
    size, unit = (
        (years, "years")
        if years >= 1
        else (years * 12, "months")
        if years >= 1 / 12
        else (years * 365.25, "days")
    )
    return f"{significant(size, 2)} {unit}"


def waiting(chance: Chance) -> str:
    if chance.waiting_years is not None:
        return duration(chance.waiting_years)
    return (
        f"over {duration(chance.waiting_years_above)}"
        if chance.waiting_years_above
        else "too rare to measure"
    )


def worst(risk: list[Risk]) -> Risk | None:
    return max(risk, key=lambda each: each.level, default=None)


def _bound(value: float, unit: str) -> str:
    number = f"{abs(value) if unit != 'level' else value:,.10g}".replace("-", "−")
    size = {"percent": f"{number}%", "bp": f"{number} basis points"}.get(unit, number)
    return size if unit == "level" else f"{'down' if value < 0 else 'up'} {size}" if value else "unchanged"


def _condition(point: Point, unit: str) -> str:
    if point.equals is not None:
        return f"{'at ' if unit == 'level' else ''}{_bound(point.equals, unit)}"
    if point.at_least is not None and point.at_most is not None:
        return f"between {_bound(point.at_least, unit)} and {_bound(point.at_most, unit)}"
    value, lower = (point.at_least or 0, False) if point.at_most is None else (point.at_most, True)
    if unit == "level" or value == 0:
        return f"{'at ' if unit == 'level' else ''}{_bound(value, unit)} or {'lower' if lower else 'higher'}"
    return f"{_bound(value, unit)} {'or more' if (value < 0) == lower else 'at most'}"


def path(core: CoreFactor, step: str) -> str:
    """What follows the factor's name."""
    points = [
        f"{_condition(point, core.unit)} after {count(point.step, step)}"
        + ("" if point.counts else " (not counted in the rarity)")
        for point in sorted(core.points, key=lambda point: point.step)
    ]
    return f"is {', then '.join(points)}{', in a straight line' if core.between == 'straight' else ''}."


def verdict(chapter: Chapter) -> str:
    """The first lines of a scenario's page."""
    figures, sentences = chapter.figures, []
    if figures.rarity and (years := figures.rarity.long_run.waiting_years):
        sentences.append(
            f"Something at least this severe happens about once in {duration(years)}, by the model."
        )
    elif figures.rarity:
        sentences.append("This is rarer than the model can measure.")
    if figures.median_loss is not None and (risk := worst(figures.risk)):
        sentences.append(
            f"If it happens, the portfolio typically {'loses' if figures.median_loss >= 0 else 'gains'} "
            f"{amount(abs(figures.median_loss))} over {count(chapter.hypercube.horizon, chapter.step)}."
        )
        if risk.var > 0 and amount(risk.var) != amount(figures.median_loss):
            sentences.append(
                f"In the worst {level(1 - risk.level)} of cases it loses {amount(risk.var)} or more."
            )
    if breaches := sum(usage.standing == "breach" for usage in chapter.usages):
        sentences.append(f"That breaches {count(breaches, 'limit')}.")
    if unknown := sum(usage.standing == "unknown" for usage in chapter.usages):
        sentences.append(f"{count(unknown, 'limit')} could not be measured.")
    return " ".join(sentences)


def alarms(usages: list[Usage]) -> list[tuple[str, str]]:
    """A heading and the rest of a sentence for each limit that does not hold, breaches first."""
    lines = []
    for usage in usages:
        place = (
            f"in “{usage.hypercube_name}” r{usage.hypercube_revision}, "
            f"on {usage.portfolio_name} r{usage.portfolio_revision}"
        )
        if usage.standing == "breach":
            lines.append(("Limit breached", f"{place}: {usage.usage:.1%} of “{usage.limit.name}” is used."))
        elif usage.standing == "unknown":
            lines.append(("Limit not measured", f"{place}: “{usage.limit.name}”. {usage.note}"))
    return sorted(lines, key=lambda line: line[0])


def newer(chapter: Chapter) -> str | None:
    shown, latest = chapter.hypercube, chapter.latest
    if latest.revision == shown.revision:
        return None
    return (
        f"This is revision {shown.revision}. There is a newer one, revision {latest.revision} "
        f"({STATES[latest.state].lower()}), made by {latest.updated_by.name} on {day(latest.updated_at)}."
    )


def signatures(chapter: Chapter) -> list[str]:
    """Who wrote it and who decided, and whether these are the figures that they saw."""
    hypercube, review = chapter.hypercube, chapter.review
    if review is None:
        standing = hypercube.approved_revision
        return [
            f"Revision {hypercube.revision} was made by {hypercube.updated_by.name} "
            f"on {day(hypercube.updated_at)}, and is not before the committee.",
            *([f"Revision {standing} is the one that stands approved."] if standing else []),
        ]
    lines = [
        f"Written by {', '.join(writer.name for writer in review.writers)}. "
        f"Submitted by {review.submitted_by.name} on {day(review.created_at)}."
    ]
    if review.decided_by and review.decided_at:
        token = f", with a token issued by {review.token_issued_by.name}" if review.token_issued_by else ""
        token += ", who also wrote it" if review.token_from_writer else ""
        lines.append(
            f"{'Approved' if review.decision == 'approve' else 'Rejected'} by {review.decided_by.name} "
            f"on {day(review.decided_at)}{token}{f': “{review.comment}”' if review.comment else '.'}"
        )
    if review.retired_by and review.retired_at:
        lines.append(
            f"Retired by {review.retired_by.name} on {day(review.retired_at)}. {review.retirement or ''}"
        )
    if review.run_id != chapter.figures.source.run_id:
        lines.append(f"These figures are not the submitted ones, which are in run {review.run_id}.")
    return lines


def trace(source: Source) -> str:
    parts = [
        source.dataset_name or "Stated parameters",
        source.model_name + (f" at {source.dof:g} degrees of freedom" if source.dof else ""),
        *([f"{source.portfolio_name} r{source.portfolio_revision}"] if source.portfolio_id else []),
        f"hypercube r{source.hypercube_revision}",
        f"seed {source.seed}",
        f"run {source.run_id[:8]}",
        f"stresscube {source.version}",
    ]
    return " · ".join(parts)
