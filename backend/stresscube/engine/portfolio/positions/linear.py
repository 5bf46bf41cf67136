"""Positions whose gain is proportional to one factor's move."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic.dataclasses import dataclass

from stresscube.engine.arrays import Floats
from stresscube.engine.constructors import raises_input_error
from stresscube.engine.model import Model
from stresscube.engine.portfolio.positions.base import (
    STRICT,
    Amount,
    BasePosition,
    FactorName,
    Market,
    Pricer,
    require_kind,
)


class Slopes(Pricer):
    """Nets the positions on each factor."""

    def __init__(self, market: Market, slopes: Sequence[tuple[str, float]]) -> None:
        self._slopes = np.bincount([market.row(name) for name, _ in slopes], [slope for _, slope in slopes])

    def gains(self, moves: Floats) -> Floats:
        return np.asarray(self._slopes @ moves[: len(self._slopes)])


@raises_input_error
@dataclass(frozen=True, config=STRICT)
class Linear(BasePosition):
    """Gains `value` times the simple return of a price."""

    factor: FactorName
    value: Amount
    type: Literal["linear"] = "linear"

    amounts = ("value",)

    @property
    def factors(self) -> tuple[str, ...]:
        return (self.factor,)

    def check(self, model: Model) -> None:
        otherwise = "is a rate and has no return. Use a sensitivity per bp."
        require_kind(model, self.factor, "price", otherwise, "factor")

    @classmethod
    def pricer(cls, positions: Sequence[Self], market: Market) -> Pricer:
        return Slopes(market, [(position.factor, position.value / 100) for position in positions])


@raises_input_error
@dataclass(frozen=True, config=STRICT)
class Sensitivity(BasePosition):
    """Gains `per_bp` for each basis point that a rate rises."""

    factor: FactorName
    per_bp: Amount
    type: Literal["sensitivity"] = "sensitivity"

    amounts = ("per_bp",)

    @property
    def factors(self) -> tuple[str, ...]:
        return (self.factor,)

    def check(self, model: Model) -> None:
        otherwise = "is a price and does not move in bp. Use a linear position."
        require_kind(model, self.factor, "rate", otherwise, "factor")

    @classmethod
    def pricer(cls, positions: Sequence[Self], market: Market) -> Pricer:
        return Slopes(market, [(position.factor, position.per_bp) for position in positions])
