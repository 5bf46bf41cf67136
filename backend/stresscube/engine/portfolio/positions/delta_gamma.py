"""A position known only by its Greeks."""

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
)


@raises_input_error
@dataclass(frozen=True, config=STRICT)
class DeltaGamma(BasePosition):
    """Gains delta·x + gamma·x²/2 + theta·years. x is a price's change in its own unit, or a rate's in bp."""

    factor: FactorName
    delta: Amount
    gamma: Amount
    theta: Amount = 0.0
    type: Literal["delta_gamma"] = "delta_gamma"

    amounts = ("delta", "gamma", "theta")

    @property
    def factors(self) -> tuple[str, ...]:
        return (self.factor,)

    def check(self, model: Model) -> None:
        model.index(self.factor, ("factor",))

    @classmethod
    def pricer(cls, positions: Sequence[Self], market: Market) -> Pricer:
        return _Parabolas(positions, market)


class _Parabolas(Pricer):
    def __init__(self, positions: Sequence[DeltaGamma], market: Market) -> None:
        factors = [market.factor(position.factor) for position in positions]
        units = np.array([factor.level / 100 if factor.kind == "price" else 1.0 for factor in factors])
        self._rows, places = np.unique([market.row(factor.name) for factor in factors], return_inverse=True)
        self._slopes = np.bincount(places, units * [position.delta for position in positions])
        self._bends = np.bincount(places, units**2 / 2 * [position.gamma for position in positions])
        self._carry = market.years * sum(position.theta for position in positions)

    def gains(self, moves: Floats) -> Floats:
        own = moves[self._rows]
        return np.asarray(self._carry + self._slopes @ own + self._bends @ np.square(own))
