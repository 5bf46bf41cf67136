"""Fixed-coupon bonds, discounted on a curve of rate factors."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from numpy.polynomial import chebyshev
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
    require_kind,
)

_NODES, _LONGEST_PIECE = 12, 5.0
"""So many dates in so many years stand for any number of payments, to 1e-9 under moves of 1,000 bp."""
_ROUNDING = 1e-9


@raises_input_error
@dataclass(frozen=True, config=STRICT)
class Pillar:
    """A factor that is the continuously compounded zero rate, in per cent, for this term."""

    factor: FactorName
    years: Years


@raises_input_error
@dataclass(frozen=True, config=STRICT)
class Bond(BasePosition):
    """Pays `coupon` per cent of `face` a year, on dates counted back from maturity, and then the face.

    Rates are linear between the curve's pillars and flat beyond them. `spread` is added, in per cent.
    """

    curve: Annotated[tuple[Pillar, ...], Field(min_length=1, max_length=50)]
    face: Amount
    coupon: Percent
    maturity_years: Years
    payments_per_year: Literal[1, 2, 4, 12] = 2
    spread: Percent | FactorName = 0.0
    type: Literal["bond"] = "bond"

    amounts = ("face",)

    @property
    def factors(self) -> tuple[str, ...]:
        return named(*(pillar.factor for pillar in self.curve), self.spread)

    def check(self, model: Model) -> None:
        terms = set()
        for place, pillar in enumerate(self.curve):
            otherwise = "is modelled as a price, but a curve is made of rates."
            require_kind(model, pillar.factor, "rate", otherwise, "curve", place, "factor")
            if pillar.years in terms:
                message = f"The curve has two rates for {pillar.years:g} years."
                raise InputError(message, ("curve", place, "years"))
            terms.add(pillar.years)
        if isinstance(self.spread, str):
            model.index(self.spread, ("spread",))

    def payments(self) -> tuple[Floats, Floats]:
        """Their times in years, and their amounts."""
        count = math.ceil(self.maturity_years * self.payments_per_year - _ROUNDING) if self.coupon else 1
        amounts = np.full(max(count, 1), self.face * self.coupon / 100 / self.payments_per_year)
        amounts[0] += self.face
        return self.maturity_years - np.arange(len(amounts)) / self.payments_per_year, amounts

    @classmethod
    def pricer(cls, positions: Sequence[Self], market: Market) -> Pricer:
        return _Payments(positions, market)


class _Curve:
    """With the factor, if any, that is its spread."""

    def __init__(self, pillars: Sequence[Pillar], spread: Sequence[str], market: Market) -> None:
        ordered = sorted(pillars, key=lambda pillar: pillar.years)
        self.terms = np.array([pillar.years for pillar in ordered])
        names = [*(pillar.factor for pillar in ordered), *spread]
        rows, levels, slopes = np.array([market.level_terms(name) for name in names]).T
        self.rows, self.levels, self.slopes = rows.astype(np.int64), levels / 100, slopes / 100

    def exposures(self, times: Floats) -> Floats:
        """[payment, factor]: the fall in the log discount factor for each unit of the factor."""
        count = len(self.terms)
        places = np.interp(times, self.terms, np.arange(count))
        weights = np.ones((len(times), len(self.rows)))
        weights[:, :count] = np.maximum(1 - np.abs(places[:, None] - np.arange(count)), 0)
        return weights * times[:, None]

    def discounted(self, times: Floats, amounts: Floats, spreads: Floats) -> Floats:
        return np.asarray(amounts * np.exp(-self.exposures(times) @ self.levels - spreads / 100 * times))

    def condensed(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        """Fewer payments that answer to every move of the curve as these do.

        Between two pillars a move's effect is smooth in the date, so Chebyshev interpolation holds.
        """
        if len(times) <= 4 * _NODES:
            return times, values
        edges = np.union1d(self.terms, np.arange(0, times.max() + _LONGEST_PIECE, _LONGEST_PIECE))
        pieces, nodes, kept = np.searchsorted(edges, times), chebyshev.chebpts1(_NODES), []
        at_nodes = chebyshev.chebvander(nodes, _NODES - 1)
        for piece in np.unique(pieces):
            own, worth = times[pieces == piece], values[pieces == piece]
            if len(own) > _NODES:
                middle, half = (edges[piece] + edges[piece - 1]) / 2, (edges[piece] - edges[piece - 1]) / 2
                moments = worth @ chebyshev.chebvander((own - middle) / half, _NODES - 1)
                own, worth = middle + half * nodes, np.linalg.solve(at_nodes.T, moments)
            kept.append((own, worth))
        return np.concatenate([own for own, _ in kept]), np.concatenate([worth for _, worth in kept])


class _Payments(Pricer):
    """Payments that fall due by the horizon are kept as cash, which earns nothing."""

    def __init__(self, bonds: Sequence[Bond], market: Market) -> None:
        by_curve = defaultdict(list)
        for bond in bonds:
            times, amounts = bond.payments()
            spread = np.full(len(times), 0.0 if isinstance(bond.spread, str) else bond.spread)
            by_curve[bond.curve, named(bond.spread)].append((times, amounts, spread))
        self._carry, self._curves = 0.0, []
        for key, payments in by_curve.items():
            curve, (times, amounts, spreads) = _Curve(*key, market), np.concatenate(payments, axis=1)
            due = times <= market.years
            left = times[~due] - market.years
            values = curve.discounted(left, amounts[~due], spreads[~due])
            self._carry += values.sum() + amounts[due].sum() - curve.discounted(times, amounts, spreads).sum()
            left, values = curve.condensed(left, values)
            self._curves.append((curve.rows, -curve.exposures(left) * curve.slopes, values))

    def gains(self, moves: Floats) -> Floats:
        total = np.full(moves.shape[1], self._carry)
        for rows, slopes, values in self._curves:
            total += values @ np.expm1(slopes @ moves[rows])
        return total

    def parts(self, moves: Floats, weights: Floats) -> Floats:
        """Each payment's gain is shared in proportion to what each factor adds to its rate."""
        parts = np.zeros(len(moves))
        for rows, slopes, values in self._curves:
            logs = slopes @ moves[rows]
            ratios = np.divide(np.expm1(logs), logs, out=np.ones_like(logs), where=logs != 0)
            np.add.at(parts, rows, values @ (slopes * (ratios @ (moves[rows] * weights).T)))
        return parts
