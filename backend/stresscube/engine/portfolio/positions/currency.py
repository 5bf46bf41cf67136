"""Cash or an asset held in a foreign currency."""

from collections import defaultdict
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
    named,
    require_kind,
)


@raises_input_error
@dataclass(frozen=True, config=STRICT)
class Currency(BasePosition):
    """`amount` of a foreign currency, whose exchange rate is `factor`.

    With an `asset`, the amount is today's foreign value of a holding that also follows that price.
    """

    factor: FactorName
    amount: Amount
    quote: Literal["home_per_foreign", "foreign_per_home"]
    asset: FactorName | None = None
    type: Literal["currency"] = "currency"

    amounts = ("amount",)

    @property
    def factors(self) -> tuple[str, ...]:
        return named(self.factor, self.asset)

    def check(self, model: Model) -> None:
        otherwise = "is modelled as a rate, but an exchange rate must be a price."
        require_kind(model, self.factor, "price", otherwise, "factor")
        if self.asset is not None:
            require_kind(model, self.asset, "price", "is a rate and has no return.", "asset")

    @classmethod
    def pricer(cls, positions: Sequence[Self], market: Market) -> Pricer:
        return _Holdings(positions, market)


class _Holdings(Pricer):
    def __init__(self, positions: Sequence[Currency], market: Market) -> None:
        self._values: dict[tuple[int, int, int | None], float] = defaultdict(float)
        for position in positions:
            power = 1 if position.quote == "home_per_foreign" else -1
            asset = None if position.asset is None else market.row(position.asset)
            value = position.amount * market.factor(position.factor).level ** power
            self._values[market.row(position.factor), power, asset] += value

    def gains(self, moves: Floats) -> Floats:
        total = np.zeros(moves.shape[1])
        for (row, power, asset), value in self._values.items():
            growth = (1 + moves[row] / 100) ** power
            total += value * ((growth if asset is None else growth * (1 + moves[asset] / 100)) - 1)
        return total
