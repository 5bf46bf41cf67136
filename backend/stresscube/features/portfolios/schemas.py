from typing import Annotated

from pydantic import Field

from stresscube.engine.portfolio import positions as engine
from stresscube.features.revisions.schemas import RevisedBody, RevisedView
from stresscube.intake.records import MAX_RECORDS

Position = engine.Position
Positions = Annotated[list[Position], Field(max_length=MAX_RECORDS)]


class PortfolioBody(RevisedBody):
    positions: Positions

    def to_engine(self) -> engine.Portfolio:
        return engine.Portfolio(tuple(self.positions))


class Portfolio(RevisedView):
    positions: list[Position]


class PortfolioSummary(RevisedView):
    position_count: int
    factors: list[str]
    books: list[str]
