"""The types of position. A new one is a module with a `BasePosition`, and a place in `Position`."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from stresscube.engine.errors import located, tuple_of
from stresscube.engine.model import Model
from stresscube.engine.portfolio.positions.base import BasePosition
from stresscube.engine.portfolio.positions.bond import Bond, Pillar
from stresscube.engine.portfolio.positions.currency import Currency
from stresscube.engine.portfolio.positions.delta_gamma import DeltaGamma
from stresscube.engine.portfolio.positions.linear import Linear, Sensitivity
from stresscube.engine.portfolio.positions.option import Option

__all__ = [
    "Bond",
    "Currency",
    "DeltaGamma",
    "Linear",
    "Option",
    "Pillar",
    "Portfolio",
    "Position",
    "Sensitivity",
]

Position = Annotated[
    Linear | Sensitivity | DeltaGamma | Currency | Bond | Option, Field(discriminator="type")
]


@dataclass(frozen=True)
class Portfolio:
    """Any list of positions. Their gains are added up, so all amounts are in one currency."""

    positions: tuple[Position, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "positions", tuple_of("positions", self.positions, BasePosition))

    @property
    def factors(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for position in self.positions for name in position.factors))

    @property
    def books(self) -> dict[str | None, "Portfolio"]:
        """In order of appearance. The positions that are in no book are under None."""
        books: dict[str | None, list[Position]] = {}
        for position in self.positions:
            books.setdefault(position.book, []).append(position)
        return {name: Portfolio(tuple(positions)) for name, positions in books.items()}

    def check(self, model: Model) -> None:
        for place, position in enumerate(self.positions):
            row = f"Position {place + 1}" + (f" ({position.name})" if position.name else "")
            with located("positions", place, subject=row):
                position.check(model)
