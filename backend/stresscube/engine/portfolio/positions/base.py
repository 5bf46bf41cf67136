"""What every type of position has, and what it must provide."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator
from pydantic.dataclasses import dataclass

from stresscube.engine.arrays import Floats
from stresscube.engine.errors import InputError
from stresscube.engine.history import Kind
from stresscube.engine.model import Factor, Model
from stresscube.engine.stated import without_nulls

STRICT = ConfigDict(extra="forbid", allow_inf_nan=False)

# Far above any amount in any currency, yet its square and sums of those stay finite.
Amount = Annotated[float, Field(strict=True, ge=-1e18, le=1e18)]
Years = Annotated[float, Field(strict=True, gt=0, le=100)]
FactorName = Annotated[str, Field(min_length=1, max_length=1000)]
Percent = Annotated[float, Field(strict=True, ge=-100, le=1000)]
Label = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00]*$")]

Reading = tuple[str, int]
"""A factor's move since today at a step, in per cent for a price and basis points for a rate."""


class Market:
    """Today's levels, and the row of the moves in which pricers will find each reading they ask for."""

    def __init__(self, model: Model, horizon: int) -> None:
        self.model, self.horizon = model, horizon
        self.years = horizon / model.steps_per_year
        self.rows: dict[Reading, int] = {}

    def factor(self, name: str) -> Factor:
        return self.model.factors[self.model.index(name)]

    def row(self, name: str, step: int | None = None) -> int:
        return self.rows.setdefault((name, self.horizon if step is None else step), len(self.rows))

    def level_terms(self, source: float | str, step: int | None = None) -> tuple[int, float, float]:
        """(row, today's level, slope): the level after a move is today's + slope × that row's move."""
        if not isinstance(source, str):
            return 0, source, 0.0
        factor = self.factor(source)
        return self.row(source, step), factor.level, (factor.level if factor.kind == "price" else 1) / 100


class Pricer(ABC):
    """Values positions of one type together. `moves` is [row of the market, path]."""

    @abstractmethod
    def gains(self, moves: Floats) -> Floats:
        """Of all its positions, on each path."""

    def parts(self, moves: Floats, weights: Floats) -> Floats:
        """Each row's share of the weighted gain, beyond the gain if nothing moves. Meant for a few rows.

        It is the Shapley value: what the row's move adds, averaged over all orders of adding the rows.
        """
        members, shares = _coalitions(len(moves))
        gains = self.gains((members[:, :, None] * moves[:, None]).reshape(len(moves), -1))
        return np.asarray(shares @ (gains.reshape(-1, len(weights)) @ weights))

    def doubts(self, moves: Floats) -> Mapping[str, int]:
        """Warnings, each with the number of paths that it is about."""
        return {}


@cache
def _coalitions(count: int) -> tuple[Floats, Floats]:
    """[row, subset]: whether the row is in the subset, and the subset's weight in the row's Shapley value."""
    members = (np.arange(2**count) >> np.arange(count)[:, None]) & 1
    orders = np.array([1 / (count * math.comb(count - 1, others)) for others in range(count)])
    return members.astype(np.float64), (2 * members - 1) * orders[members.sum(axis=0) - members]


@dataclass(frozen=True, config=STRICT, kw_only=True)
class BasePosition(ABC):
    name: Label | None = None
    book: Label | None = None

    amounts: ClassVar[tuple[str, ...]]
    """The fields that grow with the size of the position."""

    @model_validator(mode="before")
    @classmethod
    def _null_means_default(cls, sent: Any) -> Any:
        return without_nulls(sent, cls.__pydantic_fields__)  # type: ignore[attr-defined]

    @property
    @abstractmethod
    def factors(self) -> tuple[str, ...]:
        """All that its value depends on."""

    @abstractmethod
    def check(self, model: Model) -> None:
        """Raise InputError, located at the field, if the model cannot price this position."""

    @classmethod
    @abstractmethod
    def pricer(cls, positions: Sequence[Self], market: Market) -> Pricer: ...

    def times(self, multiple: float) -> Self:
        changes: dict[str, Any] = {field: getattr(self, field) * multiple for field in self.amounts}
        return replace(self, **changes)


def named(*sources: float | str | None) -> tuple[str, ...]:
    return tuple(source for source in sources if isinstance(source, str))


def require_kind(model: Model, name: str, kind: Kind, otherwise: str, *location: str | int) -> None:
    if model.factors[model.index(name, location)].kind != kind:
        raise InputError(f"{name} {otherwise}", location)
