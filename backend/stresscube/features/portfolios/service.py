from sqlalchemy.orm import Session

from stresscube import records
from stresscube.engine.errors import InputError
from stresscube.engine.portfolio import positions as engine
from stresscube.features.portfolios.schemas import Portfolio, PortfolioBody, PortfolioSummary
from stresscube.features.portfolios.tables import PortfolioRevision, PortfolioRow
from stresscube.features.revisions.store import Store
from stresscube.features.runs.tables import RunRow
from stresscube.features.studies.tables import StudyRow
from stresscube.web.schemas import Page, Paging

STORE = Store(PortfolioRow, PortfolioRevision, PortfolioBody, Portfolio)


def page(session: Session, paging: Paging) -> Page[PortfolioSummary]:
    whole = STORE.page(session, paging)
    return Page[PortfolioSummary](items=[_summary(each) for each in whole.items], total=whole.total)


def _summary(shown: Portfolio) -> PortfolioSummary:
    whole = engine.Portfolio(tuple(shown.positions))
    books = [name for name in whole.books if name is not None]
    return PortfolioSummary(
        **dict(shown), position_count=len(whole.positions), factors=list(whole.factors), books=books
    )


def held(
    session: Session, id: str | None, revision: int | None
) -> tuple[engine.Portfolio | None, int | None]:
    """What a request's optional `portfolio_id` and `portfolio_revision` name, and which revision that is."""
    if id is not None:
        body, revision = STORE.load(session, id, revision)
        return body.to_engine(), revision
    if revision is not None:
        raise InputError("portfolio_revision needs a portfolio_id.", ("portfolio_revision",))
    return None, None


def delete(session: Session, id: str) -> None:
    row = records.lock(session, PortfolioRow, id)
    records.require_unused(session, row, RunRow, RunRow.portfolio_id == id)
    records.require_unused(session, row, StudyRow, StudyRow.portfolio_id == id)
    session.delete(row)
