"""European options, fully revalued."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field
from pydantic.dataclasses import dataclass

from stresscube.engine.arrays import Floats
from stresscube.engine.constructors import raises_input_error
from stresscube.engine.errors import InputError
from stresscube.engine.model import Model
from stresscube.engine.portfolio.positions.base import (
    STRICT,
    Amount,
    BasePosition,
    FactorName,
    Market,
    Percent,
    Pricer,
    Years,
    named,
)
from stresscube.engine.portfolio.positions.option_prices import LEFT, Contracts, total_values


@raises_input_error
@dataclass(frozen=True, config=STRICT)
class Option(BasePosition):
    """A European option on one unit of a factor: Black–Scholes for a price, the normal model for a rate.

    `volatility`, `rate` and `dividend_yield` are in per cent a year, or name a factor that is. On a rate,
    the strike, the pay-out and the volatility are in the rate's own percentage points.
    """

    factor: FactorName
    right: Literal["call", "put"]
    strike: Amount
    expiry_years: Years
    quantity: Amount
    volatility: Annotated[float, Field(strict=True, ge=0, le=10_000)] | FactorName
    rate: Percent | FactorName
    dividend_yield: Percent | FactorName = 0.0
    type: Literal["option"] = "option"

    amounts = ("quantity",)

    @property
    def factors(self) -> tuple[str, ...]:
        return named(self.factor, self.volatility, self.rate, self.dividend_yield)

    def check(self, model: Model) -> None:
        on_price = model.factors[model.index(self.factor, ("factor",))].kind == "price"
        if on_price and self.strike <= 0:
            message = f"{self.factor} is a price, so the strike must be above zero, not {self.strike:g}."
            raise InputError(message, ("strike",))
        if not on_price and self.dividend_yield != 0:
            raise InputError(f"{self.factor} is a rate and pays no dividend.", ("dividend_yield",))
        for field, least in (("volatility", 0), ("rate", -100), ("dividend_yield", -100)):
            for name in named(getattr(self, field)):
                level = model.factors[model.index(name, (field,))].level
                if not least < level <= 1000:
                    what = field.replace("_", " ")
                    raise InputError(f"{name} stands at {level:g}, which is no {what} in per cent.", (field,))

    @classmethod
    def pricer(cls, positions: Sequence[Self], market: Market) -> Pricer:
        return _Options(positions, market)


class _Options(Pricer):
    """One that expires by the horizon pays out at the step nearest to its expiry, into idle cash."""

    def __init__(self, options: Sequence[Option], market: Market) -> None:
        sources, terms = [], []
        self._volatilities = {}
        for option in options:
            others = [option.volatility, option.rate, option.dividend_yield]
            step = None
            if option.expiry_years <= market.years:
                step = max(int(option.expiry_years * market.model.steps_per_year + 0.5), 1)
                others = [market.factor(own).level if isinstance(own, str) else own for own in others]
            sources.append([market.level_terms(option.factor, step), *map(market.level_terms, others)])
            for name in named(others[0]):
                self._volatilities[name] = sources[-1][1]
            sign, on_price = 1 if option.right == "call" else -1, market.factor(option.factor).kind == "price"
            terms.append((option.expiry_years, option.strike, sign, option.quantity, on_price))
        # Neighbours on one factor share its logarithm.
        order = np.argsort([own[0][0] for own in sources], kind="stable")
        table, today = np.array(sources)[order], np.array(terms, dtype=np.float64)[order]
        rows, lines = table[:, :, 0].astype(np.int64), np.ascontiguousarray(table[:, :, 1:])
        self._today = total_values(Contracts(today, rows, lines), np.zeros((len(market.rows), 1)))[0]
        aged = today.copy()
        aged[:, LEFT] = np.maximum(today[:, LEFT] - market.years, 0)
        self._aged = Contracts(aged, rows, lines)

    def gains(self, moves: Floats) -> Floats:
        return np.asarray(total_values(self._aged, np.ascontiguousarray(moves)) - self._today)

    def doubts(self, moves: Floats) -> Mapping[str, int]:
        return {
            f"{name} is at or below zero, so its options are priced with no volatility": int(
                np.count_nonzero(level + slope * moves[row] <= 0)
            )
            for name, (row, level, slope) in self._volatilities.items()
        }
