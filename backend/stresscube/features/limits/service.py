from typing import Any

from sqlalchemy.orm import Session

from stresscube import records
from stresscube.engine.errors import InputError
from stresscube.features.accounts.actors import person
from stresscube.features.accounts.schemas import Actor
from stresscube.features.hypercubes.tables import HypercubeRow
from stresscube.features.limits.schemas import NEAR, Limit, LimitBody
from stresscube.features.limits.tables import LimitRow
from stresscube.features.portfolios import service as portfolios
from stresscube.features.revisions.store import advance

_DEFAULT_LEVEL = 0.99


def show(session: Session, row: LimitRow) -> Limit:
    return Limit(**records.columns(row), author=person(session, row.author_id), near_from=NEAR * row.maximum)


def _check_measure(body: LimitBody) -> None:
    if body.measure != "chance":
        if body.loss is not None:
            raise InputError("Only a limit on a chance takes a loss. The amount goes in maximum.", ("loss",))
    elif body.loss is None:
        raise InputError("A limit on a chance needs the loss that it is the chance of.", ("loss",))
    elif body.level is not None:
        raise InputError("Only a limit on VaR or ES takes a level.", ("level",))
    elif body.maximum >= 1:
        raise InputError("The most that a chance may be lies below 1, such as 0.05.", ("maximum",))


def _columns(session: Session, body: LimitBody) -> dict[str, Any]:
    _check_measure(body)
    held, _ = portfolios.STORE.load(session, body.portfolio_id)
    if body.book is not None and body.book not in held.to_engine().books:
        raise InputError(f"“{held.name}” has no book named {body.book!r}.", ("book",))
    if body.hypercube_id:
        records.referenced(session, HypercubeRow, body.hypercube_id, "hypercube_id")
    if body.measure == "chance":
        level, what = None, f"Chance of losing over {body.loss:,.12g}"
    else:
        level = body.level or _DEFAULT_LEVEL
        what = f"{100 * level:g}% {'VaR' if body.measure == 'var' else 'ES'}"
    name = body.name or records.default_name(f"{what}, {body.book or held.name}")
    return body.model_dump() | {"level": level, "name": name}


def _terms(row: LimitRow) -> dict[str, Any]:
    return {field: getattr(row, field) for field in LimitBody.model_fields}


def create(session: Session, user: Actor, body: LimitBody) -> Limit:
    row = records.add(session, LimitRow(author_id=user.id, revision=1, **_columns(session, body)))
    records.note(session, row, "created", **_terms(row))
    return show(session, row)


def revise(session: Session, id: str, edited: int, body: LimitBody) -> Limit:
    row = advance(session, LimitRow, id, edited)
    records.fill(session, LimitRow, id, **_columns(session, body))
    return show(session, row)


def delete(session: Session, id: str) -> None:
    row = records.lock(session, LimitRow, id)
    records.note(session, row, "deleted", **_terms(row))
    session.delete(row)
